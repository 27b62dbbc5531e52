import { buildReport, type Report, type RunFacts } from '../report/report';
import { ProgressLine } from '../report/terminal/progress';
import { listScenario } from '../report/terminal/results';
import type { Terminal } from '../report/terminal/terminal';
import { stepTraces } from '../report/terminal/trace';
import { loadSuite, type Suite, type SuiteEntry } from '../scenario';
import type { ScenarioResult } from '../scenario/result';
import { runErrorOf } from './jobs/job';
import type { Listener } from './jobs/suite-run';
import type { Crew } from './jobs/worker-pool';
import { prepare, type Prepared } from './prepare';
import type { RunSettings } from './settings';

export interface Session {
  settings: RunSettings;
  terminal: Terminal;
  crew: Crew;
  signal: AbortSignal;
}

export interface Played {
  report: Report;
  /** Every scenario, selected or not. */
  loaded: Suite;
}

/** Lets `--watch` keep the results that no change has touched. It keeps and gives copies. */
export interface Memory {
  see(loaded: Suite): void;
  /** `list` gives the files that a bundle is built from. */
  follow(bundle: string, list: () => string[]): void;
  rebuilt(file: string): void;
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
export async function playSuite(session: Session, memory?: Memory): Promise<Played> {
  const { settings, terminal, crew, signal } = session;
  const start = performance.now();
  const facts = (): RunFacts => ({
    backend: settings.backendName,
    interrupted: false,
    strict: settings.strict,
    durationMs: Math.round(performance.now() - start),
  });
  let loaded: Suite, prepared: Prepared;
  try {
    loaded = loadSuite(settings.paths);
    memory?.see(loaded);
    prepared = await prepare(loaded, settings, {
      signal,
      onSource: (bundle, list) => memory?.follow(bundle, list),
      onBuilt: (file) => memory?.rebuilt(file),
    });
  } catch (error) {
    return { report: buildReport([], { ...facts(), error: runErrorOf(error) }), loaded: [] };
  }
  const { suite, shard, sum, warnings } = prepared;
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
  const report = buildReport([...kept, ...results], {
    ...facts(),
    ...ending,
    shard,
    warnings,
    coverage: sum?.report(settings),
  });
  return { report, loaded };
}
