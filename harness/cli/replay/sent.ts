// Sends an operation to a devnet's bundler again, exactly as it was sent before.

import { parseAddress } from '../../base/address';
import { InputError } from '../../base/errors';
import type { Bundle } from '../../contract/bundle';
import { startDevnet, worldOf, type Devnet, type OpOptions } from '../../devnet/devnet';
import type { DevnetOptions } from '../../devnet/stage';
import { describeFailure } from '../../report/terminal/failure';
import { PLAIN } from '../../report/terminal/terminal';
import { loadSuite, playScenario } from '../../scenario';
import { operationStep } from '../record/steps';
import { namedTrace, type Explanation } from './explanation';
import type { SentFile } from './operation-file';

export interface SentOptions {
  devnet: DevnetOptions;
  scenario: string | undefined;
  bundles: readonly Bundle[];
}

async function setUp(devnet: Devnet, file: string): Promise<void> {
  const [entry, ...others] = loadSuite([file]);
  if (!entry || others.length > 0) {
    throw new InputError(`Expected one scenario, found ${others.length + 1}`, { place: { file } });
  }
  const result = await playScenario(devnet, entry, { failOnSkip: true });
  if (result.status === 'passed') return;
  throw new InputError(['The scenario failed', ...describeFailure(result, PLAIN)].join('\n'));
}

export async function explainSent(
  { op, entryPoint }: SentFile,
  { devnet: options, scenario, bundles }: SentOptions,
): Promise<Explanation> {
  const wanted = options.entryPoint ?? entryPoint;
  const isFork = options.fork !== undefined;
  if (isFork && wanted === undefined) {
    throw new InputError('The file does not say to which EntryPoint the operation was sent', {
      hint: 'Name it with --entry-point.',
    });
  }
  const devnet = await startDevnet({ ...options, entryPoint: isFork ? wanted : undefined });
  try {
    if (wanted !== undefined && parseAddress(wanted) !== devnet.entryPoint) {
      throw new InputError(`Expected the EntryPoint ${devnet.entryPoint}, found ${wanted}`, {
        hint: 'Its signature holds only where it was sent. Name that chain with --fork or --state.',
      });
    }
    if (scenario !== undefined) await setUp(devnet, scenario);
    const { names } = worldOf(devnet);
    const { override } = operationStep(op, names) as Pick<OpOptions, 'override'>;
    const outcome = await devnet.op(op.sender, { override });
    const { hash, status, reason, hint } = outcome;
    const state = await devnet.chain.state();
    const trace = await namedTrace(outcome.trace, { names, state, bundles });
    const cost = String(outcome.cost);
    return { version: 1, hash, sender: op.sender, status, reason, hint, cost, trace };
  } finally {
    await devnet.close();
  }
}
