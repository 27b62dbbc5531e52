import type { Suite, SuiteEntry } from '../../scenario';
import type { Program } from '../../scenario/load/program';
import type { ScenarioRef } from './job';

/** A scenario above this share of one job's work starts early, or the other jobs would end idle. */
const HEAVY_SHARE = 0.1;

function stepsIn(program: Program): number {
  return program.reduce(
    (sum, item) => sum + ('tree' in item ? 1 : item.count * stepsIn(item.steps)),
    0,
  );
}

function costOf(entry: SuiteEntry): number {
  if ('fault' in entry) return 0;
  return entry.scenario.declarations.length + stepsIn(entry.scenario.program);
}

/** The order in which jobs take scenarios: the heavy ones first, and the rest as they are listed. */
export function heavyFirst(suite: Suite, jobs: number): Suite {
  const costs = suite.map((entry) => ({ entry, cost: costOf(entry) }));
  const threshold = (HEAVY_SHARE * costs.reduce((sum, { cost }) => sum + cost, 0)) / jobs;
  const rank = (cost: number): number => (cost > threshold ? cost : 0);
  return costs.sort((a, b) => rank(b.cost) - rank(a.cost)).map(({ entry }) => entry);
}

/** A reference to each entry of a suite as it was loaded, before any were filtered out. */
export function refsOf(loaded: Suite): ScenarioRef[] {
  const counts = new Map<string, number>();
  return loaded.map(({ index, name, dependencies: [path = ''] }) => {
    const ordinal = counts.get(path) ?? 0;
    counts.set(path, ordinal + 1);
    return { path, ordinal, index, name };
  });
}
