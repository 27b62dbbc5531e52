// Why a call, a query or a deployment failed.

import { formatUnits } from '../../base/amount';
import { fitsWithin, type Weight } from '../../base/weight';
import { balanceOf, existentialDeposit, setBalance } from '../../chain/accounts';
import type { Sandbox } from '../../chain/chain';
import { blockLimits } from '../../chain/limits';
import { codeHashAt } from '../../contract/contract-state';
import { dryRun, type ContractResult } from '../../contract/dry-run';
import { palletAdvice } from '../../contract/pallet-errors';
import { boundlessDeposit } from '../../contract/prices';
import { defaultWeightLimit, type ContractRequest } from '../../contract/request';
import type { Frame } from '../../trace/frame';
import type { Callee } from '../callee';
import type { DevnetContext } from '../context';
import type { Names } from '../names';
import type { Outcome } from '../outcome';
import type { Cause } from './cause';
import { trapCause } from './frames';
import { feeCause, transferCause } from './funds';
import { bufferCause, noContractCause, otherCodeCause, unpayableCause } from './input';

export interface FailedRequest {
  readonly callee: Callee;
  readonly request: ContractRequest;
  readonly result: ContractResult;
  /** A copy of the state that it met. */
  before(): Promise<Sandbox>;
}

interface Search extends FailedRequest {
  frames(): Promise<Frame[]>;
}

const DIMENSIONS = ['refTime', 'proofSize'] as const;

/** A run with the default limit shows what a lower one lacked. */
async function weightCause({ request, result, before, frames }: Search): Promise<Cause> {
  const state = await before();
  const ample = defaultWeightLimit(state.metadata);
  const limit = request.weightLimit ?? ample;
  const larger = (key: keyof Weight): bigint => (limit[key] > ample[key] ? limit[key] : ample[key]);
  const weightLimit = { refTime: larger('refTime'), proofSize: larger('proofSize') };
  const rerun = fitsWithin(ample, limit)
    ? result
    : await dryRun(state, { ...request, weightLimit });
  const short = DIMENSIONS.filter((key) => rerun.gasRequired[key] > limit[key]);
  if (rerun.error?.name !== 'Contracts.OutOfGas' && short.length > 0) {
    const lacks = (key: keyof Weight): string =>
      `${key}: it needs ${rerun.gasRequired[key]}, and the limit is ${limit[key]}`;
    return {
      fact: `It ran out of ${short.map(lacks).join('; and of ')}`,
      hint: `Raise ${short.map((key) => `limits.${key}`).join(' and ')}, or leave "limits" out.`,
    };
  }
  const exhausted = (await frames())[0]?.exhausted;
  return {
    fact: exhausted && `It ran out of ${exhausted}, of which the limit is ${limit[exhausted]}`,
    hint: 'It may loop without end. If not, raise "limits".',
  };
}

/** A run by a rich caller shows the deposit. The pallet takes a poor caller's funds for a limit. */
async function depositCause(
  names: Names,
  { request, before }: FailedRequest,
): Promise<Cause | undefined> {
  const state = await before();
  const { origin, value = 0n, storageDepositLimit: limit } = request;
  const [caller, balance] = [names.nameOf(origin), await balanceOf(state, origin)];
  const ample = boundlessDeposit(state.metadata);
  await setBalance(state, origin, balance + 2n * ample);
  // A poor caller's weight limit was estimated from a run that failed early.
  const unlimited = { ...request, weightLimit: undefined, storageDepositLimit: ample };
  const rerun = await dryRun(state, unlimited);
  if (rerun.error) return undefined;
  const needs = `needs a storage deposit of ${formatUnits(rerun.storageDeposit)}`;
  if (limit !== undefined && rerun.storageDeposit > limit) {
    return {
      fact: `It ${needs}, and the limit is ${formatUnits(limit)}`,
      hint: 'Raise limits.storageDeposit, or leave it out.',
    };
  }
  const spare = balance - value - existentialDeposit(state.metadata);
  const [wanted, what] =
    limit !== undefined && limit > spare
      ? [limit, `must be able to pay the whole storage deposit limit of ${formatUnits(limit)}`]
      : [rerun.storageDeposit, needs];
  if (wanted <= spare) {
    return {
      fact: `It ${needs}, which is more than the runtime allows by default`,
      hint: 'Set limits.storageDeposit.',
    };
  }
  return {
    fact: `${caller} lacks funds: it ${what}, and can spare ${formatUnits(spare > 0n ? spare : 0n)}${limit === undefined ? '. No limit was set' : ''}`,
    hint: `Give ${caller} at least ${formatUnits(wanted - spare)} more, and something for fees.`,
  };
}

async function codeCause(names: Names, failed: FailedRequest): Promise<Cause | undefined> {
  const { callee, request, before } = failed;
  if (!('to' in request)) return undefined;
  return otherCodeCause(names, callee, request.to, await codeHashAt(await before(), request.to));
}

async function errorCause(names: Names, failed: Search): Promise<Cause | undefined> {
  const { callee, request, result, before, frames } = failed;
  const { origin: from, input, value = 0n } = request;
  const to = 'to' in request ? request.to : undefined;
  switch (result.error?.name) {
    case 'Contracts.OutOfGas':
      return weightCause(failed);
    case 'Contracts.StorageDepositLimitExhausted':
    case 'Contracts.StorageDepositNotEnoughFunds':
      return depositCause(names, failed);
    case 'Contracts.TransferFailed':
      return transferCause(names, await before(), { from, to, value });
    case 'Contracts.ContractNotFound':
      return to === undefined ? undefined : noContractCause(names, to);
    case 'Contracts.OutputBufferTooSmall':
      return bufferCause(callee.abi, input);
    case 'Contracts.ContractTrapped': {
      const unpayable = unpayableCause(callee.message, value);
      const [root] = unpayable ? [] : await frames();
      const cause = unpayable ?? (root && (await trapCause(names, await before(), root)));
      return cause ?? codeCause(names, failed);
    }
    default:
      return undefined;
  }
}

/** The cause of a request's ending. Finding it may take more runs, which only a failure pays for. */
export async function requestCause(
  { names, tracing }: DevnetContext,
  ending: Pick<Outcome, 'status' | 'error' | 'reason'>,
  failed: FailedRequest,
): Promise<Cause | undefined> {
  const { error } = failed.result;
  if (!error) {
    const isUnread =
      ending.status === 'reverted' && (ending.error ?? 'CouldNotReadInput') === 'CouldNotReadInput';
    const isMisread = ending.status === 'succeeded' && ending.reason !== undefined;
    return isUnread || isMisread ? codeCause(names, failed) : undefined;
  }
  const frames = async (): Promise<Frame[]> =>
    tracing.replayed({ request: failed.request, sandbox: await failed.before() });
  const cause = await errorCause(names, { ...failed, frames });
  if (cause || ending.status === 'trapped') return cause;
  return { hint: palletAdvice((await failed.before()).metadata, error.name) };
}

/** For a request that the chain refused as an extrinsic. */
export async function refusalCause(
  { chain, names }: DevnetContext,
  { dispatchError }: Outcome,
  { origin, weightLimit: limit }: Pick<ContractRequest, 'origin' | 'weightLimit'>,
): Promise<Cause | undefined> {
  if (dispatchError === 'InvalidTransaction.Payment') {
    return feeCause(names, await chain.state(), origin);
  }
  if (dispatchError !== 'InvalidTransaction.ExhaustsResources' || !limit) return undefined;
  const most = blockLimits((await chain.state()).metadata).maxExtrinsic;
  // The extrinsic's own weight comes on top, so a limit just below the most is too much as well.
  const key = DIMENSIONS.find((each) => limit[each] > (most[each] * 9n) / 10n);
  if (!key) return undefined;
  return {
    fact: `Its ${key} limit is ${limit[key]}, and one extrinsic may have ${most[key]}, its own overhead included`,
    hint: `Lower limits.${key}, or leave it out.`,
  };
}
