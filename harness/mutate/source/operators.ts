// The changes that are made to Rust source. They see syntax and no types, so some do not compile.

import type { SyntaxNode } from '@lezer/common';

/** `replacement` takes the place of the text from `from` up to `to`. */
export interface Edit {
  from: number;
  to: number;
  replacement: string;
  description: string;
}

type TextOf = (node: SyntaxNode | null | undefined) => string;
type Operator = (node: SyntaxNode, textOf: TextOf) => Edit[];

/** The macros whose first arguments are what must hold. They reach the operators as calls. */
export const CHECK_MACROS = 'assert|assert_eq|assert_ne|ensure|require';

const CHECK_MACRO = new RegExp(`^(\\w+::)*(${CHECK_MACROS})!`);
/** Such a function has no effect but its verdict, so to ignore that is to drop the call. */
const CHECK_NAME = /^_?(only|ensure|require|check|assert|verify|validate|ok_or)(_|$)/;
const WRITE_NAME =
  /^(try_)?(insert|remove|take|set|push|pop|clear|extend|retain|truncate|swap_remove)$/;
const VERDICT_NAME =
  /^(is|has|can|may)_|^(valid|ok|signed|verify|verified|allowed|authori[sz]ed|contains)$/;
const LEAVES = /^(return|continue|break|(\w+::)*(panic|unreachable|bail|revert)!)/;
const INTEGER = /^([iu](\d+|size)|Balance|Timestamp|BlockNumber)$/;
const MAX_QUOTED = 48;

const bothWays = (...pairs: [string, string][]): Map<string, string> =>
  new Map(
    pairs.flatMap(([a, b]): [string, string][] => [
      [a, b],
      [b, a],
    ]),
  );

const OPPOSITES = bothWays(['==', '!='], ['<', '>='], ['>', '<=']);
const BOUNDARIES = bothWays(['<', '<='], ['>', '>=']);
const RANGES = bothWays(['..', '..=']);
const ARITHMETIC = new Map([
  ...bothWays(
    ['+', '-'],
    ['*', '/'],
    ['+=', '-='],
    ['*=', '/='],
    ['<<', '>>'],
    ['&', '|'],
    ['&=', '|='],
  ),
  ['%', '/'],
]);
const METHODS = bothWays(
  ['min', 'max'],
  ['any', 'all'],
  ...['checked', 'saturating', 'wrapping'].flatMap((kind): [string, string][] => [
    [`${kind}_add`, `${kind}_sub`],
    [`${kind}_mul`, `${kind}_div`],
  ]),
);

function quote(code: string): string {
  const line = code.replace(/\s+/g, ' ').replace(/ \./g, '.');
  return `\`${line.length > MAX_QUOTED ? `${line.slice(0, MAX_QUOTED)}…` : line}\``;
}

function replace(node: SyntaxNode, replacement: string, textOf: TextOf): Edit {
  const description = `replace ${quote(textOf(node))} with ${quote(replacement)}`;
  return { from: node.from, to: node.to, replacement, description };
}

function remove({ from, to }: Pick<SyntaxNode, 'from' | 'to'>, what: string): Edit {
  return { from, to, replacement: '', description: `remove ${what}` };
}

function swap(
  node: SyntaxNode | null | undefined,
  by: Map<string, string>,
  textOf: TextOf,
): Edit[] {
  const other = by.get(textOf(node));
  return node && other !== undefined ? [replace(node, other, textOf)] : [];
}

function partsOf(node: SyntaxNode | null | undefined): SyntaxNode[] {
  const parts: SyntaxNode[] = [];
  for (let part = node?.firstChild; part; part = part.nextSibling) {
    if (!/Comment$|^Attribute$/.test(part.name)) parts.push(part);
  }
  return parts;
}

const statementsOf = (block: SyntaxNode | null | undefined): SyntaxNode[] =>
  partsOf(block).slice(1, -1);

/** The expression of a statement that throws its value away. */
function discarded(node: SyntaxNode): SyntaxNode | undefined {
  const parts = partsOf(node);
  if (parts.at(-1)?.name !== ';') return undefined;
  if (node.name === 'ExpressionStatement') return parts[0];
  return node.name === 'LetDeclaration' && parts[1]?.name === '_' ? parts.at(-2) : undefined;
}

/** The receiver and the name of a method call. */
function methodOf(call: SyntaxNode | undefined): { receiver?: SyntaxNode; name?: SyntaxNode } {
  const [callee] = call?.name === 'CallExpression' ? partsOf(call) : [];
  const field = callee?.name === 'GenericFunction' ? partsOf(callee)[0] : callee;
  const parts = field?.name === 'FieldExpression' ? partsOf(field) : [];
  const [receiver, name] = [parts[0], parts.at(-1)];
  return receiver && name ? { receiver, name } : {};
}

function calledName(call: SyntaxNode | undefined, textOf: TextOf): string {
  if (call?.name !== 'CallExpression') return '';
  return /(\w+)(::<.*>)?$/s.exec(textOf(partsOf(call)[0]))?.[1] ?? '';
}

/** An `if` without `else` whose block ends by leaving: it refuses what meets its condition. */
function isGuard(node: SyntaxNode | null | undefined, textOf: TextOf): boolean {
  if (node?.name !== 'IfExpression' || node.parent?.name !== 'ExpressionStatement') return false;
  const [, , block, otherwise] = partsOf(node);
  const last = textOf(statementsOf(block).at(-1));
  return !otherwise && (LEAVES.test(last) || /^Err\(.*\)\?;$/s.test(last));
}

const dropCheck: Operator = (node, textOf) => {
  if (isGuard(node, textOf)) {
    return [remove(node.parent ?? node, `the check of ${quote(textOf(partsOf(node)[1]))}`)];
  }
  const { receiver, name } = methodOf(node);
  if (textOf(name) === 'checked_sub') {
    const wrapped = `Some(${textOf(receiver)}.wrapping_sub${textOf(node.lastChild)})`;
    return [{ ...replace(node, wrapped, textOf), description: 'let `checked_sub` wrap around' }];
  }
  const value = discarded(node);
  const isCheck = value?.name === 'TryExpression' || CHECK_MACRO.test(textOf(value));
  return isCheck ? [remove(node, quote(textOf(value)))] : [];
};

const ignoreError: Operator = (node, textOf) => {
  const value = discarded(node);
  const [tried] = value?.name === 'TryExpression' ? partsOf(value) : [];
  const name = calledName(tried, textOf);
  if (name === '' || name === 'Err' || CHECK_NAME.test(name)) return [];
  const description = `ignore the error of ${quote(textOf(tried))}`;
  return [{ ...replace(node, `let _ = ${textOf(tried)};`, textOf), description }];
};

const forceCondition: Operator = (node, textOf) => {
  if (node.name === 'IfExpression' || node.name === 'Guard') {
    const condition = partsOf(node)[1];
    // A guard that always refuses fails any scenario, and one that never does is `drop-check`'s.
    if (!condition || /^(Let|Boolean)/.test(condition.name) || isGuard(node, textOf)) return [];
    return ['true', 'false'].map((value) => replace(condition, value, textOf));
  }
  // Nothing but its name shows that a value outside a condition is a verdict.
  const parts = partsOf(node);
  const value = parts.at(-2);
  if (node.name === 'LetDeclaration' && parts.at(-3)?.name === '=' && parts.at(-1)?.name === ';') {
    const isVerdict =
      VERDICT_NAME.test(textOf(node.getChild('BoundIdentifier'))) ||
      textOf(node.getChild('TypeIdentifier')) === 'bool';
    return isVerdict && value && value.name !== 'Boolean' ? [replace(value, 'true', textOf)] : [];
  }
  const isPassedOn = /^(ArgList|FieldInitializer)$/.test(node.parent?.name ?? '');
  const isVerdict = isPassedOn && VERDICT_NAME.test(textOf(methodOf(node).name));
  return isVerdict && !CHECK_MACRO.test(textOf(node.parent?.parent))
    ? [replace(node, 'true', textOf)]
    : [];
};

const dropClause: Operator = (node, textOf) => {
  const [left, operator, right] = node.name === 'BinaryExpression' ? partsOf(node) : [];
  if (!left || !right || operator?.name !== 'LogicOp') return [];
  const isChain = left.name === 'BinaryExpression' && textOf(partsOf(left)[1]) === textOf(operator);
  const edits = [
    remove({ from: left.from, to: right.from }, `the clause ${quote(textOf(left))}`),
    remove({ from: left.to, to: right.to }, `the clause ${quote(textOf(right))}`),
  ];
  // The earlier clauses of a chain are dropped one by one, at their own node.
  return isChain ? edits.slice(1) : edits;
};

const operatorOf = (node: SyntaxNode): SyntaxNode | undefined =>
  /^(Binary|Assignment)Expression$/.test(node.name) ? partsOf(node)[1] : undefined;

/** An edit of a token that is described by the whole expression, since a line may have several. */
function within(node: SyntaxNode, edits: Edit[], textOf: TextOf): Edit[] {
  return edits.map((edit) => ({
    ...edit,
    description: `${edit.description} in ${quote(textOf(node))}`,
  }));
}

const flipComparison: Operator = (node, textOf) => {
  const [bang] = node.name === 'UnaryExpression' ? partsOf(node) : [];
  const edits =
    bang?.name === 'LogicOp' ? [remove(bang, '`!`')] : swap(operatorOf(node), OPPOSITES, textOf);
  return within(node, edits, textOf);
};

const moveBoundary: Operator = (node, textOf) => {
  const parts = node.name === 'RangeExpression' ? partsOf(node) : [];
  const dots = parts.length === 3 ? parts[1] : undefined;
  const edits = [...swap(operatorOf(node), BOUNDARIES, textOf), ...swap(dots, RANGES, textOf)];
  return within(node, edits, textOf);
};

const swapOperation: Operator = (node, textOf) => [
  ...within(node, swap(operatorOf(node), ARITHMETIC, textOf), textOf),
  ...swap(methodOf(node).name, METHODS, textOf),
];

function effectOf(node: SyntaxNode, textOf: TextOf): 'write' | 'event' | 'call' | undefined {
  const value = discarded(node);
  if (value?.name === 'AssignmentExpression') return 'write';
  if (value?.name !== 'CallExpression' || CHECK_MACRO.test(textOf(value))) return undefined;
  const name = calledName(value, textOf);
  if (WRITE_NAME.test(name)) return 'write';
  return /^emit(_|$)/.test(name) ? 'event' : 'call';
}

const skip =
  (effect: ReturnType<typeof effectOf>): Operator =>
  (node, textOf) =>
    effectOf(node, textOf) === effect ? [remove(node, quote(textOf(discarded(node))))] : [];

function plainValuesOf(type: string): string[] {
  if (type === '') return ['()'];
  if (type === 'bool') return ['true', 'false'];
  if (INTEGER.test(type)) return ['0'];
  if (/^Option</.test(type)) return ['None'];
  return /^(\w+::)*\w*Result<\s*\(\)/.test(type) ? ['Ok(())'] : [];
}

const replaceResult: Operator = (node, textOf) => {
  if (node.name !== 'FunctionItem') return [];
  const last = statementsOf(node.getChild('Block')).at(-1);
  const [value, semicolon] = last?.name === 'ExpressionStatement' ? partsOf(last) : [];
  if (!value || semicolon || value.name === 'Boolean') return [];
  const type = textOf(node.getChild('->')?.nextSibling);
  // The statements inside a last `if` or loop have mutants of their own.
  if (type === '' && !/^(Call|Assignment)Expression$/.test(value.name)) return [];
  return plainValuesOf(type)
    .filter((plain) => plain !== textOf(value))
    .map((plain) => replace(value, plain, textOf));
};

const flipLiteral: Operator = (node, textOf) =>
  node.name === 'Boolean' && node.parent?.name !== 'LiteralPattern'
    ? swap(node, bothWays(['true', 'false']), textOf)
    : [];

/** By the names that reports and `--operator` use. */
export const OPERATORS = {
  'drop-check': dropCheck,
  'ignore-error': ignoreError,
  'drop-clause': dropClause,
  'force-condition': forceCondition,
  'flip-comparison': flipComparison,
  'move-boundary': moveBoundary,
  'swap-operation': swapOperation,
  'flip-literal': flipLiteral,
  'skip-write': skip('write'),
  'skip-event': skip('event'),
  'skip-call': skip('call'),
  'replace-result': replaceResult,
} satisfies Record<string, Operator>;
