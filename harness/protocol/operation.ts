import { Bytes, Option, Struct, Tuple, enhanceCodec, type Codec, type CodecType } from 'scale-ts';
import type { Address } from '../base/address';
import { NO_BYTES, concat, fromText, toHex, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import type { Weight } from '../base/weight';
import { encodeInteger } from '../scale/primitives';
import { address, bytes, hash, u128, u64 } from './codecs';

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

const BLANK: Omit<UserOperation, 'sender'> = {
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
};

/**
 * An operation in which every field that is not given is zero or empty.
 *
 *     const draft = userOperation({ sender, nonce, callData });
 */
export function userOperation(fields: Partial<UserOperation> & { sender: Address }): UserOperation {
  return { ...BLANK, ...givenFields(fields), sender: fields.sender };
}

/** Without those that are `undefined`, which a spread would lay over others. */
export function givenFields(fields: Partial<UserOperation>): Partial<UserOperation> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

export function packNonce(key: bigint, sequence: bigint): bigint {
  return (key << 64n) | sequence;
}

export function unpackNonce(nonce: bigint): { key: bigint; sequence: bigint } {
  return { key: nonce >> 64n, sequence: BigInt.asUintN(64, nonce) };
}

export const nonceKeyCodec: Codec<bigint> = enhanceCodec(
  Bytes(24),
  (key: bigint) => encodeInteger(key, 24).reverse(),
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

/** An `Option` of an address with the fields that go with it, all of which lie in the operation. */
function optionalPart<Part>(
  part: Codec<Part>,
  role: 'factory' | 'paymaster',
): Codec<Partial<UserOperation>> {
  return enhanceCodec(
    Option(part),
    (op: Partial<UserOperation>) => (op[role] === undefined ? undefined : (op as Part)),
    (fields) => fields ?? {},
  );
}

const head = Struct({ sender: address, nonce: nonceCodec });
const deployment = optionalPart(
  Struct({ factory: address, factoryData: bytes, factoryGasLimit: limitsCodec }),
  'factory',
);
const terms = Struct({
  callData: bytes,
  verificationGasLimit: limitsCodec,
  callGasLimit: limitsCodec,
  preVerificationGas: u64,
  maxFeePerGas: u128,
  maxPriorityFeePerGas: u128,
});
const sponsorship = optionalPart(
  Struct({
    paymaster: address,
    paymasterData: bytes,
    paymasterVerificationGasLimit: limitsCodec,
    paymasterPostOpGasLimit: limitsCodec,
  }),
  'paymaster',
);

const parts = Tuple(head, deployment, terms, sponsorship, bytes);

export const userOpCodec: Codec<UserOperation> = enhanceCodec(
  parts,
  (op: UserOperation): CodecType<typeof parts> => [op, op, op, op, op.signature],
  ([first, factory, middle, paymaster, signature]) =>
    userOperation({ ...first, ...factory, ...middle, ...paymaster, signature }),
);

export function encodeUserOp(op: UserOperation): Uint8Array {
  return userOpCodec.enc(op);
}

/** The fields before the paymaster's, for a paymaster that builds a hash of its own. */
export function encodeIntent(op: UserOperation): Uint8Array {
  return concat(head.enc(op), deployment.enc(op), terms.enc(op));
}

/** A hash that holds for one purpose, on one chain and one EntryPoint. */
export function domainHash(tag: string, domain: Domain, ...parts: Uint8Array[]): Uint8Array {
  const { chainId, entryPoint } = domain;
  return blake2_256(concat(fromText(tag), hash.enc(chainId), address.enc(entryPoint), ...parts));
}

/**
 * What the account signs: every field but the signature, the EntryPoint and the chain.
 *
 *     const hash = userOpHash(op, await bundler.domain());
 */
export function userOpHash(op: UserOperation, domain: Domain): Hex {
  return toHex(domainHash('UserOperation/v1', domain, encodeIntent(op), sponsorship.enc(op)));
}
