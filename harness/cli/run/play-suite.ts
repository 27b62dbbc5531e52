import { lazy } from '../../base/lazy';
import { buildReport, type Report, type RunFacts } from '../../report/report';
import { ProgressLine } from '../../report/terminal/progress';
import { listScenario } from '../../report/terminal/results';
import type { Terminal } from '../../report/terminal/terminal';
import { loadSuite, selectScenarios, type Suite, type SuiteEntry } from '../../scenario';
import type { ScenarioResult } from '../../scenario/result';
import type { Crew } from './crew';
import { runErrorOf } from './job';
import type { RoundResult } from './round';
import type { RunSettings } from './settings';

const sharding = lazy(() => require('./shard') as typeof import('./shard'));

export interface Session {
  settings: RunSettings;
  terminal: Terminal;
  crew: Crew;
}

/** Lets `--watch` keep the results that no change has touched. */
export interface Memory {
  see(loaded: Suite): void;
  recall(entry: SuiteEntry): ScenarioResult | undefined;
  remember(entry: SuiteEntry, result: ScenarioResult): void;
}

async function playListed(
  suite: Suite,
  loaded: Suite,
  session: Session,
  memory?: Memory,
): Promise<RoundResult> {
  const { terminal, crew } = session;
  const progress = new ProgressLine(terminal, suite.length);
  let previous: ScenarioResult | undefined;
  try {
    return await crew.play(suite, loaded, {
      running: ({ index, name }, steps) => progress.running(index, name, steps),
      ended: ({ index }) => progress.ended(index),
      result: (result) => {
        progress.print(listScenario(result, previous, terminal.palette));
        memory?.remember(loaded[result.index] as SuiteEntry, result);
        previous = result;
      },
    });
  } finally {
    progress.stop();
  }
}

/** Loads and plays the scenarios, listing each as it ends. Whatever goes wrong is in the report. */
export async function playSuite(session: Session, memory?: Memory): Promise<Report> {
  const { settings } = session;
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
  const kept = suite.flatMap((entry) => memory?.recall(entry) ?? []);
  const stale = suite.filter((entry) => !memory?.recall(entry));
  const { results, ...ending } = await playListed(stale, loaded, session, memory);
  return buildReport([...kept, ...results], { ...facts(), ...ending, shard });
}
