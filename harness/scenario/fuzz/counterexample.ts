// Writes a finding as an ordinary scenario.

import { relative } from 'node:path';
import { CST, Document, isCollection, Lexer, visit } from 'yaml';
import { isMapping } from '../../base/mapping';
import { printable } from '../../base/text';
import type { Finding } from '../../fuzz/campaign';
import type { WrittenStep } from '../../fuzz/plan';
import { Verbatim, writtenSteps } from '../../fuzz/written-steps';
import type { StepInstance } from '../load/program';
import { child, children } from '../load/tree';
import { type Preamble, withIndices } from './preamble';
import type { FuzzStep } from './read-plan';
import { escaped, FilePath, writtenOf } from './written';

export interface WrittenCounterexample {
  readonly text: string;
  /** The part of it that the search found. */
  readonly actions: string;
  /** Where the last action starts, counting from 1. */
  readonly lastActionLine: number;
}

/** A value that is no longer than this stands on its key's line. */
const MAX_FLOW = 100;

export function savedNames(steps: readonly WrittenStep[]): string[] {
  return steps.flatMap(({ save, index, saveEvents, steps: inner }) => [
    ...(isMapping(saveEvents) ? Object.keys(saveEvents) : []),
    ...[save, index].filter((name) => typeof name === 'string'),
    ...savedNames(Array.isArray(inner) ? (inner as WrittenStep[]) : []),
  ]);
}

/** Numbers are text to a scenario, so only `true`, `false` and `null` need quotes. */
function toYaml(value: unknown): string {
  const document = new Document(value, {
    schema: 'failsafe',
    customTags: ['null', 'bool'],
    aliasDuplicateObjects: false,
  });
  visit(document, (_key, node, path) => {
    if (!isCollection(node) || path.filter(isCollection).length < 2) return;
    if (JSON.stringify(node.toJSON()).length <= MAX_FLOW) node.flow = true;
  });
  const tokens = [...new Lexer().lex(document.toString({ lineWidth: 0, singleQuote: true }))];
  // Scenarios pad braces and not brackets. The lexer adds marks of its own, which are control characters.
  const isPadding = (at: number): boolean =>
    tokens[at] === ' ' && (tokens[at - 1] === '[' || tokens[at + 1] === ']');
  const marks: string[] = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];
  return tokens.filter((token, at) => !isPadding(at) && !marks.includes(token)).join('');
}

export interface CounterexampleOptions {
  readonly finding: Finding;
  readonly step: FuzzStep;
  readonly preamble: Preamble;
  readonly indices: StepInstance['indices'];
  readonly name: string;
  /** The comment at its top. */
  readonly origin: string;
  /** Where the file will be. */
  readonly folder: string;
}

/** The invariant that broke, after those that save what it may mention. */
function verdictSteps({ finding, step, indices, preamble }: CounterexampleOptions): WrittenStep[] {
  const all = children(child(step.tree, 'invariants'));
  const place = all.findIndex((tree) => tree === step.trees.get(finding.source));
  const needed = all.filter(
    (tree, index) => index === place || (index < place && child(tree, 'save')),
  );
  const hasVariables = preamble.hasVariables || needed.length > 1;
  return needed.map((tree) => writtenOf(withIndices(tree, indices), hasVariables) as WrittenStep);
}

export function writeCounterexample(options: CounterexampleOptions): WrittenCounterexample {
  const { finding, preamble } = options;
  const verdict = verdictSteps(options);
  const actions = writtenSteps(finding, new Set(savedNames([...preamble.steps, ...verdict])));
  return writeScenario(options, actions, verdict);
}

/** The preamble, the steps of each action, and then those that judge them. */
export function writeScenario(
  options: Pick<CounterexampleOptions, 'preamble' | 'name' | 'origin' | 'folder'>,
  actions: readonly (readonly WrittenStep[])[],
  verdict: readonly WrittenStep[] = [],
): WrittenCounterexample {
  const { preamble, name, origin, folder } = options;
  const hasVariables = savedNames([...preamble.steps, ...actions.flat(), ...verdict]).length > 0;
  const plain = (value: unknown): unknown => {
    if (value instanceof Verbatim)
      return hasVariables ? value.text : value.text.replaceAll('$$', '$');
    if (value instanceof FilePath)
      return relative(folder, value.path)
        .replaceAll('\\', '/')
        .replace(/^(?!\.\.\/|\/|\w:)/, './');
    if (Array.isArray(value)) return value.map(plain);
    if (isMapping(value))
      return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, plain(part)]));
    if (value === null || typeof value === 'boolean') return value;
    return hasVariables ? escaped(String(value)) : String(value);
  };
  const list = (steps: readonly WrittenStep[]): string =>
    steps.length === 0 ? '' : toYaml(plain(steps)).replace(/^(?=.)/gm, '  ');

  const head = [
    `# ${printable(origin)}\n${toYaml({ name })}`,
    ...(Object.keys(preamble.heading).length > 0 ? [toYaml(plain(preamble.heading))] : []),
    `steps:\n${list(preamble.steps)}${preamble.steps.length > 0 ? '\n' : ''}`,
  ].join('\n');
  const [earlier, last] = [list(actions.slice(0, -1).flat()), list(actions.at(-1) ?? [])];
  const found = earlier + last;
  return {
    text: `${head}${found}${found && verdict.length > 0 ? '\n' : ''}${list(verdict)}`,
    actions: found.replace(/^ {2}/gm, '').trimEnd(),
    lastActionLine: (head + earlier).split('\n').length,
  };
}
