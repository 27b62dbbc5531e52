// Writes a finding as an ordinary scenario.

import { isAbsolute, relative } from 'node:path';
import { CST, Document, isCollection, Lexer, visit } from 'yaml';
import { isMapping } from '../../base/mapping';
import { printable } from '../../base/text';
import type { Finding } from '../../fuzz/campaign';
import type { WrittenStep } from '../../fuzz/plan';
import { Verbatim, writtenSteps } from '../../fuzz/written-steps';
import { everyPass, type Program, type StepInstance, unroll } from '../load/program';
import type { Scenario } from '../load/scenario';
import { startingState } from '../load/starting-state';
import { resolveFrom, toPlain, child, children, type Tree } from '../load/tree';
import { fillCase } from '../load/variables';
import type { FuzzStep } from './read-plan';
import { escaped, FilePath, treeOf, writtenOf } from './written';

/** What comes before the actions. */
export interface Preamble {
  /** The top-level keys: declarations and the like. */
  readonly heading: Record<string, unknown>;
  readonly steps: readonly WrittenStep[];
  readonly hasVariables: boolean;
}

export interface WrittenCounterexample {
  readonly text: string;
  /** The part of it that the search found. */
  readonly actions: string;
  /** Where the last action starts, counting from 1. */
  readonly lastActionLine: number;
}

/** A value that is no longer than this stands on its key's line. */
const MAX_FLOW = 100;

function withoutFuzzing(steps: readonly Tree[]): Tree[] {
  return steps.flatMap((step) => {
    const inner = child(step, 'repeat') && child(step, 'steps');
    if (!inner || !(step.value instanceof Map)) return child(step, 'fuzz') ? [] : [step];
    const value = withoutFuzzing(children(inner));
    return value.length > 0
      ? [{ ...step, value: new Map(step.value).set('steps', { ...inner, value }) }]
      : [];
  });
}

/** The steps that ran before this one. Those of a `repeat` that it is in are written out. */
function stepsBefore({ tree, program }: Scenario, instance: StepInstance): Tree[] {
  const holdsIt = (item: Program[number]): boolean =>
    'tree' in item ? item === instance.step : item.steps.some(holdsIt);
  const place = program.findIndex(holdsIt);
  const earlier = children(child(tree, 'steps')).slice(0, place);
  for (const { step, iteration, indices } of unroll(program.slice(place, place + 1), everyPass)) {
    if (step === instance.step && iteration.join() === instance.iteration.join()) break;
    earlier.push(withIndices(step.tree, indices));
  }
  return earlier;
}

function withIndices(tree: Tree, indices: StepInstance['indices']): Tree {
  return fillCase(
    tree,
    new Map(indices.map(([name, value]) => [name, treeOf(value, tree)])),
    new Set(),
  );
}

export function preambleOf(scenario: Scenario, instance: StepInstance): Preamble {
  return preambleWith(scenario, stepsBefore(scenario, instance));
}

/** The scenario's declarations, and those of these steps that do not fuzz. */
export function preambleWith(scenario: Scenario, steps: readonly Tree[]): Preamble {
  const { hasVariables, state, bundler, pallets } = scenario;
  const written = (tree: Tree): unknown => writtenOf(tree, hasVariables);
  const heading: Record<string, unknown> = { ...(pallets.length > 0 && { pallets }) };
  for (const { section, name, tree } of scenario.declarations) {
    const declaration = written(tree);
    for (const key of isMapping(declaration) ? ['bundle', 'signer'] : []) {
      const path = child(tree, key)?.value;
      if (typeof path === 'string' && isAbsolute(path))
        Object.assign(declaration as object, { [key]: new FilePath(path) });
    }
    heading[section] = { ...(heading[section] as object), [name]: declaration };
  }
  if (bundler?.value) heading.bundler = written(bundler);
  const saved = state && startingState(state);
  if (state) heading.state = typeof saved === 'string' ? new FilePath(saved) : state.value;
  const builds = child(scenario.tree, 'builds');
  if (builds) {
    heading.builds = toPlain(builds, (part) =>
      part === builds || part.value === 'recorded'
        ? undefined
        : new FilePath(resolveFrom(part, String(part.value))),
    );
  }
  return {
    heading,
    steps: withoutFuzzing(steps).map((tree) => written(tree) as WrittenStep),
    hasVariables,
  };
}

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
