// The form of a saved devnet that is still being written: a mark, a version, and then frames. The
// first frame is a whole saved devnet, and each later one holds what changed after the one before.
// A frame is a tag, a length and gzip, whose checksum tells a whole frame from a torn one.

import { gunzipSync, gzipSync } from 'node:zlib';
import { encodeInteger } from '../../scale/primitives';

const MARK = Buffer.from('aa-devnet journal\n');
const TAG = Buffer.from('\nframe');
const FRAME_HEAD = TAG.length + 4;
export const JOURNAL_VERSION = 1;

function framed(packed: Uint8Array): Buffer {
  return Buffer.concat([TAG, encodeInteger(packed.length, 4), packed]);
}

/** `saved` is a whole saved devnet, which is gzip already. */
export function startJournal(saved: Uint8Array): Buffer {
  return Buffer.concat([MARK, encodeInteger(JOURNAL_VERSION, 4), framed(saved)]);
}

export function journalFrame(body: Uint8Array): Buffer {
  return framed(gzipSync(body, { level: 1 }));
}

/** `undefined` if this is no journal. */
export function journalVersion(bytes: Buffer): number | undefined {
  const isJournal = bytes.length >= MARK.length + 4 && bytes.subarray(0, MARK.length).equals(MARK);
  return isJournal ? bytes.readUInt32LE(MARK.length) : undefined;
}

function frameAt(
  bytes: Buffer,
  start: number,
  maxBytes: number,
): { body: Uint8Array; end: number } | undefined {
  try {
    const end = start + FRAME_HEAD + bytes.readUInt32LE(start + TAG.length);
    if (end > bytes.length || !bytes.subarray(start, start + TAG.length).equals(TAG)) return;
    const packed = bytes.subarray(start + FRAME_HEAD, end);
    return { body: new Uint8Array(gunzipSync(packed, { maxOutputLength: maxBytes })), end };
  } catch {
    return undefined;
  }
}

/** The frames, unpacked. A torn end is left out; a broken frame before a whole one is an error. */
export function readJournal(bytes: Buffer, maxBytes: number): Uint8Array[] {
  const bodies: Uint8Array[] = [];
  let [position, room] = [MARK.length + 4, maxBytes];
  for (let frame; (frame = frameAt(bytes, position, room)); position = frame.end) {
    bodies.push(frame.body);
    room -= frame.body.length;
  }
  const broken = new RangeError(`the part at byte ${position} cannot be read`);
  if (bodies.length === 0) throw broken;
  for (let next = bytes.indexOf(TAG, position); next >= 0; next = bytes.indexOf(TAG, next + 1)) {
    if (frameAt(bytes, next, maxBytes)) throw broken;
  }
  return bodies;
}
