import type { Address } from '../base/address';
import { concat, NO_BYTES, type Hex } from '../base/bytes';
import { EnvironmentError } from '../base/errors';
import { blake2_256 } from '../base/hash';
import type { KeyPair } from '../base/keys';
import { isMapping } from '../base/mapping';
import { read } from '../scale/decode';
import { encode, encodeArguments } from '../scale/encode';
import { withLength } from '../scale/primitives';
import { DecodeError, ScaleReader } from '../scale/reader';
import type { AddressBook, Type, Value } from '../scale/types';
import { asVariant } from '../scale/value';
import type { RuntimeMetadata } from './metadata';

const SIGNED = 0x80;
/** Version 5 has transactions that leave it to an extension to say who sends them. */
const GENERAL = 0x40;
const FORMAT_VERSION = 4;
/** A longer payload is signed by its hash. */
const MAX_SIGNED_BYTES = 256;

/** Encodes `pallet.call` with arguments by position or by name. */
export function encodeRuntimeCall(
  metadata: RuntimeMetadata,
  name: string,
  args?: unknown,
  book?: AddressBook,
): Uint8Array {
  const { palletIndex, index, payload } = metadata.call(name);
  const type: Type = payload.kind === 'unit' ? { kind: 'fields', fields: [] } : payload;
  return concat(Uint8Array.of(palletIndex, index), encodeArguments(type, args, book));
}

/** Wraps an encoded call in `Sudo.sudo`. */
export function asSudo(metadata: RuntimeMetadata, call: Uint8Array): Uint8Array {
  const { palletIndex, index } = metadata.call('Sudo.sudo');
  return concat(Uint8Array.of(palletIndex, index), call);
}

/** What asks for nothing: an immortal era, no tip, no asset, a disabled check. */
function neutralValue(type: Type, extension: string): Value {
  if (type.kind === 'unit' || type.kind === 'option') return null;
  if (type.kind === 'integer') return 0n;
  if (type.kind === 'fields') return type.fields.map((each) => neutralValue(each.type, extension));
  const first = type.kind === 'enum' ? type.variants[0] : undefined;
  if (first?.payload.kind === 'unit') return first.name;
  throw new EnvironmentError(`Cannot sign for the runtime's extension ${extension}`);
}

export interface SignExtrinsicOptions {
  metadata: RuntimeMetadata;
  genesisHash: Hex;
  signer: KeyPair;
  nonce: bigint;
  call: Uint8Array;
}

/** An immortal signed extrinsic without a tip, with its length prefix. */
export function signExtrinsic(options: SignExtrinsicOptions): Uint8Array {
  const { metadata, genesisHash, signer, nonce, call } = options;
  const { address, signature, extensions } = metadata.extrinsic;
  const known: Record<string, { explicit?: unknown; implicit?: unknown }> = {
    CheckNonce: { explicit: nonce },
    CheckSpecVersion: { implicit: metadata.version.specVersion },
    CheckTxVersion: { implicit: metadata.version.transactionVersion },
    CheckGenesis: { implicit: genesisHash },
    CheckMortality: { implicit: genesisHash },
  };
  const encodeAll = (part: 'explicit' | 'implicit'): Uint8Array[] =>
    extensions.map(({ name, [part]: type }) =>
      type.kind === 'unit'
        ? NO_BYTES
        : encode(type, known[name]?.[part] ?? neutralValue(type, name)),
    );

  const explicit = encodeAll('explicit');
  const payload = concat(call, ...explicit, ...encodeAll('implicit'));
  const signed = signer.sign(payload.length > MAX_SIGNED_BYTES ? blake2_256(payload) : payload);
  return withLength(
    concat(
      Uint8Array.of(SIGNED | FORMAT_VERSION),
      encode(address, signer.address),
      encode(signature, { [signer.scheme]: signed }),
      ...explicit,
      call,
    ),
  );
}

export interface DecodedCall {
  pallet: string;
  call: string;
  /** By name. */
  args: Value;
}

function readCall(metadata: RuntimeMetadata, reader: ScaleReader): DecodedCall {
  const { name: pallet, payload } = asVariant(read(metadata.extrinsic.call, reader));
  const { name: call, payload: args } = asVariant(payload);
  return { pallet, call, args };
}

export function decodeCall(metadata: RuntimeMetadata, bytes: Uint8Array): DecodedCall {
  return readCall(metadata, new ScaleReader(bytes));
}

export interface DecodedExtrinsic extends DecodedCall {
  /** Absent for an inherent, and for a transaction that no account sends. */
  signer: Address | undefined;
  nonce: bigint | undefined;
}

function accountIn(address: Value | undefined): Address | undefined {
  const id = isMapping(address) ? address.Id : address;
  return typeof id === 'string' ? id : undefined;
}

/** Reads versions 4 and 5. Throws `DecodeError` for bytes that are no extrinsic of this runtime. */
export function decodeExtrinsic(metadata: RuntimeMetadata, bytes: Uint8Array): DecodedExtrinsic {
  const types = metadata.extrinsic;
  const reader = new ScaleReader(new ScaleReader(bytes).prefixed());
  let signer: Address | undefined;
  let nonce: bigint | undefined;
  const kind = reader.byte();
  if (kind & SIGNED) {
    signer = accountIn(read(types.address, reader));
    read(types.signature, reader);
  } else if (kind & GENERAL) {
    const version = reader.byte();
    if (version !== 0) throw new DecodeError(`Expected extensions of version 0, found ${version}`);
  }
  for (const { name, explicit } of kind & (SIGNED | GENERAL) ? types.extensions : []) {
    const value = read(explicit, reader);
    if (name === 'CheckNonce' && typeof value === 'bigint') nonce = value;
    if (name === 'VerifyMultiSignature' && isMapping(value) && isMapping(value.Signed)) {
      signer ??= accountIn(value.Signed.account);
    }
  }
  return { signer, nonce, ...readCall(metadata, reader) };
}
