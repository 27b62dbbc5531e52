// The part of a user's scenario that a written one repeats: its declarations and earlier steps.

import { isAbsolute } from 'node:path';
import { isMapping } from '../../base/mapping';
import type { WrittenStep } from '../../fuzz/plan';
import { everyPass, type Program, type StepInstance, unroll } from '../load/program';
import type { Scenario } from '../load/scenario';
import { startingState } from '../load/starting-state';
import { resolveFrom, toPlain, child, children, type Tree } from '../load/tree';
import { fillCase } from '../load/variables';
import { FilePath, treeOf, writtenOf } from './written';

/** What comes before the actions. */
export interface Preamble {
  /** The top-level keys: declarations and the like. */
  readonly heading: Record<string, unknown>;
  readonly steps: readonly WrittenStep[];
  readonly hasVariables: boolean;
}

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

export function withIndices(tree: Tree, indices: StepInstance['indices']): Tree {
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
