import { lazy } from '../base/lazy';
import { memoize } from '../base/memo';
import { NO_WEIGHT, type Weight } from '../base/weight';
import type { ChainState, Sandbox } from '../chain/chain';
import { blankExtrinsic, feeInAdvance, feeQuery } from '../chain/fees';
import { blockLimits } from '../chain/limits';
import type { RuntimeMetadata } from '../chain/metadata';
import { dryRun } from '../contract/dry-run';
import { encodeRequest } from '../contract/request';
import { divideUp, gasOf } from '../protocol/cost';
import { encodeHandleOps } from '../protocol/entry-point';
import { USUAL_OVERHEADS, type Overheads } from '../protocol/overheads';
import { ScaleReader } from '../scale/reader';
import type { BundlerConfig } from './config';
import type { Context } from './context';
import type { Fees } from './types';
import type { BlockView } from './view';

/** What a bundle costs on this runtime beyond what the EntryPoint can measure. */
export interface FeeSchedule extends Overheads {
  /** The fee that every extrinsic pays, with that for the bytes of an empty bundle. */
  readonly fixedFee: bigint;
  readonly feePerByte: bigint;
  /** What `Contracts.call` weighs besides the contract's own work. */
  readonly dispatchWeight: Weight;
  /** What the EntryPoint consumes for an empty bundle. */
  readonly emptyRefTime: bigint;
  /** The most weight that a bundle can be given. */
  readonly maxWeight: Weight;
}

/** Numbers in the extrinsic and the bundle take more bytes as they grow. */
const SPARE_BYTES = 48n;

/** What `Contracts.call` weighs in pallet-contracts 38's own benchmarks, which tells them from any others. */
const USUAL_DISPATCH_REF_TIME = 518_582_000n;

const measuring = lazy(
  () => require('./measure-overheads') as typeof import('./measure-overheads'),
);

const schedulesOf = memoize<RuntimeMetadata, Map<string, FeeSchedule>>(() => new Map());

async function measure(state: ChainState | Sandbox, context: Context): Promise<FeeSchedule> {
  const { metadata } = state;
  const { domain, signer, beneficiary } = context;
  const input = encodeHandleOps([], beneficiary);
  const request = { origin: signer.address, to: domain.entryPoint, input, storageDepositLimit: 0n };
  const call = encodeRequest(metadata, { ...request, weightLimit: NO_WEIGHT });
  const extrinsic = blankExtrinsic(metadata, signer, call);
  const { weight: dispatchWeight } = await feeInAdvance(state, extrinsic);
  // `Some` of three fees, each as wide as a balance.
  const details = await state.call('TransactionPaymentApi_query_fee_details', feeQuery(extrinsic));
  const fees = new ScaleReader(details.subarray(1));
  const width = details.length > 48 ? 16 : 8;
  const [baseFee, lengthFee] = [fees.unsigned(width), fees.unsigned(width)];
  const feePerByte = divideUp(lengthFee, BigInt(extrinsic.length));

  const { maxExtrinsic } = blockLimits(metadata);
  const maxWeight = {
    refTime: maxExtrinsic.refTime - dispatchWeight.refTime,
    proofSize: maxExtrinsic.proofSize - dispatchWeight.proofSize,
  };
  const empty = (await dryRun(state, request)).gasConsumed;
  let overheads = USUAL_OVERHEADS;
  if (dispatchWeight.refTime !== USUAL_DISPATCH_REF_TIME) {
    const sandbox =
      'copy' in state ? state.copy() : await context.chain.sandbox({ block: state.block.hash });
    overheads = await measuring().measureOverheads(sandbox, context, { empty, maxWeight });
  }
  return {
    ...overheads,
    fixedFee: baseFee + lengthFee + SPARE_BYTES * feePerByte,
    feePerByte,
    dispatchWeight,
    emptyRefTime: empty.refTime,
    maxWeight,
  };
}

/** Asks the runtime once, and again after an upgrade. */
export async function feeScheduleOf(state: ChainState, context: Context): Promise<FeeSchedule> {
  const known = schedulesOf(state.metadata);
  const key = `${context.domain.entryPoint} ${context.signer.scheme}`;
  const schedule = known.get(key) ?? (await measure(state, context));
  known.set(key, schedule);
  return schedule;
}

/** What the EntryPoint consumed, of the weight that a bundle's extrinsic was charged. */
export async function contractWeight(
  charged: Weight,
  state: ChainState,
  context: Context,
): Promise<Weight> {
  const { dispatchWeight } = await feeScheduleOf(state, context);
  const { baseExtrinsic } = blockLimits(state.metadata);
  return {
    refTime: charged.refTime - baseExtrinsic.refTime - dispatchWeight.refTime,
    proofSize: charged.proofSize - baseExtrinsic.proofSize - dispatchWeight.proofSize,
  };
}

export interface Prices {
  readonly schedule: FeeSchedule;
  readonly baseFee: bigint;
}

export async function pricesOf(view: BlockView, context: Context): Promise<Prices> {
  return { schedule: await feeScheduleOf(view.state, context), baseFee: await view.baseFee() };
}

/** What a bundle costs before any operation is in it. */
export function bundleOverhead({ schedule, baseFee }: Prices): bigint {
  const gas =
    gasOf(schedule.dispatchWeight.refTime + schedule.emptyRefTime) + schedule.unmetered.bundle;
  return schedule.fixedFee + gas * baseFee;
}

/** The fee for a bundle of this many bytes that consumes this much, or a little more. */
export function bundleFee({ schedule, baseFee }: Prices, size: number, refTime: bigint): bigint {
  const weightFee = gasOf(schedule.dispatchWeight.refTime + refTime) * baseFee;
  return schedule.fixedFee + BigInt(size) * schedule.feePerByte + weightFee;
}

/** LIM-070: the `preVerificationGas` with which an operation that pays the base fee costs us nothing. */
export function leastPreVerificationGas(
  prices: Prices,
  op: { size: number; aggregatorRefTime: bigint },
  { expectedBundleSize }: BundlerConfig,
): bigint {
  const size = BigInt(op.size);
  const { unmetered } = prices.schedule;
  const fee =
    bundleOverhead(prices) / BigInt(expectedBundleSize) + size * prices.schedule.feePerByte;
  const aggregation =
    op.aggregatorRefTime > 0n ? gasOf(op.aggregatorRefTime) + unmetered.group : 0n;
  const gas = unmetered.operation + size * unmetered.byte + aggregation;
  return divideUp(fee, prices.baseFee) + gas;
}

/** The chain's fee moves slowly, and an operation pays only the fee of its block plus its tip. */
export function suggestFees(baseFee: bigint): Fees {
  const maxPriorityFeePerGas = divideUp(baseFee, 100n);
  return {
    maxFeePerGas: baseFee + divideUp(baseFee, 10n) + maxPriorityFeePerGas,
    maxPriorityFeePerGas,
  };
}
