import { buildReport, type Report, type RunFacts } from '../report/report';
import { loadSuite, type Suite, type SuiteEntry } from '../scenario';
import { runErrorOf } from './jobs/job';
import type { RunListener } from './jobs/suite-run';
import type { WorkerPool } from './jobs/worker-pool';
import { prepare, type Prepared } from './prepare';
import type { RunSettings } from './settings';
import type { ResultCache } from './watch/result-cache';

export interface PlayedSuite {
  report: Report;
  /** Every scenario, selected or not. */
  loaded: Suite;
}

/** A project whose tests all use the API or jest has no scenarios, and still has a gate. */
function hasOnlyAddedCoverage({ hasScenarios, addCoverage, play }: RunSettings): boolean {
  if (hasScenarios || !play.coverage || addCoverage === undefined) return false;
  const { countFilesIn } =
    require('../report/coverage/added') as typeof import('../report/coverage/added');
  return countFilesIn(addCoverage).length > 0;
}

/** Loads and plays the scenarios, but for those in the cache. Whatever goes wrong is in the report. */
export async function playSuite(
  pool: WorkerPool,
  listener: RunListener,
  cache?: ResultCache,
): Promise<PlayedSuite> {
  const { settings, signal } = pool;
  const start = performance.now();
  const facts = (): RunFacts => ({
    backend: settings.backendName,
    interrupted: false,
    strict: settings.strict,
    durationMs: Math.round(performance.now() - start),
  });
  let loaded: Suite, prepared: Prepared;
  try {
    loaded = hasOnlyAddedCoverage(settings) ? [] : loadSuite(settings.paths);
    cache?.watchScenarios(loaded);
    prepared = await prepare(loaded, settings, {
      signal,
      onSource: (artifactFile, list) => cache?.watchSource(artifactFile, list),
      onBuilt: (file) => cache?.rebuilt(file),
    });
  } catch (error) {
    return { report: buildReport([], { ...facts(), error: runErrorOf(error) }), loaded: [] };
  }
  const { suite, shard, sum, warnings } = prepared;
  const kept = suite.flatMap((entry) => cache?.get(entry) ?? []);
  const stale = suite.filter((entry) => !cache?.get(entry));
  for (const result of kept) sum?.take(result);

  const { results, ...ending } = await pool.play(stale, loaded, {
    ...listener,
    result: (result) => {
      listener.result(result);
      cache?.set(loaded[result.index] as SuiteEntry, result);
      sum?.take(result);
    },
  });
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
