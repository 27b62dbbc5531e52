import { randomBytes } from 'node:crypto';

// The protocol between a probed contract and its observer. A signal starts an exchange.
//
// The contract hashes a header with blake2-256. The observer knows it by its secret, and answers
// in place of the hash: it may ask for a piece of memory, which the contract hashes next, and so on.
// The secret is only in the probe's code, which a contract cannot read, and the memory that an
// exchange uses is put back before the contract runs again.

export const SECRET: Uint8Array = new Uint8Array(randomBytes(16));

/** Byte offsets in a header. Each argument takes 8 bytes. */
export const HEADER = { secret: 0, gasLeft: 16, site: 24, pages: 28, args: 32 } as const;

/** Byte offsets in a reply. */
export const REPLY = { flags: 0, writeAt: 4, readAt: 8, readLength: 12, writeValue: 16 } as const;
const REPLY_LENGTH = 32;
export const FLAG = { read: 1, write: 2, trap: 4, calibrate: 8 } as const;

export const SITE = {
  /** The first thing that a frame does. */
  enter: 0,
  /** The contract's own code is next. The arguments hold its address and the value it was sent. */
  ready: 1,
  /** The entry point returned without `seal_return`. */
  exit: 2,
  /** An `unreachable` is next. Only coverage builds send this. */
  panic: 3,
  /** A reading of the gas meter, for calibration. */
  tick: 4,
  /** Then two for each wrapped import: before it with its arguments, and after with its result. */
  firstImport: 5,
} as const;

const PAGE_SIZE = 65_536;

export interface Signal {
  site: number;
  /** The shadow's real ref_time left, overhead and all. */
  gasLeft: number;
  memorySize: number;
  args: DataView;
  /** What the exchange has asked for so far. */
  reads: number;
  bytesRead: number;
}

/** `undefined` for anything else that is hashed. */
export function parseSignal(data: Uint8Array): Signal | undefined {
  if (data.length < HEADER.args || SECRET.some((byte, index) => data[index] !== byte)) {
    return undefined;
  }
  const { buffer } = new Uint8Array(data);
  const view = new DataView(buffer);
  return {
    site: view.getUint32(HEADER.site, true),
    gasLeft: Number(view.getBigUint64(HEADER.gasLeft, true)),
    memorySize: view.getUint32(HEADER.pages, true) * PAGE_SIZE,
    args: new DataView(buffer, HEADER.args),
    reads: 0,
    bytesRead: 0,
  };
}

/** Asks for memory. Eight bytes may be written first. */
export interface MemoryRequest {
  at: number;
  length: number;
  write?: { at: number; bytes: Uint8Array };
}

/** What the contract is to do when an exchange ends. */
export type Directive = 'proceed' | 'trap' | 'calibrate';

/** The observer's side of an exchange: it yields requests, and is resumed with the bytes. */
export type Exchange<Result = Directive> = Generator<MemoryRequest, Result, Uint8Array>;

export function encodeReply(content: MemoryRequest | Directive): Uint8Array {
  const reply = new Uint8Array(REPLY_LENGTH);
  if (typeof content === 'string') {
    reply[REPLY.flags] = content === 'proceed' ? 0 : FLAG[content];
    return reply;
  }
  const view = new DataView(reply.buffer);
  reply[REPLY.flags] = FLAG.read | (content.write ? FLAG.write : 0);
  view.setUint32(REPLY.readAt, content.at, true);
  view.setUint32(REPLY.readLength, content.length, true);
  if (content.write) {
    view.setUint32(REPLY.writeAt, content.write.at, true);
    reply.set(content.write.bytes, REPLY.writeValue);
  }
  return reply;
}

/** Overwrites memory that is known to be within bounds. */
export function* writeMemory(at: number, bytes: Uint8Array): Exchange<void> {
  for (let done = 0; done < bytes.length; done += 8) {
    const part = bytes.subarray(done, done + 8);
    // A short part ends its word, so that the word stays within bounds.
    const start = Math.max(0, at + done + part.length - 8);
    const word = part.length === 8 ? part : yield { at: start, length: 8 };
    word.set(part, at + done - start);
    yield { at: 0, length: 0, write: { at: start, bytes: word } };
  }
}

/** The side of an exchange that asks for nothing. */
export function* answer(directive: Directive): Exchange {
  yield* [];
  return directive;
}
