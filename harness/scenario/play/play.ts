import { UnsupportedError } from '../../base/errors';
import { DevnetProvider } from '../../devnet/provider';
import type { SuiteEntry } from '../load/suite';
import type { ScenarioResult } from '../result';
import type { PlayOptions } from './options';
import { buildForPanics } from './panics';
import { endingOf, failOnWarning, resultOf } from './scenario-result';
import { ScenarioRun, type DevnetSource } from './scenario-run';

/** How often a scenario is played, if a reorganisation undoes a part of it each time. */
const MAX_PLAYS = 3;

async function outcomeOf(
  entry: SuiteEntry,
  source: DevnetSource,
  options: PlayOptions,
  plays = 1,
): Promise<ScenarioResult> {
  if ('fault' in entry) return resultOf(entry, { status: 'failed', failure: entry.fault });
  const { skip } = entry.scenario;
  if (skip) return resultOf(entry, endingOf(new UnsupportedError(skip), entry, options.failOnSkip));
  // A chain that cannot start is the whole run's trouble, and its time is not the scenario's.
  const hasOwnChain = entry.scenario.state ?? entry.scenario.chains;
  if (!hasOwnChain && source instanceof DevnetProvider) await source.chain();
  const start = performance.now();
  const run = new ScenarioRun(entry, entry.scenario, source, options, outcomeOf);
  const ending = await run.play();
  const coverage = run.coverage?.finish();
  const messageWeights = run.weights?.finish();
  await run.leave(source);
  if (run.wasReorganised && plays < MAX_PLAYS && source instanceof DevnetProvider) {
    return outcomeOf(entry, source, options, plays + 1);
  }
  const mayRepeat = options.build && ending.status === 'failed' && source instanceof DevnetProvider;
  if (mayRepeat && (await buildForPanics(run.tracing?.unexplained ?? [], options.signal))) {
    return outcomeOf(entry, source, { ...options, build: false });
  }
  return {
    ...resultOf(entry, ending, run.steps, run.warnings),
    ...run.setUpLogs,
    ...(coverage && { coverage }),
    ...(messageWeights && { messageWeights }),
    durationMs: Math.round(performance.now() - start),
  };
}

/** Plays a scenario. It throws only if the chain cannot start: anything else is in the result. */
export async function play(
  entry: SuiteEntry,
  source: DevnetSource,
  options: PlayOptions,
): Promise<ScenarioResult> {
  options.onProgress?.({ type: 'start', entry });
  const played = await outcomeOf(entry, source, options);
  const result = options.strict ? failOnWarning(played) : played;
  options.onProgress?.({ type: 'end', entry, result });
  return result;
}
