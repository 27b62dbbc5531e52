import { formatUnits } from '../../base/amount';
import { balanceOf } from '../../chain/accounts';
import type { ChainState } from '../../chain/chain';
import { dryRun } from '../../contract/dry-run';
import type { RawOutcome } from '../../contract/outcome';
import type { CallRequest } from '../../contract/request';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import { decodeBundleError } from '../../protocol/entry-point';
import type { UserOperation } from '../../protocol/operation';
import type { Context } from '../context';
import { simulatedTrap, withTrap } from '../explain-trap';
import { bundleFee, bundleOverhead, feeScheduleOf, pricesOf } from '../fees';
import type { PoolEntry } from '../pool/pool';
import {
  bundleRefusal,
  catchRefusal,
  RefusedError,
  refuseOnDeadline,
  type Evidence,
  type Refusal,
} from '../refusal';
import { mayInteract } from '../validation/footprint';
import { checkRules } from '../validation/check-rules';
import { simulate, tracePhases, unfundedError } from '../validation/simulate';
import { validationInputOf } from '../validation/validate';
import type { BlockView } from '../view';
import { bundleCall } from './bundle-call';
import { usesReserve } from './bundle-weight';

/** Why a bundle cannot go as it is. */
export interface Fault {
  readonly refusal: Refusal;
  /** The operation at fault, where the EntryPoint or a rule names one. */
  readonly index?: number | undefined;
  readonly evidence?: Evidence | undefined;
}

/** Only a bundle of several has this fault, so it drops no operation: one waits for the next. */
const OVERDRAWN: Fault = {
  refusal: {
    message: 'The bundle takes more proof than its operations declare',
    rpcCode: BUNDLER_CODES.executionReverted,
  },
};

/** Why the EntryPoint's call failed, if it did. */
export function faultOf(outcome: RawOutcome, ops: readonly UserOperation[]): Fault | undefined {
  if (!outcome.error && !outcome.reverted) return undefined;
  const error = decodeBundleError(outcome.output);
  const index = error?.tag === 'FailedOp' ? error.value.index : undefined;
  const op = ops[index ?? 0];
  if (error && op) return { refusal: bundleRefusal(op, error), index };
  const name = outcome.error?.name ?? 'Contracts.ContractReverted';
  const refusal = {
    message: `It fails the whole extrinsic with ${name}`,
    rpcCode: BUNDLER_CODES.executionReverted,
    hint: 'Storage deposits are settled last, where no contract can catch a failure. Do not grow or create a contract and terminate it in one operation.',
    details: { dispatchError: name },
  };
  return { refusal };
}

async function fundsOf(state: ChainState, { signer, beneficiary }: Context): Promise<bigint> {
  const own = await balanceOf(state, signer.address);
  return beneficiary === signer.address ? own : own + (await balanceOf(state, beneficiary));
}

/** Whether the bundler would lose money. Balances tell: the reported deposit can be too low. */
export async function lossOf(
  run: {
    request: CallRequest;
    before: ChainState;
    after: ChainState;
    refTime: bigint;
    feePaid: bigint;
  },
  view: BlockView,
  context: Context,
): Promise<Fault | undefined> {
  const prices = await pricesOf(view, context);
  const unpaid = bundleFee(prices, run.request.input.length, run.refTime) - run.feePaid;
  const loss = (await fundsOf(run.before, context)) - (await fundsOf(run.after, context)) + unpaid;
  // A bundler that splits the overhead over several operations accepts a loss on small bundles.
  const borne = context.config.expectedBundleSize > 1 ? bundleOverhead(prices) : 0n;
  if (loss <= borne) return undefined;
  const refusal = {
    message: `It would cost the bundler ${formatUnits(loss)} more than it pays`,
    rpcCode: BUNDLER_CODES.executionReverted,
    hint: 'Estimate again. Storage that one call creates and a later one clears can still cost its deposit.',
    details: { loss },
  };
  return { refusal };
}

/** Checks the rules again on the whole bundle, if its validations can affect each other. */
export async function violationOf(
  entries: readonly PoolEntry[],
  view: BlockView,
  context: Context,
): Promise<Fault | undefined> {
  const footprints = entries.flatMap(({ validation }) => validation.footprint ?? []);
  if (context.config.unsafe || !mayInteract(footprints)) return undefined;
  const state = await view.sandbox();
  const ops = entries.map(({ op }) => op);
  const run = await simulate(state, ops, context);
  const phases = await tracePhases(state, run);
  for (const [index, { op, validation }] of entries.entries()) {
    const input = validationInputOf(op, validation.staked, context);
    const result = await catchRefusal(() => checkRules(phases[index] ?? [], input));
    if (!(result instanceof RefusedError)) continue;
    return { refusal: result.refusal, index, evidence: { state, request: run.request } };
  }
  return undefined;
}

async function run(
  entries: readonly PoolEntry[],
  view: BlockView,
  context: Context,
): Promise<CallRequest | Fault> {
  const [state, after] = [await view.sandbox(), await view.sandbox()];
  const request = await bundleCall(state, entries, context);
  const result = await dryRun(after, request, { keep: true });
  if (result.error?.name === 'Contracts.StorageDepositNotEnoughFunds') {
    throw unfundedError(context, result.error.name);
  }
  const ops = entries.map(({ op }) => op);
  const { surplus } = await feeScheduleOf(state, context);
  const fault =
    (usesReserve(entries, result.gasConsumed, surplus) ? OVERDRAWN : undefined) ??
    faultOf(result, ops) ??
    (await violationOf(entries, view, context)) ??
    (await lossOf(
      { request, before: view.state, after, refTime: result.gasConsumed.refTime, feePaid: 0n },
      view,
      context,
    ));
  if (!fault) return request;
  const { evidence = { state, request } } = fault;
  const refusal = await withTrap(fault.refusal, () => simulatedTrap(evidence, context.labels));
  return { ...fault, refusal, evidence };
}

/** Dry-runs a whole bundle, executions included. Gives its call if it is fit to send. */
export async function tryBundle(
  entries: readonly PoolEntry[],
  view: BlockView,
  context: Context,
): Promise<CallRequest | Fault> {
  const result = await catchRefusal(() => run(entries, view, context).catch(refuseOnDeadline));
  return result instanceof RefusedError ? { refusal: result.refusal } : result;
}

export function isFault(result: object): result is Fault {
  return 'refusal' in result;
}
