import type { Address } from '../base/address';
import { fromHex, type Hex } from '../base/bytes';
import { isMapping } from '../base/mapping';
import { minWeight, type Weight } from '../base/weight';
import { decodeExtrinsic, encodeRuntimeCall, type DecodedCall } from '../chain/extrinsic';
import { blockLimits } from '../chain/limits';
import type { RuntimeMetadata } from '../chain/metadata';
import { asFields, asInteger, asText, asWeight } from '../scale/value';

interface RequestBase {
  origin: Address;
  input: Uint8Array;
  value?: bigint | undefined;
  /** By default `defaultWeightLimit`. */
  weightLimit?: Weight | undefined;
  /** By default whatever the pallet allows. */
  storageDepositLimit?: bigint | undefined;
}

export interface CallRequest extends RequestBase {
  to: Address;
}

export interface InstantiateRequest extends RequestBase {
  /** Wasm to upload, or the hash of code that the chain has. */
  code: Uint8Array | Hex;
  salt: Uint8Array;
}

/** What pallet-contracts is asked to do, in a dry run or in an extrinsic. */
export type ContractRequest = CallRequest | InstantiateRequest;

/** A fifth of a block: room for a pairing check, while an endless loop ends in about a second. */
export const WEIGHT_CAP: Weight = { refTime: 300_000_000_000n, proofSize: 16n * 1024n * 1024n };

/** Room for the proof of the extrinsic itself, and of a call that wraps it. */
const DISPATCH_PROOF_SIZE = 64n * 1024n;
/** Room for the next block to send a contract down another path than its dry run took. */
const SPARE_PROOF_SIZE = 256n * 1024n;

export function defaultWeightLimit(metadata: RuntimeMetadata): Weight {
  const { refTime, proofSize } = blockLimits(metadata).maxExtrinsic;
  // The extrinsic's own weight comes on top of the limit.
  const most = { refTime: refTime / 2n, proofSize: proofSize - DISPATCH_PROOF_SIZE };
  return minWeight(WEIGHT_CAP, most);
}

/** Whether the default limit would take nearly all the proof of a block, as on a parachain. */
export function isProofScarce(metadata: RuntimeMetadata): boolean {
  return defaultWeightLimit(metadata).proofSize < WEIGHT_CAP.proofSize;
}

/** The limit to send a call with, given what its dry run required. */
export function fittedWeightLimit(metadata: RuntimeMetadata, required: Weight): Weight {
  const ample = defaultWeightLimit(metadata);
  if (!isProofScarce(metadata)) return ample;
  return minWeight(ample, { ...ample, proofSize: 2n * required.proofSize + SPARE_PROOF_SIZE });
}

/** The call of `Contracts` that makes the request. */
export function encodeRequest(metadata: RuntimeMetadata, request: ContractRequest): Uint8Array {
  const { input, value = 0n, weightLimit = defaultWeightLimit(metadata) } = request;
  const weight = [weightLimit.refTime, weightLimit.proofSize];
  const limits = [weight, request.storageDepositLimit ?? null];
  if ('to' in request) {
    return encodeRuntimeCall(metadata, 'Contracts.call', [request.to, value, ...limits, input]);
  }
  const name = typeof request.code === 'string' ? 'instantiate' : 'instantiate_with_code';
  const args = [value, ...limits, request.code, input, request.salt];
  return encodeRuntimeCall(metadata, `Contracts.${name}`, args);
}

/** The request that an extrinsic makes, unless it is something other than a plain contract call. */
export function requestOf(
  metadata: RuntimeMetadata,
  extrinsic: Uint8Array,
): ContractRequest | undefined {
  const { signer, ...call } = decodeExtrinsic(metadata, extrinsic);
  return signer === undefined ? undefined : requestIn(signer, call);
}

/** The same for a call of the runtime, however it is dispatched. */
export function requestIn(
  origin: Address,
  { pallet, call, args }: DecodedCall,
): ContractRequest | undefined {
  const known = ['call', 'instantiate', 'instantiate_with_code'].includes(call);
  if (pallet !== 'Contracts' || !known) return undefined;

  const { dest, code, code_hash: codeHash, salt, ...rest } = asFields(args);
  const deposit = rest.storage_deposit_limit;
  const base = {
    origin,
    input: fromHex(asText(rest.data)),
    value: asInteger(rest.value),
    weightLimit: asWeight(rest.gas_limit),
    storageDepositLimit: deposit === null ? undefined : asInteger(deposit),
  };
  if (call === 'call') return { ...base, to: asText(isMapping(dest) ? dest.Id : dest) };
  return {
    ...base,
    code: code === undefined ? (asText(codeHash) as Hex) : fromHex(asText(code)),
    salt: fromHex(asText(salt)),
  };
}
