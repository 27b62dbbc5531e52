import { lazy } from '../../base/lazy';
import { buildReport, type Report, type RunFacts } from '../../report/report';
import { ProgressLine } from '../../report/terminal/progress';
import { listScenario } from '../../report/terminal/results';
import type { Terminal } from '../../report/terminal/terminal';
import { stepTraces } from '../../report/terminal/trace';
import { loadSuite, selectScenarios, type Suite, type SuiteEntry } from '../../scenario';
import type { ScenarioResult } from '../../scenario/result';
import type { Crew } from './crew';
import { runErrorOf } from './job';
import type { Listener } from './round';
import type { RunSettings } from './settings';

const sharding = lazy(() => require('./shard') as typeof import('./shard'));
const covering = lazy(() => require('./coverage-sum') as typeof import('./coverage-sum'));

export interface Session {
  settings: RunSettings;
  terminal: Terminal;
  crew: Crew;
}

/** Lets `--watch` keep the results that no change has touched. It keeps and gives copies. */
export interface Memory {
  see(loaded: Suite): void;
  recall(entry: SuiteEntry): ScenarioResult | undefined;
  remember(entry: SuiteEntry, result: ScenarioResult): void;
}

function lister(
  { settings, terminal: { palette } }: Session,
  progress: ProgressLine,
  then: (result: ScenarioResult) => void,
): Listener {
  let previous: ScenarioResult | undefined;
  return {
    running: ({ index, name }, steps) => progress.running(index, name, steps),
    ended: ({ index }) => progress.ended(index),
    result: (result) => {
      const traces = settings.play.trace === true ? stepTraces(result, palette) : [];
      progress.print([...listScenario(result, previous, palette), ...traces]);
      previous = result;
      then(result);
    },
  };
}

/** Loads and plays the scenarios, listing each as it ends. Whatever goes wrong is in the report. */
export async function playSuite(session: Session, memory?: Memory): Promise<Report> {
  const { settings, terminal, crew } = session;
  const start = performance.now();
  const facts = (): RunFacts => ({
    backend: settings.backendName,
    interrupted: false,
    durationMs: Math.round(performance.now() - start),
  });
  let loaded: Suite, suite: Suite;
  try {
    loaded = loadSuite(settings.paths);
    memory?.see(loaded);
    suite = selectScenarios(loaded, settings.selection);
  } catch (error) {
    return buildReport([], { ...facts(), error: runErrorOf(error) });
  }
  const shard = settings.selection.shard && sharding().describeShard(loaded, settings);
  const sum = settings.play.coverage ? new (covering().CoverageSum)() : undefined;
  const kept = suite.flatMap((entry) => memory?.recall(entry) ?? []);
  const stale = suite.filter((entry) => !memory?.recall(entry));
  for (const result of kept) sum?.take(result);

  const progress = new ProgressLine(terminal, stale.length);
  const listener = lister(session, progress, (result) => {
    memory?.remember(loaded[result.index] as SuiteEntry, result);
    sum?.take(result);
  });
  const { results, ...ending } = await crew
    .play(stale, loaded, listener)
    .finally(() => progress.stop());
  // A scenario that was cut short is not listed, but what it reached counts.
  for (const result of results) sum?.take(result);
  return buildReport([...kept, ...results], {
    ...facts(),
    ...ending,
    shard,
    coverage: sum?.report(settings),
  });
}
