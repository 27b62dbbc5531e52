// Makes new actions, and changes old ones.

import { memoize } from '../../base/memo';
import type { Value } from '../../scale/types';
import { type Action, type Target, withValue } from '../plan';
import { STORED } from '../simulators/outputs';
import { kindOf } from '../values/dictionary';
import { draw, type Sources } from '../values/draw';
import { bytesOf, converted, fromBytes, isIn, rangeOf, type Slot } from '../values/slots';
import { type ActionRunner, keyOf, type PlayedAction, type SequenceState } from './action-runner';

/** A value that an earlier action of the sequence took or gave. */
interface Precedent {
  readonly slot: Slot;
  readonly isOutput: boolean;
  readonly weight: number;
}

/** How far back a sequence is searched for values. */
const MAX_LOOK_BACK = 12;

/** A value that is worth repeating. Small numbers are drawn often anyway. */
const isTelling = ({ value }: Slot): boolean => value !== 0n && value !== '0x' && value !== '';

export class Generator {
  #nextId = 0;
  readonly #precedentsOf = memoize((played: PlayedAction) => this.#findPrecedents(played));

  constructor(
    private readonly runner: ActionRunner,
    readonly sources: Sources,
  ) {}

  newId(): number {
    return this.#nextId++;
  }

  fresh(target: Target, at: SequenceState): Action {
    const { sources } = this;
    const parameters = this.runner.parametersOf(target);
    const values = parameters.map((parameter) => draw(sources, parameter, at.checkpoint.now));
    const action = { id: this.newId(), target, values, links: [] };
    return this.withPrecedents(action, at, 0.45);
  }

  /** Puts values of earlier actions into some of an action's slots. */
  withPrecedents(action: Action, at: SequenceState, chance: number): Action {
    if (!at.last) return action;
    let changed = action;
    for (const slot of this.runner.slotsOf(action)) {
      if (slot.role === 'wait' || slot.role === 'blocks' || !kindOf(slot.type)) continue;
      if (this.sources.random.chance(chance)) changed = this.#borrow(changed, slot, at) ?? changed;
    }
    return changed;
  }

  /** Changes one part of an action. */
  mutate(action: Action, at: SequenceState): Action {
    const { random } = this.sources;
    const slots = this.runner.slotsOf(action).filter(({ range }) => !range || range[0] < range[1]);
    const slot = random.pick(slots);
    const roll = random.below(3);
    const borrowed = roll === 0 ? this.#borrow(action, slot, at) : undefined;
    if (borrowed) return borrowed;
    let value = roll === 1 ? this.#near(slot) : undefined;
    // Most draws of a wait are zero.
    for (let tries = 0; tries < 4 && (value === undefined || value === slot.value); tries++) {
      value = draw(this.sources, slot, at.checkpoint.now);
    }
    return withValue(action, slot.path, value ?? null);
  }

  #near(slot: Slot): Value | undefined {
    const { random } = this.sources;
    const { type, value } = slot;
    if (type.kind === 'integer' && typeof value === 'bigint') {
      const step = BigInt(1 + random.below(random.chance(0.5) ? 1 : 16));
      const flipped = value ^ (1n << BigInt(random.below(type.bits)));
      const near = random.pick([value + step, value - step, value * 2n, value / 2n, flipped]);
      return isIn(near, slot.range ?? rangeOf(type)) ? near : undefined;
    }
    if (
      Array.isArray(value) &&
      value.length > 0 &&
      type.kind === 'list' &&
      type.length === undefined
    ) {
      const at = random.below(value.length);
      const isLong = value.length > 32;
      return isLong || random.chance(0.5) ? value.toSpliced(at, 1) : [...value, value[at] ?? null];
    }
    const bytes = type.kind === 'bytes' ? bytesOf(slot) : undefined;
    if (!bytes?.length) return undefined;
    return fromBytes(type, bytes.with(random.below(bytes.length), random.below(256)));
  }

  #borrow(action: Action, slot: Slot, at: SequenceState): Action | undefined {
    const { random } = this.sources;
    const kind = slot.role === 'choice' ? `choice ${slot.name}` : kindOf(slot.type);
    const bits = slot.type.kind === 'integer' ? slot.type.bits : 0;
    let [total, chosen]: [number, [PlayedAction, Precedent] | undefined] = [0, undefined];
    let earlier = at.last;
    for (let back = 0; earlier && back < MAX_LOOK_BACK; back++, earlier = earlier.from.last) {
      for (const precedent of this.#precedentsOf(earlier).get(kind ?? '') ?? []) {
        const { name, type } = precedent.slot;
        const isAlike = type.kind !== 'integer' || type.bits === bits;
        const weight =
          (precedent.weight * (isAlike ? 8 : 1) * (name === slot.name ? 3 : 1)) / (2 + back);
        if (random.chance(weight / (total += weight))) chosen = [earlier, precedent];
      }
    }
    const value = chosen && converted(chosen[1].slot, slot);
    if (!chosen || value === undefined) return undefined;
    const [{ action: source }, { slot: found, isOutput }] = chosen;
    const near =
      bits > 0 && !slot.role && random.chance(0.15) ? this.#near({ ...slot, value }) : undefined;
    const changed = withValue(action, slot.path, near ?? value);
    if (!isOutput || near !== undefined) return changed;
    return {
      ...changed,
      links: [...changed.links, { path: slot.path, source: source.id, key: keyOf(found) }],
    };
  }

  #findPrecedents(played: PlayedAction): Map<string, Precedent[]> {
    const byKind = new Map<string, Precedent[]>();
    const add = (kind: string | undefined, precedent: Precedent): void => {
      const list = kind === undefined ? undefined : (byKind.get(kind) ?? []);
      if (kind !== undefined && list && list.push(precedent) === 1) byKind.set(kind, list);
    };
    for (const slot of this.runner.slotsOf(played.action)) {
      if (slot.role === 'choice') add(`choice ${slot.name}`, { slot, isOutput: false, weight: 1 });
      else if (slot.role !== 'wait' && slot.role !== 'blocks')
        add(kindOf(slot.type), { slot, isOutput: false, weight: 2 });
    }
    for (const slot of played.outputs()) {
      const isStored = slot.path[0] === STORED;
      if (!isStored || isTelling(slot))
        add(kindOf(slot.type), { slot, isOutput: true, weight: isStored ? 1 : 4 });
    }
    return byKind;
  }
}
