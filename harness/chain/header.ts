import { concat, fromHex, toHex, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { encodeCompact } from '../scale/primitives';
import { ScaleReader } from '../scale/reader';

/** A block header, with its fields named as in the node's RPC. */
export interface Header {
  parentHash: Hex;
  number: number;
  stateRoot: Hex;
  extrinsicsRoot: Hex;
  /** Encoded digest items. */
  logs: Hex[];
}

export const ZERO_HASH: Hex = toHex(new Uint8Array(32));

export const DIGEST_KIND = { other: 0, seal: 5, preRuntime: 6, environmentUpdated: 8 } as const;

export function encodeHeader(header: Header): Uint8Array {
  return concat(
    fromHex(header.parentHash),
    encodeCompact(header.number),
    fromHex(header.stateRoot),
    fromHex(header.extrinsicsRoot),
    encodeCompact(header.logs.length),
    ...header.logs.map(fromHex),
  );
}

export function decodeHeader(bytes: Uint8Array): Header {
  const reader = new ScaleReader(bytes);
  const parentHash = toHex(reader.bytes(32));
  const number = reader.length();
  const stateRoot = toHex(reader.bytes(32));
  const extrinsicsRoot = toHex(reader.bytes(32));
  const logs: Hex[] = [];
  for (let count = reader.length(); count > 0; count--) {
    const start = reader.offset;
    const kind = reader.byte();
    if (kind !== DIGEST_KIND.environmentUpdated) {
      if (kind !== DIGEST_KIND.other) reader.bytes(4); // The consensus engine's id.
      reader.prefixed();
    }
    logs.push(toHex(bytes.subarray(start, reader.offset)));
  }
  return { parentHash, number, stateRoot, extrinsicsRoot, logs };
}

/** The hash of an encoded header or extrinsic. */
export function hashOf(encoded: Uint8Array): Hex {
  return toHex(blake2_256(encoded));
}
