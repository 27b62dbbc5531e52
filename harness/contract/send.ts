import type { Address } from '../base/address';
import { NO_BYTES } from '../base/bytes';
import type { KeyPair } from '../base/keys';
import { lazy } from '../base/lazy';
import { addWeights, minWeight, type Weight } from '../base/weight';
import { balanceOf } from '../chain/accounts';
import type { Chain, ChainState } from '../chain/chain';
import { isEvent } from '../chain/events';
import { encodeRuntimeCall } from '../chain/extrinsic';
import { transact, type TransactionReceipt, type TrialCheck } from '../chain/transact';
import { asText } from '../scale/value';
import type { Artifact } from './artifact';
import { hasCode } from './contract-state';
import { dryRun, type ContractResult } from './dry-run';
import { defaultLimitFee } from './prices';
import {
  defaultWeightLimit,
  encodeRequest,
  fittedWeightLimit,
  isProofScarce,
  type CallRequest,
  type ContractRequest,
  type InstantiateRequest,
} from './request';

export interface MinedCall {
  receipt: TransactionReceipt;
  /** As it was sent, with its weight limit filled in. */
  request: ContractRequest;
  /**
   * A block holds no return value, revert reason or gas figure. They come from running the call
   * again on the state it met, which the first use of this does.
   */
  result(): Promise<ContractResult>;
}

export interface Deployment extends MinedCall {
  /** `undefined` if the instantiation failed. */
  address: Address | undefined;
}

export type DeployOptions = Omit<InstantiateRequest, 'origin' | 'code' | 'salt'> & {
  artifact: Artifact;
  salt?: Uint8Array | undefined;
};

/** A balance of this many times the limit's ref_time covers its fee on any usual chain. */
const AMPLE_FUNDS = 100n;

/**
 * Unused weight is refunded, and an estimate goes wrong when the next block's time or number sends
 * the contract down another path. So only a signer who could not advance the fee for the default
 * limit gets an estimate. Where proof is scarce, every call gets one of its proof size.
 */
async function chooseWeightLimit(state: ChainState, request: ContractRequest): Promise<Weight> {
  const { metadata } = state;
  const ample = defaultWeightLimit(metadata);
  const spare = (await balanceOf(state, request.origin)) - (request.value ?? 0n);
  const isRich =
    spare >= AMPLE_FUNDS * ample.refTime && spare >= 10n * (await defaultLimitFee(state));
  if (isRich && !isProofScarce(metadata)) return ample;
  const { gasRequired, error } = await dryRun(state, request);
  if (!isRich) return minWeight(ample, addWeights(gasRequired, gasRequired));
  // A call that fails must not seem to do so for a limit that we chose.
  return error ? ample : fittedWeightLimit(metadata, gasRequired);
}

async function send(
  chain: Chain,
  signer: KeyPair,
  unlimited: ContractRequest,
  check?: TrialCheck,
): Promise<MinedCall> {
  const state = await chain.state();
  const weightLimit = unlimited.weightLimit ?? (await chooseWeightLimit(state, unlimited));
  const request = { ...unlimited, weightLimit };
  const receipt = await transact(chain, signer, encodeRequest(state.metadata, request), check);
  const result = lazy(async () => {
    const replayed = await dryRun(await chain.sandbox({ dispatchOf: receipt.ref }), request);
    // The block has the last word on whether the call failed.
    const reverted = receipt.error?.name === 'Contracts.ContractReverted';
    return { ...replayed, reverted, error: reverted ? undefined : receipt.error };
  });
  return { receipt, request, result };
}

/** Mines a call. One that reverts or traps is mined too, and its result says so. */
export function sendCall(
  chain: Chain,
  signer: KeyPair,
  call: Omit<CallRequest, 'origin'>,
  check?: TrialCheck,
): Promise<MinedCall> {
  return send(chain, signer, { ...call, origin: signer.address }, check);
}

/** Mines an instantiation, with the code if the chain does not have it yet. */
export async function deployContract(
  chain: Chain,
  signer: KeyPair,
  { artifact, salt = NO_BYTES, ...rest }: DeployOptions,
): Promise<Deployment> {
  const code = (await hasCode(await chain.state(), artifact.codeHash))
    ? artifact.codeHash
    : artifact.code;
  const mined = await send(chain, signer, { ...rest, origin: signer.address, code, salt });
  // A constructor may instantiate others; its own event comes last.
  const event = mined.receipt.events.findLast((each) => isEvent(each, 'Contracts', 'Instantiated'));
  return { ...mined, address: event && asText(event.fields.contract) };
}

/** Uploads an artifact's code. `undefined` if the chain already had it. */
export async function uploadCode(
  chain: Chain,
  signer: KeyPair,
  artifact: Artifact,
): Promise<TransactionReceipt | undefined> {
  const state = await chain.state();
  if (await hasCode(state, artifact.codeHash)) return undefined;
  const args = [artifact.code, null, 'Enforced'];
  return transact(chain, signer, encodeRuntimeCall(state.metadata, 'Contracts.upload_code', args));
}
