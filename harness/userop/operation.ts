import { Bytes, Option, Struct, enhanceCodec, u128, u64, type Codec } from 'scale-ts';
import type { Address } from '../base/address';
import { NO_BYTES, concat, fromHex, fromText, toHex, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import type { Weight } from '../base/weight';
import { address, bytes, hash } from './codecs';

/** What the contract that is called in one phase may use. Zero means nothing, not "no limit". */
export interface Limits extends Weight {
  /** No contract can measure deposits, so a phase that takes effect is charged all of this. */
  readonly storageDeposit: bigint;
}

export const NO_LIMITS: Limits = { refTime: 0n, proofSize: 0n, storageDeposit: 0n };

/** The `factory…` and `paymaster…` fields count only when that address is set. */
export interface UserOperation {
  readonly sender: Address;
  /** A 192-bit key above a 64-bit sequence. */
  readonly nonce: bigint;
  readonly factory?: Address | undefined;
  readonly factoryData: Uint8Array;
  readonly factoryGasLimit: Limits;
  /** The input of the call to the sender. When empty, no call is made. */
  readonly callData: Uint8Array;
  /** Its `storageDeposit` also pays for the entries that the EntryPoint creates for the sender. */
  readonly verificationGasLimit: Limits;
  readonly callGasLimit: Limits;
  readonly preVerificationGas: bigint;
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
  readonly paymaster?: Address | undefined;
  readonly paymasterData: Uint8Array;
  readonly paymasterVerificationGasLimit: Limits;
  readonly paymasterPostOpGasLimit: Limits;
  readonly signature: Uint8Array;
}

/** What a hash is bound to. */
export interface Domain {
  readonly entryPoint: Address;
  /** 32 bytes, given to the EntryPoint when it was deployed: by convention the genesis hash. */
  readonly chainId: Hex;
}

/** An operation in which every field that is not given is zero or empty. */
export function userOperation(fields: Partial<UserOperation> & { sender: Address }): UserOperation {
  return {
    nonce: 0n,
    factoryData: NO_BYTES,
    factoryGasLimit: NO_LIMITS,
    callData: NO_BYTES,
    verificationGasLimit: NO_LIMITS,
    callGasLimit: NO_LIMITS,
    preVerificationGas: 0n,
    maxFeePerGas: 0n,
    maxPriorityFeePerGas: 0n,
    paymasterData: NO_BYTES,
    paymasterVerificationGasLimit: NO_LIMITS,
    paymasterPostOpGasLimit: NO_LIMITS,
    signature: NO_BYTES,
    ...fields,
  };
}

export function packNonce(key: bigint, sequence: bigint): bigint {
  return (key << 64n) | sequence;
}

export function unpackNonce(nonce: bigint): { key: bigint; sequence: bigint } {
  return { key: nonce >> 64n, sequence: BigInt.asUintN(64, nonce) };
}

export const nonceKeyCodec: Codec<bigint> = enhanceCodec(
  Bytes(24),
  (key: bigint) => fromHex(key.toString(16).padStart(48, '0')),
  (key) => BigInt(toHex(key)),
);

export const nonceCodec: Codec<bigint> = enhanceCodec(
  Struct({ key: nonceKeyCodec, sequence: u64 }),
  unpackNonce,
  ({ key, sequence }) => packNonce(key, sequence),
);

export const limitsCodec: Codec<Limits> = Struct({
  refTime: u64,
  proofSize: u64,
  storageDeposit: u128,
});

const intentFields = {
  sender: address,
  nonce: nonceCodec,
  deployment: Option(
    Struct({ factory: address, factoryData: bytes, factoryGasLimit: limitsCodec }),
  ),
  callData: bytes,
  verificationGasLimit: limitsCodec,
  callGasLimit: limitsCodec,
  preVerificationGas: u64,
  maxFeePerGas: u128,
  maxPriorityFeePerGas: u128,
};
const sponsorship = Option(
  Struct({
    paymaster: address,
    paymasterData: bytes,
    paymasterVerificationGasLimit: limitsCodec,
    paymasterPostOpGasLimit: limitsCodec,
  }),
);
const intent = Struct(intentFields);
const unsigned = Struct({ ...intentFields, sponsorship });
const signed = Struct({ ...intentFields, sponsorship, signature: bytes });

/** The encoding keeps each optional address together with its fields. */
function nest(op: UserOperation): ReturnType<typeof signed.dec> {
  const { factory, paymaster } = op;
  return {
    ...op,
    deployment: factory === undefined ? undefined : { ...op, factory },
    sponsorship: paymaster === undefined ? undefined : { ...op, paymaster },
  };
}

export const userOpCodec: Codec<UserOperation> = enhanceCodec(
  signed,
  nest,
  ({ deployment, sponsorship, ...rest }) =>
    userOperation({ ...rest, ...deployment, ...sponsorship }),
);

export function encodeUserOp(op: UserOperation): Uint8Array {
  return userOpCodec.enc(op);
}

/** The fields before the paymaster's, for a paymaster that builds a hash of its own. */
export function encodeIntent(op: UserOperation): Uint8Array {
  return intent.enc(nest(op));
}

/** A hash that holds for one purpose, on one chain and one EntryPoint. */
export function domainHash(tag: string, domain: Domain, ...parts: Uint8Array[]): Uint8Array {
  const { chainId, entryPoint } = domain;
  return blake2_256(concat(fromText(tag), hash.enc(chainId), address.enc(entryPoint), ...parts));
}

/** What the account signs: every field but the signature, the EntryPoint and the chain. */
export function userOpHash(op: UserOperation, domain: Domain): Hex {
  return toHex(domainHash('UserOperation/v1', domain, unsigned.enc(nest(op))));
}
