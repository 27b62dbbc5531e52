import { EnvironmentError } from '../../base/errors';
import { lazy } from '../../base/lazy';
import { minWeight } from '../../base/weight';
import type { ChainState, Sandbox } from '../../chain/chain';
import { readContractInfo } from '../../contract/contract-state';
import { dryRun, type ContractResult } from '../../contract/dry-run';
import type { CallRequest } from '../../contract/request';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import { bundleWeightLimit } from '../../protocol/cost';
import {
  decodeSimulation,
  encodeSimulateValidation,
  type Simulation,
} from '../../protocol/entry-point';
import type { UserOperation } from '../../protocol/operation';
import { allFrames, type Frame } from '../../trace/frame';
import { depositLimitOf } from '../building/bundle-call';
import type { Context } from '../context';
import { feeScheduleOf } from '../fees';
import { RefusedError } from '../refusal';
import { phaseFrames, type PhaseFrame } from './check-rules';

const probe = lazy(
  () => require('../../shadow/trace-call') as typeof import('../../shadow/trace-call'),
);

export interface SimulationRun {
  readonly request: CallRequest;
  readonly real: ContractResult;
  readonly simulation: Simulation;
}

export function unfundedError({ signer }: Context, cause: string): EnvironmentError {
  return new EnvironmentError(`The bundler's key ${signer.address} cannot pay: ${cause}`, {
    hint: 'Fund it. It advances the fees and storage deposits of each bundle.',
  });
}

/** Validates these operations as a bundle would, with the contracts' own code. */
export async function simulate(
  state: ChainState,
  ops: readonly UserOperation[],
  context: Context,
): Promise<SimulationRun> {
  const { maxWeight, surplus } = await feeScheduleOf(state, context);
  const request = {
    origin: context.signer.address,
    to: context.domain.entryPoint,
    input: encodeSimulateValidation(ops),
    weightLimit: minWeight(bundleWeightLimit(ops, surplus), maxWeight),
    storageDepositLimit: depositLimitOf(ops, context),
  };
  const real = await dryRun(state, request);
  const simulation = decodeSimulation(real.output);
  if (simulation) return { request, real, simulation };
  const cause = real.error?.name ?? 'its output is malformed';
  if (cause === 'Contracts.StorageDepositNotEnoughFunds') throw unfundedError(context, cause);
  throw new RefusedError({
    message: `The EntryPoint could not simulate the operation: ${cause}`,
    rpcCode: BUNDLER_CODES.accountRefused,
  });
}

/** Runs a simulation again under probes, and gives each operation's phases. */
export async function tracePhases(
  sandbox: Sandbox,
  { request, real }: SimulationRun,
): Promise<PhaseFrame[][]> {
  // The EntryPoint's own frames are exempt, so its code gets fewer probes. If another contract runs
  // the same code, the trace is taken again in full.
  const codeHash = (await readContractInfo(sandbox, request.to))?.codeHash;
  const isBorrowed = (frame: Frame): boolean =>
    frame.codeHash === codeHash && frame.address !== request.to;
  const { traceCall } = probe();
  const quick = await traceCall(sandbox, request, { real, light: new Set(codeHash && [codeHash]) });
  const isEnough = !quick.root || !allFrames(quick.root).some(isBorrowed);
  const { root, problem } = isEnough ? quick : await traceCall(sandbox, request, { real });
  if (root && !problem) return phaseFrames(root);
  throw new RefusedError({
    message: `Validation cannot be traced, so its rules cannot be checked: ${problem?.message ?? 'no contract ran'}`,
    rpcCode: BUNDLER_CODES.ruleBroken,
    hint:
      problem?.kind === 'unprobed'
        ? 'Make that contract smaller, or turn the rules off with the parameter "unsafe".'
        : 'Validation must not depend on its weight, and must be short. The parameter "unsafe" turns the rules off.',
  });
}
