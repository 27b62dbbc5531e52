import type { Devnet } from '../../devnet/devnet';
import { contextOf } from '../../devnet/methods';
import { DevnetProvider, type DevnetOptions } from '../../devnet/provider';
import { startingState } from '../load/starting-state';
import type { Suite, SuiteEntry } from '../load/suite';
import { summarise, type RunResult, type ScenarioResult } from '../result';
import type { PlayOptions } from './options';
import { play } from './play';
import { BAILED, INTERRUPTED, resultOf } from './scenario-result';

export interface RunOptions extends PlayOptions {
  devnet?: DevnetOptions | undefined;
  /** Stops after the first scenario that fails. The rest count as skipped. */
  bail?: boolean | undefined;
}

/** Plays scenarios one after another, each from a fresh state, on a chain that stays warm. */
export interface Runner {
  run(suite: Suite, options?: Omit<RunOptions, 'devnet'>): Promise<RunResult>;
  runOne(entry: SuiteEntry, options?: PlayOptions): Promise<ScenarioResult>;
  close(): Promise<void>;
}

/** The chain starts with the first scenario that needs it. */
export function openRunner(defaults: RunOptions = {}): Runner {
  const provider = new DevnetProvider(defaults.devnet ?? {});

  async function run(suite: Suite, overrides: RunOptions = {}): Promise<RunResult> {
    const options = { ...defaults, ...overrides };
    const start = performance.now();
    const results: ScenarioResult[] = [];
    let skipReason: string | undefined;
    for (const entry of suite) {
      if (options.signal?.aborted) skipReason ??= INTERRUPTED;
      const result = skipReason
        ? resultOf(entry, { status: 'skipped', skipReason })
        : await play(entry, provider, options);
      results.push(result);
      if (options.bail && result.status === 'failed') skipReason = BAILED;
    }
    const interrupted = results.some((result) => result.skipReason === INTERRUPTED);
    return summarise(results, { interrupted, durationMs: Math.round(performance.now() - start) });
  }

  return {
    run,
    runOne: (entry, options) => play(entry, provider, { ...defaults, ...options }),
    close: () => provider.close(),
  };
}

/** Starts a chain, plays the scenarios and stops it. It throws only if the chain cannot start. */
export async function runScenarios(suite: Suite, options: RunOptions = {}): Promise<RunResult> {
  const runner = openRunner(options);
  try {
    return await runner.run(suite);
  } finally {
    await runner.close();
  }
}

/** Plays a scenario on a running devnet, and leaves its contracts and names there. */
export function playScenario(
  devnet: Devnet,
  entry: SuiteEntry,
  options: PlayOptions = {},
): Promise<ScenarioResult> {
  return play(entry, contextOf(devnet), { isSetUp: true, ...options });
}

/** The parachains that a devnet must be started with, for `playScenario` to play this on it. */
export function chainsOf(entry: SuiteEntry): DevnetOptions['chains'] {
  return 'scenario' in entry ? entry.scenario.chains : undefined;
}

/** What a devnet must be started with, for `playScenario` to play this scenario on it. */
export function stateOf(entry: SuiteEntry): DevnetOptions['state'] {
  const state = 'scenario' in entry ? entry.scenario.state : undefined;
  return state && startingState(state);
}
