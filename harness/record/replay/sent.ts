// Sends an operation to a devnet's bundler again, exactly as it was sent before.

import { parseAddress } from '../../base/address';
import { InputError } from '../../base/errors';
import type { Artifact } from '../../contract/artifact';
import type { Devnet, OpOptions } from '../../devnet/devnet';
import { contextOf } from '../../devnet/methods';
import { startDevnet } from '../../devnet/start';
import type { DevnetOptions } from '../../devnet/provider';
import { loadSuite, playScenario, stateOf, type SuiteEntry } from '../../scenario';
import type { ScenarioResult } from '../../scenario/result';
import { operationStep } from '../steps';
import { namedTrace, type Explanation } from './explanation';
import type { SentFile } from './operation-file';

export interface SentOptions {
  devnet: DevnetOptions;
  scenario: string | undefined;
  artifacts: readonly Artifact[];
  /** Gives the lines that say why the scenario failed. */
  describeFailure(result: ScenarioResult): string[];
}

function scenarioIn(file: string): SuiteEntry {
  const [entry, ...others] = loadSuite([file]);
  if (entry && others.length === 0) return entry;
  throw new InputError(`Expected one scenario, found ${others.length + 1}`, { place: { file } });
}

async function setUp(
  devnet: Devnet,
  entry: SuiteEntry,
  describeFailure: SentOptions['describeFailure'],
): Promise<void> {
  const result = await playScenario(devnet, entry, { failOnSkip: true });
  if (result.status === 'passed') return;
  throw new InputError(['The scenario failed', ...describeFailure(result)].join('\n'));
}

export async function explainSent(
  { op, entryPoint }: SentFile,
  { devnet: options, scenario, artifacts, describeFailure }: SentOptions,
): Promise<Explanation> {
  const wanted = options.entryPoint ?? entryPoint;
  const isFork = options.fork !== undefined;
  if (isFork && wanted === undefined) {
    throw new InputError('The file does not say to which EntryPoint the operation was sent', {
      hint: 'Name it with --entry-point.',
    });
  }
  const entry = scenario === undefined ? undefined : scenarioIn(scenario);
  const state = options.state ?? (entry && stateOf(entry));
  const devnet = await startDevnet({
    ...options,
    state,
    coverageDir: false,
    entryPoint: isFork ? wanted : undefined,
  });
  try {
    if (wanted !== undefined && parseAddress(wanted) !== devnet.entryPoint) {
      throw new InputError(`Expected the EntryPoint ${devnet.entryPoint}, found ${wanted}`, {
        hint: 'Its signature holds only where it was sent. Name that chain with --fork or --state.',
      });
    }
    if (entry) await setUp(devnet, entry, describeFailure);
    const { names } = contextOf(devnet);
    for (const artifact of artifacts) names.code.add(artifact);
    const { calls, override } = operationStep(op, names) as OpOptions;
    const outcome = await devnet.op(op.sender, { calls, override });
    const { hash, status, reason, hint } = outcome;
    const after = await devnet.chain.state();
    const trace = await namedTrace(outcome.trace, { names, state: after });
    const cost = String(outcome.cost);
    const { decimals } = devnet.chain.properties;
    return { version: 1, hash, sender: op.sender, status, reason, hint, cost, decimals, trace };
  } finally {
    await devnet.close();
  }
}
