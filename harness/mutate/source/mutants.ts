import type { SyntaxNode, Tree } from '@lezer/common';
import { parser } from '@lezer/rust';
import { CHECK_MACROS, OPERATORS, type Edit } from './operators';

const CHECK_MACRO_CALL = new RegExp(`\\b(${CHECK_MACROS})!(?=\\s*\\()`, 'g');
const SKIP_COMMENT = /^\/\/\s*mutate:\s*skip\b/;
/** What the compiler works out, or leaves out, before the contract runs. */
const NOT_RUN =
  /^(ConstItem|StaticItem|ConstBlock|Attribute|InnerAttribute|TypeArgList|ArrayType)$/;

/** A function with a body, from its first line to its last. */
export interface SourceFunction {
  name: string;
  line: number;
  endLine: number;
  /** False when the parser stumbles in it. It then has no mutants. */
  isParsed: boolean;
}

/** One change to one file. */
export interface Mutant extends Edit {
  operator: string;
  line: number;
  endLine: number;
  column: number;
  function: SourceFunction;
  /** A comment asks for it to be left out. */
  isSkipped: boolean;
}

export function applyEdit(text: string, { from, to, replacement }: Edit): string {
  return text.slice(0, from) + replacement + text.slice(to);
}

const lineStart = (text: string, at: number): number =>
  at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
const lineAt = (text: string, at: number): number => text.slice(0, at).split('\n').length;

/** The whole lines that an edit touches, before and after it. */
export function diffOf(text: string, edit: Edit): { removed: string[]; added: string[] } {
  const start = lineStart(text, edit.from);
  const end = `${text}\n`.indexOf('\n', edit.to);
  const after = text.slice(start, edit.from) + edit.replacement + text.slice(edit.to, end);
  return {
    removed: text.slice(start, end).split('\n'),
    added: after.trim() === '' ? [] : after.split('\n'),
  };
}

/** A comment after code covers its own line, and one on a line of its own covers what follows. */
function skippedRanges(tree: Tree, text: string): { from: number; to: number }[] {
  const ranges: { from: number; to: number }[] = [];
  tree.iterate({
    enter: ({ name, from, to, node }) => {
      if (name !== 'LineComment' || !SKIP_COMMENT.test(text.slice(from, to))) return;
      const start = lineStart(text, from);
      if (text.slice(start, from).trim() !== '') return void ranges.push({ from: start, to });
      let next = node.nextSibling;
      while (next && /Comment$|^Attribute$/.test(next.name)) next = next.nextSibling;
      if (next) ranges.push(next);
    },
  });
  return ranges;
}

function hasError(node: SyntaxNode): boolean {
  let found = false;
  node.cursor().iterate(({ type }) => void (found ||= type.isError));
  return found;
}

/** Every function of a Rust file, and their mutants in the order of the text. */
export function findMutants(text: string): { functions: SourceFunction[]; mutants: Mutant[] } {
  // A macro's arguments are mere tokens to the parser. Without the `!` they are a call's.
  const tree = parser.parse(text.replace(CHECK_MACRO_CALL, '$1 '));
  const textOf = (node: SyntaxNode | null | undefined): string =>
    node ? text.slice(node.from, node.to) : '';
  const skipped = skippedRanges(tree, text);
  const functions: SourceFunction[] = [];
  const mutants = new Map<string, Mutant>();

  function declare(node: SyntaxNode): SourceFunction {
    const declared = {
      name: textOf(node.getChild('BoundIdentifier')),
      line: lineAt(text, node.from),
      endLine: lineAt(text, node.to),
      isParsed: !hasError(node),
    };
    functions.push(declared);
    return declared;
  }

  function mutate(node: SyntaxNode, around: SourceFunction): void {
    for (const [operator, editsOf] of Object.entries(OPERATORS)) {
      for (const edit of editsOf(node, textOf)) {
        const key = `${edit.from} ${edit.to} ${edit.replacement}`;
        if (mutants.has(key)) continue;
        mutants.set(key, {
          ...edit,
          operator,
          line: lineAt(text, edit.from),
          endLine: lineAt(text, edit.to),
          column: edit.from - lineStart(text, edit.from) + 1,
          function: around,
          isSkipped: skipped.some(({ from, to }) => from <= edit.from && edit.from < to),
        });
      }
    }
  }

  function visit(node: SyntaxNode, outer: SourceFunction | undefined): void {
    if (NOT_RUN.test(node.name)) return;
    const around = node.name === 'FunctionItem' && node.getChild('Block') ? declare(node) : outer;
    if (around?.isParsed) mutate(node, around);
    for (let child = node.firstChild; child; child = child.nextSibling) visit(child, around);
  }

  visit(tree.topNode, undefined);
  return { functions, mutants: [...mutants.values()].sort((a, b) => a.from - b.from) };
}
