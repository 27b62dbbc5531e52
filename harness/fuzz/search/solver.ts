// Gets a sequence past the comparisons that stop its last action. It nudges each input, sees which
// operands move, and tries the inputs that would make them equal.

import { equalBytes } from '../../base/bytes';
import { encodeInteger } from '../../scale/primitives';
import type { Value } from '../../scale/types';
import { type Action, withValue } from '../plan';
import { draw, type Sources } from '../values/draw';
import { bytesOf, fromBytes, isIn, itemOf, rangeOf, type Slot } from '../values/slots';
import {
  type ActionRunner,
  type PlayedAction,
  sequenceOf,
  type SequenceState,
} from './action-runner';
import { solutionsOf } from './equations';
import type { LoggedComparison, Observation } from './novelty';

/** Plays actions for the search, and gives what was seen of the last. */
export type RunTrial = (
  from: SequenceState,
  actions: readonly Action[],
  logsOperands: boolean,
) => Promise<Observation | undefined>;

const MAX_EARLIER_ACTIONS = 6;
const MAX_SLOTS = 12;
const MAX_CANDIDATES = 16;
const MAX_LENGTH = 256n;
/** The parts of a wide integer are compared within this many comparisons of each other. */
const PARTS_APART = 8;
const WORD = 1n << 64n;

/** A slot as a number: an integer itself, or the length of a list, of text or of bytes. */
interface NumericView {
  readonly value: bigint;
  readonly range: readonly [bigint, bigint];
  readonly steps: readonly bigint[];
  to(value: bigint): Value | undefined;
}

interface Task {
  readonly slot: Slot;
  readonly isLast: boolean;
  readonly seen: Observation;
  attempt(value: Value, logsOperands?: boolean): Promise<Observation | undefined>;
}

function indexOf(bytes: Uint8Array, part: Uint8Array, from = 0): number {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).indexOf(part, from);
}

function byKey(seen: Observation | undefined): Map<number, LoggedComparison> {
  const comparisons = new Map<number, LoggedComparison>();
  for (const each of seen?.comparisons ?? []) comparisons.set(each.key, each);
  return comparisons;
}

function overwritten(bytes: Uint8Array, at: number, part: Uint8Array): Uint8Array {
  const copy = bytes.slice();
  copy.set(part, at);
  return copy;
}

export class Solver {
  constructor(
    private readonly runner: ActionRunner,
    private readonly sources: Sources,
    private readonly trial: RunTrial,
  ) {}

  async solve(last: PlayedAction): Promise<void> {
    const { random } = this.sources;
    const seen = await this.trial(last.from, [last.action], true);
    if (!seen?.comparisons.length) return;
    const sequence = sequenceOf(last);
    const earlier = [...sequence.keys()].slice(0, -1);
    for (const index of [sequence.length - 1, ...random.some(earlier, MAX_EARLIER_ACTIONS)]) {
      const { from, action } = sequence[index] as PlayedAction;
      const rest = sequence.slice(index + 1).map((played) => played.action);
      if (rest.length > 0) await this.#repeat(from, [action, ...rest], seen);
      for (const slot of random.some(this.runner.slotsOf(action), MAX_SLOTS)) {
        const attempt: Task['attempt'] = (value, logsOperands = false) =>
          this.trial(from, [withValue(action, slot.path, value), ...rest], logsOperands);
        await this.#solveSlot(
          { slot, isLast: rest.length === 0, seen, attempt },
          from.checkpoint.now,
        );
      }
    }
  }

  /** A count may be compared, and only more of the same action can raise it. */
  async #repeat(from: SequenceState, actions: readonly Action[], seen: Observation): Promise<void> {
    const withCopies = (count: bigint): Action[] => [
      ...Array.from({ length: Number(count) }, () => ({ ...(actions[0] as Action), id: -1 })),
      ...actions,
    ];
    const moved = byKey(await this.trial(from, withCopies(1n), true));
    const counts = seen.comparisons.flatMap((before) => {
      const after = before.isOpen && moved.get(before.key);
      return after ? solutionsOf({ input: 0n, step: 1n, before, after }).slice(0, 3) : [];
    });
    const possible = [...new Set(counts)].filter((count) => count > 1n && count <= MAX_LENGTH);
    for (const count of this.sources.random.some(possible, 3))
      await this.trial(from, withCopies(count), false);
  }

  async #solveSlot(task: Task, now: bigint): Promise<void> {
    const { slot, isLast } = task;
    const view = this.#numericViewOf(task, now);
    const others = isLast ? this.#alternatives(slot, now) : [];
    const candidates = [
      ...others,
      ...this.#replacedBytes(task),
      ...(view ? await this.#solveNumber(view, task) : []),
    ];
    for (const value of new Set(candidates)) if (value !== slot.value) await task.attempt(value);
  }

  /** The other values of a slot that has few. */
  #alternatives(slot: Slot, now: bigint): Value[] {
    const { type, role, range, value } = slot;
    const { random, parties } = this.sources;
    if (type.kind === 'bool') return [!value];
    if (type.kind === 'address') return random.some(parties, 4);
    if (role === 'choice' && range) {
      return random.some([...Array(Number(range[1]) + 1).keys()], 6).map(BigInt);
    }
    const count =
      type.kind === 'option' ? 2 : type.kind === 'enum' ? Math.min(type.variants.length, 8) : 0;
    return Array.from({ length: count }, () => draw(this.sources, slot, now));
  }

  #numericViewOf({ slot, isLast }: Task, now: bigint): NumericView | undefined {
    const { random } = this.sources;
    const { type, value, role } = slot;
    if (type.kind === 'integer' && typeof value === 'bigint' && role !== 'choice') {
      const range = slot.range ?? rangeOf(type);
      const words = [1n, WORD, WORD ** 2n, WORD ** 3n].slice(0, Math.ceil(type.bits / 64));
      // A larger step shows through a division, a shift or a mask.
      const larger = random.some(
        [8n, 16n, 24n, 32n, 40n, 48n].filter((bits) => bits < type.bits),
        isLast ? 2 : 1,
      );
      const steps =
        role === 'wait'
          ? [1000n, ...(isLast ? [86_400_000n] : [])]
          : [...words, ...larger.map((bits) => 1n << bits)];
      return { value, range, steps, to: (next) => next };
    }
    const length = (current: number, to: NumericView['to']): NumericView => ({
      value: BigInt(current),
      range: [0n, MAX_LENGTH],
      steps: [1n],
      to,
    });
    if ((type.kind === 'list' && type.length === undefined) || type.kind === 'map') {
      const items = value as Value[];
      const item = (): Value => draw(this.sources, { name: slot.name, type: itemOf(type) }, now);
      return length(items.length, (next) =>
        Array.from({ length: Number(next) }, (_, at) => items[at] ?? item()),
      );
    }
    const bytes =
      type.kind === 'string' || (type.kind === 'bytes' && type.length === undefined)
        ? bytesOf(slot)
        : undefined;
    // Letters are valid in text, and random ones can be found again among the operands.
    const resized = (next: bigint): Uint8Array =>
      Uint8Array.from({ length: Number(next) }, (_, at) => bytes?.[at] ?? 97 + random.below(26));
    return bytes && length(bytes.length, (next) => fromBytes(type, resized(next)));
  }

  async #solveNumber(view: NumericView, { seen, isLast, attempt }: Task): Promise<Value[]> {
    const { random } = this.sources;
    const { value: input, range } = view;
    const [open, closed] = [new Set<bigint>(), new Set<bigint>()];
    const words: { at: number; step: bigint; change: bigint }[] = [];
    for (const size of view.steps) {
      const step = [size, -size].find((each) => isIn(input + each, range));
      const nudged = step === undefined ? undefined : view.to(input + step);
      if (step === undefined || nudged === undefined) continue;
      const moved = byKey(await attempt(nudged, true));
      seen.comparisons.forEach((before, at) => {
        const after = moved.get(before.key);
        if (!after || (after.left === before.left && after.right === before.right)) return;
        const solutions = solutionsOf({ input, step, before, after });
        for (const each of solutions)
          if (isIn(each, range)) (before.isOpen ? open : closed).add(each);
        const [exact] = solutions;
        const isWord = before.bits === 64 && (size === 1n || size >= WORD);
        if (isWord && exact !== undefined && exact !== input)
          words.push({ at, step: size, change: exact - input });
      });
    }
    const whole = words
      .filter(({ step }) => step === 1n)
      .flatMap((low) => {
        const near = words.filter(
          ({ at, step }) => step > 1n && Math.abs(at - low.at) <= PARTS_APART,
        );
        const all = new Map(near.map(({ step, change }) => [step, change]));
        const changes = [
          ...near.map(({ change }) => change),
          [...all.values()].reduce((a, b) => a + b, 0n),
        ];
        return changes.map((change) => input + low.change + change);
      })
      .filter((each) => isIn(each, range));
    return [
      ...random.some([...new Set(whole)], isLast ? 6 : 2),
      ...random.some([...open], isLast ? MAX_CANDIDATES : 6),
      ...random.some([...closed], isLast ? 8 : 1),
    ].flatMap((each) => {
      const value = view.to(each);
      return value === undefined ? [] : [value];
    });
  }

  /** Where a part of the slot was compared with something else, puts that in its place. */
  #replacedBytes({ slot, seen, isLast }: Task): Value[] {
    const bytes = bytesOf(slot);
    if (!bytes?.length) return [];
    const [sure, possible]: [Uint8Array[], Uint8Array[]] = [[], []];
    for (const [left, right] of seen.byteComparisons) {
      if (equalBytes(left, right)) continue;
      for (const [own, other] of [
        [left, right],
        [right, left],
      ] as const) {
        const at = indexOf(bytes, own);
        if (at >= 0) sure.push(overwritten(bytes, at, other));
      }
    }
    let allWords = bytes;
    for (const { left, right, bits, isOpen } of slot.type.kind === 'address'
      ? []
      : seen.comparisons) {
      if (left === right || !isOpen) continue;
      const length =
        [1, 2, 4, 8].find((size) => (left | right) >> BigInt(8 * size) === 0n) ?? bits / 8;
      for (const [own, other] of [
        [left, right],
        [right, left],
      ] as const) {
        const [part, next] = [encodeInteger(own, length), encodeInteger(other, length)];
        for (
          let at = indexOf(bytes, part), count = 0;
          at >= 0 && count < 4;
          at = indexOf(bytes, part, at + 1), count++
        ) {
          (length > 2 ? sure : possible).push(overwritten(bytes, at, next));
          if (length === 8) allWords = overwritten(allWords, at, next);
        }
        const reversed = length > 1 ? indexOf(bytes, part.toReversed()) : -1;
        if (reversed >= 0) possible.push(overwritten(bytes, reversed, next.toReversed()));
      }
    }
    const { random } = this.sources;
    // Bytes that are all alike cannot be told apart among the operands.
    const isPlain =
      slot.type.kind === 'bytes' && bytes.length > 1 && bytes.every((byte) => byte === bytes[0]);
    return [
      allWords,
      ...random.some(sure, 6),
      ...random.some(possible, isLast ? MAX_CANDIDATES : 2),
      ...(isPlain && isLast ? [random.bytes(bytes.length)] : []),
    ].flatMap((each) => fromBytes(slot.type, each) ?? []);
  }
}
