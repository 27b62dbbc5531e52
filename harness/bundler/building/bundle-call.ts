import type { Address } from '../../base/address';
import { NO_BYTES } from '../../base/bytes';
import { minWeight, type Weight } from '../../base/weight';
import { balanceOf } from '../../chain/accounts';
import type { ChainState } from '../../chain/chain';
import type { CallRequest } from '../../contract/request';
import { gasOf, maxStorageDeposit } from '../../protocol/cost';
import {
  encodeHandleAggregatedOps,
  encodeHandleOps,
  type OpGroup,
} from '../../protocol/entry-point';
import type { UserOperation } from '../../protocol/operation';
import { aggregate } from '../aggregator';
import type { Context } from '../context';
import { feeScheduleOf } from '../fees';
import { weightLimitOf, type Member } from './bundle-weight';

/**
 * The deposits that the operations declare, plus a spare amount. If the limit were used up, the
 * pallet would read the remaining zero as "no limit", and an excess would fail the whole extrinsic.
 */
export function depositLimitOf(
  ops: readonly UserOperation[],
  { config, ampleDeposit }: Context,
): bigint {
  const declared = ops.reduce((sum, op) => sum + maxStorageDeposit(op), 0n);
  return ampleDeposit + (declared < config.maxBundleDeposit ? declared : config.maxBundleDeposit);
}

/** The most storage deposit that one bundle may declare: the signer must be able to advance it. */
export async function maxBundleDeposit(
  state: ChainState,
  baseFee: bigint,
  context: Context,
): Promise<bigint> {
  const fee = gasOf((await maxBundleWeight(state, context)).refTime) * baseFee;
  const funds = (await balanceOf(state, context.signer.address)) - fee - 2n * context.ampleDeposit;
  return funds < context.config.maxBundleDeposit ? funds : context.config.maxBundleDeposit;
}

/** The most weight that one bundle may declare. */
export async function maxBundleWeight(state: ChainState, context: Context): Promise<Weight> {
  const { maxWeight } = await feeScheduleOf(state, context);
  return minWeight(maxWeight, { ...maxWeight, refTime: context.config.maxBundleRefTime });
}

/** Each run of neighbours with one aggregator, or with none, is a group. */
function runsOf(members: readonly Member[]): { aggregator?: Address; members: Member[] }[] {
  const runs: ReturnType<typeof runsOf> = [];
  for (const member of members) {
    const aggregator = member.validation.aggregation?.aggregator;
    const last = runs.at(-1);
    if (last && last.aggregator === aggregator) last.members.push(member);
    else runs.push({ aggregator, members: [member] });
  }
  return runs;
}

async function encodeBundle(
  state: ChainState,
  members: readonly Member[],
  context: Context,
): Promise<Uint8Array> {
  const ops = members.map(({ op }) => op);
  if (!members.some(({ validation }) => validation.aggregation)) {
    return encodeHandleOps(ops, context.beneficiary);
  }
  const groups: OpGroup[] = [];
  for (const { aggregator, members: run } of runsOf(members)) {
    const signed = run.map(({ op }) => op);
    groups.push({
      aggregator,
      signature: aggregator ? await aggregate(state, aggregator, signed, context) : NO_BYTES,
      ops: run.map(({ op, validation }) => ({
        ...op,
        signature: validation.aggregation?.signature ?? op.signature,
      })),
    });
  }
  return encodeHandleAggregatedOps(groups, context.beneficiary);
}

/**
 * The call that handles these operations, in this order.
 * Throws `RefusedError` if an aggregator will not sign for its group.
 */
export async function bundleCall(
  state: ChainState,
  members: readonly Member[],
  context: Context,
): Promise<CallRequest> {
  const { maxWeight, surplus } = await feeScheduleOf(state, context);
  return {
    origin: context.signer.address,
    to: context.domain.entryPoint,
    input: await encodeBundle(state, members, context),
    weightLimit: minWeight(weightLimitOf(members, surplus), maxWeight),
    storageDepositLimit: depositLimitOf(
      members.map(({ op }) => op),
      context,
    ),
  };
}
