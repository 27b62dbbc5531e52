import { toAddress } from '../base/address';
import { NO_BYTES, toHex, toText, type Hex } from '../base/bytes';
import { ScaleReader } from '../scale/reader';
import type { CallName, Step } from '../trace/frame';
import type { HostFunction, Parameter } from './probes/host-functions';
import type { ProbedBuild } from './probes/instrument';
import { type Signal, SITE, type Exchange } from './probes/signal';

const CALL_FLAG = { forwardInput: 1, cloneInput: 2, tail: 4, reentry: 8, readOnly: 16 };
export const BALANCE_LENGTH = 16;

const ID_LENGTH = 32;
/** What the storage functions return for a key that holds nothing. */
const SENTINEL = 0xffff_ffff;
const STORAGE = /^(get|set|clear|contains|take)_(transient_)?storage$/;
const RETURN_CODES: Record<number, string> = {
  5: 'TransferFailed',
  7: 'CodeNotFound',
  8: 'NotCallable',
};

/** Which import a signal is about, unless it is one of the probe's own. */
export function importAt(
  build: ProbedBuild,
  { site }: Signal,
): { host: HostFunction; order: number; after: boolean } | undefined {
  const order = (site - SITE.firstImport) >> 1;
  const host = build.wrapped[order];
  return host && { host, order, after: (site - SITE.firstImport) % 2 === 1 };
}

/** A contract's call of a host function, read from its memory as the call is made. */
export class HostCall {
  /** It is final once `finish` has run. Until a callee starts, a call counts as failed. */
  step: Step;
  /** An argument points outside memory, so the pallet will trap. */
  outOfBounds = false;
  /** The `data` argument: an input, an output, or a value to store. */
  data: Uint8Array = NO_BYTES;
  /** The pallet has paid for the call and begun it. `found` is what was in storage. */
  reached: { found: Uint8Array | undefined } | undefined;

  constructor(
    readonly host: HostFunction,
    private readonly signal: Signal,
  ) {
    this.step = { kind: 'host', name: host.name };
  }

  argument(name: Parameter): number | undefined {
    const position = this.host.positions[name];
    if (position === undefined) return undefined;
    return Number(this.signal.args.getBigUint64(8 * position, true));
  }

  hasFlag(flag: keyof typeof CALL_FLAG): boolean {
    // The first version of `call` has no flags, and always allows reentry.
    return ((this.argument('flags') ?? CALL_FLAG.reentry) & CALL_FLAG[flag]) !== 0;
  }

  /** Reads the arguments. `frameInput` is what a call can forward. */
  *begin(frameInput: Uint8Array): Exchange<void> {
    const step = yield* this.#describe(frameInput);
    if (!this.outOfBounds) this.step = step;
  }

  /** Reads the result, from the signal that follows the call. */
  *finish({ args }: Signal): Exchange<void> {
    const result = args.getUint32(0, true);
    const { step } = this;
    if (step.kind === 'failedCall') step.error = RETURN_CODES[result] ?? `code ${result}`;
    if (step.kind === 'transfer') step.succeeded = result === 0;
    if (step.kind === 'lookup') step.found = result === (step.name === 'is_contract' ? 1 : 0);
    if (step.kind !== 'storage') return;
    const found = this.reached?.found;
    const returnsCode = /^(get|take)_/.test(step.name);
    if (!step.transient) step.existed = found !== undefined;
    else step.existed = returnsCode ? result === 0 : result !== SENTINEL;
    if (step.existed && step.name.startsWith('get_')) step.value = found ?? (yield* this.output());
  }

  /** What the pallet wrote to the `out` buffer. */
  *output(): Exchange<Uint8Array> {
    const length = new ScaleReader(yield* this.#read('outLengthAt', 4)).unsigned(4);
    return yield* this.#read('out', Number(length));
  }

  *#read(pointer: Parameter, length: number): Exchange<Uint8Array> {
    const at = this.argument(pointer);
    if (at === undefined || length === 0) return new Uint8Array(length);
    if (at + length <= this.signal.memorySize) return yield { at, length };
    this.outOfBounds = true;
    return new Uint8Array(Math.min(length, ID_LENGTH));
  }

  *#amount(): Exchange<bigint> {
    return new ScaleReader(yield* this.#read('value', BALANCE_LENGTH)).unsigned(BALANCE_LENGTH);
  }

  *#describe(frameInput: Uint8Array): Exchange<Step> {
    const { name, positions } = this.host;
    if (Object.keys(positions).length === 0) return this.step;
    const forwards =
      name !== 'seal_return' && (this.hasFlag('forwardInput') || this.hasFlag('cloneInput'));
    const dataLength = this.argument('dataLength') ?? 0;
    const data = (this.data = forwards ? frameInput : yield* this.#read('data', dataLength));
    const target = yield* this.#read('target', ID_LENGTH);

    const [, verb, transient] = STORAGE.exec(name) ?? [];
    if (verb) {
      return {
        kind: 'storage',
        name,
        access: verb === 'get' || verb === 'contains' ? 'read' : 'write',
        transient: transient !== undefined,
        key: yield* this.#read('key', this.argument('keyLength') ?? ID_LENGTH),
        value: verb === 'set' ? data : undefined,
        existed: false,
      };
    }
    switch (name) {
      case 'call':
      case 'delegate_call':
      case 'instantiate':
        return {
          kind: 'failedCall',
          name: name satisfies CallName,
          target: name === 'call' ? toAddress(target) : toHex(target),
          value: yield* this.#amount(),
          input: data,
          error: 'OutOfGas',
        };
      case 'transfer': {
        const value = yield* this.#amount();
        return { kind: 'transfer', name, to: toAddress(target), value, succeeded: false };
      }
      case 'is_contract':
      case 'code_hash':
        return { kind: 'lookup', name, target: toAddress(target), found: false };
      case 'terminate':
        return { kind: 'terminate', name, beneficiary: toAddress(target) };
      case 'set_code_hash':
      case 'lock_delegate_dependency':
      case 'unlock_delegate_dependency':
        return { kind: 'code', name, codeHash: toHex(target) };
      case 'debug_message':
        return { kind: 'debug', name, text: toText(data) };
      case 'deposit_event': {
        const topics = yield* this.#read('topics', this.argument('topicsLength') ?? 0);
        return { kind: 'event', name, topics: splitTopics(topics), data };
      }
      default:
        return this.step;
    }
  }
}

/** A SCALE list of hashes, whose length prefix is whatever is left over. */
function splitTopics(encoded: Uint8Array): Hex[] {
  const start = encoded.length % ID_LENGTH;
  return Array.from({ length: Math.floor(encoded.length / ID_LENGTH) }, (_, index) =>
    toHex(encoded.subarray(start + index * ID_LENGTH, start + (index + 1) * ID_LENGTH)),
  );
}
