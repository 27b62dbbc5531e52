import type { Code } from '../../wasm/binary';
import { body, op } from '../../wasm/instructions';
import { I32, type Signature } from '../../wasm/module';
import type { HostFunction } from './host-functions';
import { FLAG, HEADER, REPLY, SECRET, SITE } from './signal';

// The Wasm that a probe adds. The interpreter charges for a function's instructions as it starts,
// but for those of an `if` or a `loop` when it gets there. So this code skips by `br_if`, and a
// function costs the same in a dry call, which is how its cost is measured.

/** The indices that the probe's functions and globals have in one module. */
export interface ProbeIndices {
  imports: { hash: number; gasLeft: number; address: number; value: number };
  signal: number;
  marker: number;
  prepare: number;
  calibrate: number;
  /** A copy of an entry point. Calibration calls it to measure what a first call costs. */
  unusedEntry: number;
  globals: { dry: number; flags: number; firstArgument: number };
  argumentCount: number;
}

/** An address, and a balance of up to 16 bytes. */
export const IDENTITY_WORDS = 6;

const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** The probe borrows the first words of memory, and keeps their content in locals meanwhile. */
const save = (words: number, local: number): Code =>
  times(words, (word) => [op.load64(word * 8), op.setLocal(local + word)]);
const restore = (words: number, local: number): Code =>
  times(words, (word) => op.store64(op.i32(word * 8), op.getLocal(local + word)));

const sendSignal = (at: ProbeIndices, site: number): Code => [op.i32(site), op.call(at.signal)];
const unlessDry = (at: ProbeIndices, ...code: Code[]): Code =>
  op.block(op.getGlobal(at.globals.dry), op.branchIf, code);

export function headerLength(argumentCount: number): number {
  return HEADER.args + 8 * argumentCount;
}

/** `(site)`: sends a header, then does what the replies say. */
export function signalBody(at: ProbeIndices): Uint8Array {
  const words = headerLength(at.argumentCount) / 8;
  const [site, saved] = [0, 1];
  const writeValue = saved + words;
  const [writeAt, readAt, readLength] = [writeValue + 1, writeValue + 2, writeValue + 3];
  const secret = new DataView(SECRET.buffer);
  const has = (flag: number): Code => [op.getGlobal(at.globals.flags), op.i32(flag), op.and];
  const when = (flag: number, code: Code): Code =>
    op.block(has(flag), op.isZero, op.branchIf, code);
  return body(
    { i64: words + 1, i32: 3 },
    save(words, saved),
    op.store32(op.i32(0), op.i32(8)),
    [op.i32(HEADER.gasLeft), op.i32(0), op.call(at.imports.gasLeft)],
    [0, 8].map((offset) => op.store64(op.i32(offset), op.i64(secret.getBigInt64(offset, true)))),
    op.store32(op.i32(HEADER.site), op.getLocal(site)),
    op.store32(op.i32(HEADER.pages), op.memorySize),
    times(at.argumentCount, (index) =>
      op.store64(op.i32(HEADER.args + 8 * index), op.getGlobal(at.globals.firstArgument + index)),
    ),
    [op.i32(8 * words), op.setLocal(readLength)],
    op.loop(
      [op.getLocal(readAt), op.getLocal(readLength), op.i32(0), op.call(at.imports.hash)],
      [op.load32(REPLY.flags), op.setGlobal(at.globals.flags)],
      [op.load32(REPLY.writeAt), op.setLocal(writeAt)],
      [op.load32(REPLY.readAt), op.setLocal(readAt)],
      [op.load32(REPLY.readLength), op.setLocal(readLength)],
      [op.load64(REPLY.writeValue), op.setLocal(writeValue)],
      restore(words, saved),
      when(FLAG.write, [
        op.store64(op.getLocal(writeAt), op.getLocal(writeValue)),
        // What was written must outlast the next restoring.
        save(words, saved),
      ]),
      [has(FLAG.read), op.branchIf],
    ),
    // Calibration measures this empty function, to learn what the exchange costs after its last
    // host call.
    op.call(at.marker),
    when(FLAG.trap, op.unreachable),
  );
}

/** Stands in for an import. Limits of ref_time are left to the observer to enforce. */
export function wrapperBody(
  at: ProbeIndices,
  wrapped: { index: number; site: number; signature: Signature; host: HostFunction },
  liftsProof: boolean,
): Uint8Array {
  const { limit, proofLimit } = wrapped.host.positions;
  const { params, results } = wrapped.signature;
  const result = params.length;
  const report = (type: number, local: number, slot: number): Code => [
    op.getLocal(local),
    type === I32 ? op.widen : [],
    op.setGlobal(at.globals.firstArgument + slot),
  ];
  return body(
    results[0] === I32 ? { i32: 1 } : { i64: results.length },
    unlessDry(
      at,
      params.map((type, index) => report(type, index, index)),
      sendSignal(at, wrapped.site),
      params.map((type, index) =>
        index === limit || (liftsProof && index === proofLimit)
          ? op.zero(type)
          : op.getLocal(index),
      ),
      op.call(wrapped.index),
      results.map((type) => [op.setLocal(result), report(type, result, 0)]),
      sendSignal(at, wrapped.site + 1),
    ),
    results.map(() => op.getLocal(result)),
  );
}

/** Stands in for `call` or `deploy`. All entry points have the same length and cost. */
export function entryBody(
  at: ProbeIndices,
  entry: { index: number; returns: boolean; signal: number },
): Uint8Array {
  return body(
    {},
    [op.i32(SITE.enter), op.wideCall(entry.signal)],
    unlessDry(
      at,
      op.call(at.prepare),
      [op.wideCall(entry.index), entry.returns ? op.drop : op.nop],
      sendSignal(at, SITE.exit),
    ),
  );
}

export function prepareBody(at: ProbeIndices): Uint8Array {
  const lengthAt = 8 * IDENTITY_WORDS;
  const ask = (index: number, out: number, length: number): Code => [
    op.store32(op.i32(lengthAt), op.i32(length)),
    [op.i32(out), op.i32(lengthAt), op.call(index)],
  ];
  return body(
    { i64: IDENTITY_WORDS + 1 },
    [op.getGlobal(at.globals.flags), op.i32(FLAG.calibrate), op.and],
    op.when(op.call(at.calibrate)),
    save(IDENTITY_WORDS + 1, 0),
    op.store64(op.i32(40), op.i64(0)),
    ask(at.imports.address, 0, 32),
    ask(at.imports.value, 32, 16),
    times(IDENTITY_WORDS, (word) => [
      op.load64(8 * word),
      op.setGlobal(at.globals.firstArgument + word),
    ]),
    restore(IDENTITY_WORDS + 1, 0),
    sendSignal(at, SITE.ready),
  );
}

/** Reads the meter around each thing that a probe does. `Calibration` follows this order. */
export function calibrateBody(
  at: ProbeIndices,
  wrappers: readonly { index: number; signature: Signature }[],
): Uint8Array {
  const tick = sendSignal(at, SITE.tick);
  return body(
    {},
    [op.i32(1), op.setGlobal(at.globals.dry)],
    [tick, tick, tick, tick, op.call(at.marker), tick, op.call(at.unusedEntry), tick],
    wrappers.map(({ index, signature: { params, results } }) => {
      const dryCall = [params.map(op.zero), op.call(index), results.map(() => op.drop)];
      return [dryCall, tick, dryCall, tick];
    }),
    [op.i32(0), op.setGlobal(at.globals.dry)],
  );
}

export function panicBody(at: ProbeIndices): Uint8Array {
  return body({}, sendSignal(at, SITE.panic));
}
