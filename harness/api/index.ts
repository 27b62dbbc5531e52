// What the commands do, for programs. Each is loaded on its first call.

import type { AnyDevnet } from '../devnet/devnet';
import type { UserOperation } from '../protocol/operation';
import type { Explanation } from '../record/replay/explanation';
import type { FuzzFailure, FuzzOptions, FuzzResult, InvariantFunction } from './fuzz';
import type { ReplayOperationOptions } from './replay-operation';
import type { RunSuiteOptions, RunSuiteResult } from './run-suite';
import type { ServeDevnetOptions, ServedDevnet } from './serve-devnet';
import type { Recording } from './start-recording';

export type { Report } from '../report/report';
export type { ScenarioResult } from '../scenario/result';
export type { Explanation, Recording, ReplayOperationOptions };
export type { FuzzFailure, FuzzOptions, FuzzResult, InvariantFunction };
export type { RunSuiteOptions, RunSuiteResult, ServeDevnetOptions, ServedDevnet };

/**
 * Plays scenario files as `aa-devnet run` does, on as many threads as `jobs` says.
 *
 * @example
 * const { report, exitCode } = await runSuite({ paths: ['scenarios'], jobs: 2, minCoverage: 90 });
 */
export function runSuite(options?: RunSuiteOptions): Promise<RunSuiteResult> {
  return (require('./run-suite') as typeof import('./run-suite')).runSuite(options);
}

/**
 * Serves a devnet's chain, bundler and web console as `aa-devnet up` does, on free ports.
 *
 * @example
 * const served = await serveDevnet(devnet);
 * console.log(served.chain, served.bundler, served.console);
 * await served.close();
 */
export function serveDevnet(
  devnet: AnyDevnet,
  options?: ServeDevnetOptions,
): Promise<ServedDevnet> {
  const { serveDevnet } = require('./serve-devnet') as typeof import('./serve-devnet');
  return serveDevnet(devnet, options);
}

/**
 * Records what happens on a devnet from now on as a scenario file, as `up --record` does.
 *
 * @example
 * const recording = await startRecording(devnet);
 * await devnet.op('wallet');
 * writeFileSync('bug.yaml', await recording.scenarioFile());
 */
export function startRecording(devnet: AnyDevnet): Promise<Recording> {
  const { startRecording } = require('./start-recording') as typeof import('./start-recording');
  return startRecording(devnet);
}

/**
 * Runs an operation again and explains it with a trace, as `aa-devnet replay` does. Give it the
 * signed operation, a JSON file that holds it, or with `fork` the hash of one that was mined.
 *
 * @example
 * const { status, reason } = await replayOperation('op.json', { state: 'devnet.state' });
 */
export function replayOperation(
  operation: UserOperation | string,
  options?: ReplayOperationOptions,
): Promise<Explanation> {
  const { replayOperation } = require('./replay-operation') as typeof import('./replay-operation');
  return replayOperation(operation, options);
}

/**
 * Searches for a sequence of calls and operations that breaks an invariant, as a `fuzz` step does.
 * Afterwards the devnet is as it was.
 *
 * @example
 * const { failure } = await fuzz(devnet, {
 *   fuzz: 'token',
 *   invariants: [async (now) => (await now.query('token.total_supply')).returned === 1000n],
 * });
 */
export function fuzz(devnet: AnyDevnet, options: FuzzOptions): Promise<FuzzResult> {
  return (require('./fuzz') as typeof import('./fuzz')).fuzz(devnet, options);
}
