// Cuts a failing sequence down to the fewest and simplest actions that break the same thing.

import type { Address } from '../../base/address';
import type { Value } from '../../scale/types';
import { type Action, BLOCKS, WAIT, withValue } from '../plan';
import { STORED } from '../simulators/outputs';
import { kindOf } from '../values/dictionary';
import { simplest } from '../values/draw';
import { bytesOf, fromBytes, isIn, rangeOf, type Slot } from '../values/slots';
import { ROUND_TIMES } from '../values/spell';
import { type ActionRunner, IDLE, keyOf, type PlayedAction, sequenceOf } from './action-runner';

export interface ShrinkOptions {
  /** The simplest addresses, in order. */
  readonly parties: readonly Address[];
  /** Is asked before each attempt whether there is time for it. */
  readonly mayGoOn: (actionsPlayed: number) => Promise<boolean>;
}

/** One slot of one action of the sequence. */
interface ActionSlot {
  readonly index: number;
  readonly slot: Slot;
}

const isTime = ({ role }: Slot): boolean => role === 'wait' || role === 'blocks';

class Shrinker {
  #played = 0;
  #changes = 0;

  constructor(
    private readonly runner: ActionRunner,
    public best: PlayedAction,
    private readonly options: ShrinkOptions,
  ) {}

  get #actions(): Action[] {
    return sequenceOf(this.best).map(({ action }) => action);
  }

  async shrink(): Promise<void> {
    await this.#dropActions();
    // A wait that only just suffices would keep the amounts that grow with it from shrinking.
    for (const place of this.#places()) {
      const { role, value } = place.slot;
      if (role === 'wait' && value !== 0n) await this.#set([place], (value as bigint) * 4n);
    }
    for (let round = 0, before = -1; round < 6 && before < this.#changes; round++) {
      before = this.#changes;
      await this.#dropActions();
      await this.#mergeActions();
      await this.#swapParties();
      await this.#simplifyValues();
    }
  }

  /** Takes the actions if they fail in the same way. Those that both start with are not played again. */
  async #attempt(actions: readonly Action[]): Promise<boolean> {
    if (!(await this.options.mayGoOn(this.#played))) return false;
    const sequence = sequenceOf(this.best);
    const first = sequence.findIndex((played, index) => played.action !== actions[index]);
    let at = sequence[first]?.from;
    for (const action of actions.slice(first)) {
      if (!at) break;
      this.#played++;
      const [played] = await this.runner.play(at, action);
      at = played.to;
      if (!played.violation) continue;
      if (played.violation.source !== this.best.violation?.source) break;
      this.best = played;
      this.#changes++;
      return true;
    }
    return false;
  }

  /** The actions, with every value that an earlier one gave tied to it: an id changes when an action goes. */
  #linked(): Action[] {
    const sequence = sequenceOf(this.best);
    return sequence.map(({ action }, index) => {
      const links = this.runner.slotsOf(action).flatMap((slot) => {
        if (
          isTime(slot) ||
          slot.role === 'choice' ||
          slot.type.kind === 'address' ||
          !kindOf(slot.type)
        )
          return [];
        const found = sequence.slice(0, index).flatMap(({ action: { id }, outputs }) =>
          outputs()
            .filter((output) => output.value === slot.value && kindOf(output.type))
            .map((output) => ({ path: slot.path, source: id, key: keyOf(output) })),
        );
        return found.find(({ key }) => !key.startsWith(STORED)) ?? found.at(-1) ?? [];
      });
      return links.length > 0 ? { ...action, links } : action;
    });
  }

  async #drop(gone: readonly number[]): Promise<boolean> {
    const plain = this.#actions;
    const left = (actions: readonly Action[]): Action[] =>
      actions.filter((_, index) => !gone.includes(index));
    if (await this.#attempt(left(plain))) return true;
    const linked = this.#linked();
    if (
      linked.some((action, index) => action !== plain[index]) &&
      (await this.#attempt(left(linked)))
    )
      return true;
    // The next action may need the time that these took.
    const next = Math.max(...gone) + 1;
    let after = linked[next];
    if (!after) return false;
    for (const [part, each] of [
      [WAIT, 1000n],
      [BLOCKS, 0n],
    ] as const) {
      const parameter = this.runner.parametersOf(after.target)[part];
      const sum = [...gone, next].reduce(
        (all, index) => all + (plain[index]?.values[part] as bigint),
        each * BigInt(gone.length),
      );
      if (parameter?.range && isIn(sum, parameter.range)) after = withValue(after, [part], sum);
    }
    return this.#attempt(left(linked.with(next, after)));
  }

  async #dropActions(): Promise<void> {
    for (let count = this.best.length >> 1; count >= 1; count >>= 1) {
      for (let start = this.best.length - 1 - count; start >= 0; start -= count) {
        if (start + count < this.best.length)
          await this.#drop(Array.from({ length: count }, (_, at) => start + at));
      }
    }
    // Two actions may undo each other.
    for (let second = 1; second < this.best.length - 1 && this.best.length <= 12; second++) {
      for (let first = 0; first < second && second < this.best.length - 1; first++)
        await this.#drop([first, second]);
    }
    const actions = this.#actions;
    const last = actions.at(-1);
    if (!last || last.target === IDLE || !(last.values[WAIT] || last.values[BLOCKS])) return;
    await this.#attempt(
      actions.with(-1, { ...last, target: IDLE, values: last.values.slice(0, 2), links: [] }),
    );
  }

  /** Two deposits may do as one, and an action may be needed only because of who sent another. */
  async #mergeActions(): Promise<void> {
    for (let second = this.best.length - 1; second > 0; second--) {
      for (let first = second - 1; first >= 0; first--) {
        const actions = this.#actions;
        const [a, b] = [actions[first], actions[second]];
        if (!a || !b) continue;
        const slots = this.runner
          .slotsOf(a)
          .filter((slot) => slot.path.length === 1 && !isTime(slot));
        const drafts = slots.flatMap(({ path, value, role, range, type, name }): Action[][] => {
          const own = this.runner
            .slotsOf(b)
            .find((slot) => slot.path.length === 1 && slot.name === name)?.value;
          if (typeof value !== 'bigint' || typeof own !== 'bigint' || type.kind !== 'integer')
            return [];
          const next = role === 'choice' ? own : value + own;
          if (next === value || !isIn(next, range ?? rangeOf(type))) return [];
          const changed = actions.with(first, withValue(a, path, next));
          if (role !== 'choice') return a.target === b.target ? [changed.toSpliced(second, 1)] : [];
          return second - first > 3
            ? []
            : actions.slice(first + 1, second).map((_, at) => changed.toSpliced(first + 1 + at, 1));
        });
        for (const draft of drafts) if (await this.#attempt(draft)) break;
      }
    }
  }

  /** A sender who is also an argument can change only in both places. Senders are the first parties. */
  async #swapParties(): Promise<void> {
    const { parties } = this.options;
    const partyOf = ({ role, name, type, value }: Slot): number => {
      if (role === 'choice') return name === 'from' ? Number(value) : -1;
      return type.kind === 'address' ? parties.indexOf(value as string) : -1;
    };
    const order = [...new Set(this.#places().map(({ slot }) => partyOf(slot)))].filter(
      (party) => party >= 0,
    );
    if (order.every((party, place) => party === place)) return;
    // An id may depend on who asked for it.
    for (const actions of [this.#actions, this.#linked()]) {
      for (const { index, slot } of this.#places()) {
        const place = order.indexOf(partyOf(slot));
        const value = slot.role === 'choice' ? BigInt(place) : parties[place];
        if (place < 0 || value === undefined) continue;
        if (slot.range && !isIn(value as bigint, slot.range)) return;
        actions[index] = withValue(actions[index] as Action, slot.path, value);
      }
      if (await this.#attempt(actions)) return;
    }
  }

  #places(): ActionSlot[] {
    return this.#actions.flatMap((action, index) =>
      this.runner.slotsOf(action).map((slot) => ({ index, slot })),
    );
  }

  #set(places: readonly ActionSlot[], value: Value): Promise<boolean> {
    const actions = this.#actions;
    for (const { index, slot } of places) {
      const action = actions[index];
      const { type, range } = slot;
      if (!action || (type.kind === 'integer' && !isIn(value as bigint, range ?? rangeOf(type))))
        return Promise.resolve(false);
      actions[index] = withValue(action, slot.path, value);
    }
    return this.#attempt(actions);
  }

  async #simplifyValues(): Promise<void> {
    // An amount that is paid in and then taken out must shrink in both places at once.
    for (const pass of ['together', 'alone', 'time']) {
      for (let at = 0; at < this.#places().length; at++) {
        const places = this.#places();
        const place = places[at] as ActionSlot;
        const isAlike = ({ slot }: ActionSlot): boolean =>
          slot.value === place.slot.value &&
          kindOf(slot.type) === kindOf(place.slot.type) &&
          !isTime(slot) &&
          (slot.role === 'choice') === (place.slot.role === 'choice');
        const alike = places.filter(isAlike);
        if (isTime(place.slot) !== (pass === 'time')) continue;
        if (pass !== 'together') await this.#simplify([place]);
        else if (kindOf(place.slot.type) && alike.length > 1 && alike[0] === place)
          await this.#simplify(alike);
      }
    }
  }

  async #simplify(places: readonly ActionSlot[]): Promise<void> {
    const { slot } = places[0] as ActionSlot;
    if (slot.type.kind === 'integer')
      return this.#simplifyInteger(places, slot.range ?? rangeOf(slot.type));
    for (const value of this.#simplerValues(slot)) if (await this.#set(places, value)) return;
  }

  #simplerValues(slot: Slot): Value[] {
    const { parties } = this.options;
    const { type, value } = slot;
    if (type.kind === 'address') {
      const own = parties.indexOf(value as string);
      return own < 0 ? [...parties] : parties.slice(0, own);
    }
    const least = simplest(type, parties);
    const text = (of: Value): string =>
      JSON.stringify(of, (_key, part: unknown) => (typeof part === 'bigint' ? `${part}` : part));
    if (text(least) === text(value)) return [];
    if (
      Array.isArray(value) &&
      (type.kind === 'map' || (type.kind === 'list' && type.length === undefined))
    ) {
      return [
        least,
        value.slice(0, value.length >> 1),
        ...value.map((_, at) => value.toSpliced(at, 1)),
      ];
    }
    const bytes = bytesOf(slot);
    if (!bytes) return [least];
    const zeroed = (start: number): Uint8Array =>
      bytes.slice().fill(type.kind === 'string' ? 97 : 0, start);
    const drafts = [
      bytes.subarray(0, bytes.length >> 1),
      bytes.subarray(0, -1),
      ...[0, 1, 2, 4, 8, 16].map(zeroed),
    ];
    const values = drafts.flatMap((each) => fromBytes(type, each) ?? []);
    return [least, ...values.filter((each) => each !== value && !String(each).includes('\ufffd'))];
  }

  /** Finds the value nearest to zero that still fails, and then a round one that is nearly as small. */
  async #simplifyInteger(
    places: readonly ActionSlot[],
    [least, most]: readonly [bigint, bigint],
  ): Promise<void> {
    const { slot } = places[0] as ActionSlot;
    const given = slot.value as bigint;
    const origin = least > 0n ? least : most < 0n ? most : 0n;
    const sign = given < origin ? -1n : 1n;
    const length = this.best.length;
    const set = async (distance: bigint): Promise<boolean> =>
      this.best.length === length && this.#set(places, origin + sign * distance);
    const start = (given - origin) * sign;
    for (let small = 0n; small < start && small < (slot.role === 'choice' ? 8n : 3n); small++)
      if (await set(small)) return;
    if (start <= 3n || slot.role === 'choice') return;
    const changes = this.#changes;
    let [low, high] = [2n, start];
    // One that fails neither at half its size nor just below is a magic number, or the least already.
    const canShrink = (await set(start / 2n)) || (await set(start - 1n));
    while (canShrink && high - low > 1n) {
      const bits = (low.toString(2).length + high.toString(2).length - 1) >> 1;
      const middle = high > 4n * low ? 1n << BigInt(bits) : (low + high) / 2n;
      if (await set(middle)) high = middle;
      else low = middle;
    }
    for (const unit of slot.role === 'wait' ? ROUND_TIMES : []) {
      const round = ((high + unit - 1n) / unit) * unit;
      if (round > 2n * high + 1000n || !(await set(round))) continue;
      high = round;
      break;
    }
    if (high === start) this.#changes = changes;
  }
}

export async function shrink(
  runner: ActionRunner,
  failing: PlayedAction,
  options: ShrinkOptions,
): Promise<PlayedAction> {
  const shrinker = new Shrinker(runner, failing, options);
  await shrinker.shrink();
  return shrinker.best;
}
