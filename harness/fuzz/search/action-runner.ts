// Plays actions and checks the invariants. Each state that it reaches can be continued from.

import { lazy } from '../../base/lazy';
import { unsigned } from '../../scale/types';
import {
  type Action,
  BLOCKS,
  type Bounded,
  type Invariant,
  OWN_VALUES,
  type Parameter,
  type Plan,
  type Target,
  WAIT,
} from '../plan';
import { STORED } from '../simulators/outputs';
import { type Checkpoint, type Effect, PANIC, type Simulator } from '../simulators/simulator';
import { YEAR } from '../values/draw';
import { converted, isWithin, replaced, type Slot, slotsOf } from '../values/slots';
import type { Feature, Novelty, Observation } from './novelty';

/** What was found to be wrong. */
export interface Violation {
  /** The invariant that broke, or the target whose own property did or that panicked. */
  readonly source: Invariant | Target;
  /** Absent for a panic. */
  readonly error: Error | undefined;
}

/** The state after a sequence of actions. */
export interface SequenceState {
  readonly checkpoint: Checkpoint;
  readonly last: PlayedAction | undefined;
}

export interface PlayedAction {
  readonly from: SequenceState;
  /** With the values that its links gave it. */
  readonly action: Action;
  readonly effect: Effect;
  /** How many actions lead here, this one included. */
  readonly length: number;
  readonly violation: Violation | undefined;
  /** Where the next action starts: `from`, if this one left no mark. */
  readonly to: SequenceState;
  readonly outputs: () => readonly Slot[];
}

export interface ObserveOptions {
  logsOperands?: boolean;
  /** Features to look out for. */
  wanted?: readonly Feature[];
}

/** Lets time pass and does nothing else, since time alone can break an invariant. */
export const IDLE: Target = {
  name: 'advance',
  parameters: [],
  weight: 0.05,
  run: () => Promise.resolve({ isKept: true, outputs: () => [] }),
  write: () => [],
};

/** A stored number up to this may be a state machine's state or a count, and not an amount. */
const MAX_STATE = 16n;
/** Only stored values with a path this short count as states. It reaches a nested struct's field. */
const MAX_STATE_PATH = 5;

export const keyOf = ({ path, type }: Slot): string => `${path.join('.')} ${type.kind}`;

export function sequenceOf(last: PlayedAction | undefined): PlayedAction[] {
  const sequence: PlayedAction[] = [];
  for (let each = last; each; each = each.from.last) sequence.push(each);
  return sequence.reverse();
}

export class ActionRunner {
  readonly #scopes: Map<Target | Invariant, number>;
  readonly #parameters = new Map<Target, Parameter[]>();

  constructor(
    readonly simulator: Simulator,
    readonly plan: Plan,
    readonly novelty: Novelty,
    /** How many blocks may pass before an action. */
    private readonly maxBlocks: number,
  ) {
    this.#scopes = new Map(
      [...plan.targets, ...plan.invariants, IDLE].map((each, at) => [each, at]),
    );
  }

  /** The parameters of an action: the time that passes first, and the target's own. */
  parametersOf(target: Target): readonly Parameter[] {
    let parameters = this.#parameters.get(target);
    if (!parameters) {
      parameters = [
        { name: 'wait', type: unsigned(64), range: [0n, 100n * YEAR], role: 'wait' },
        { name: 'blocks', type: unsigned(32), range: [0n, BigInt(this.maxBlocks)], role: 'blocks' },
        ...target.parameters,
      ];
      this.#parameters.set(target, parameters);
    }
    return parameters;
  }

  slotsOf({ target, values }: Action): Slot[] {
    return slotsOf(this.parametersOf(target), values);
  }

  async start(): Promise<SequenceState> {
    return { checkpoint: await this.simulator.save(), last: undefined };
  }

  /** The first invariant that does not hold in the simulator's present state. */
  async brokenInvariant(): Promise<Violation | undefined> {
    for (const invariant of this.plan.invariants) {
      this.novelty.scope = this.#scopes.get(invariant) ?? 0;
      const bounded: Bounded[] = [];
      const error = await invariant.check(this.simulator.devnet, bounded);
      if (error) return { source: invariant, error };
      if (bounded.length > 0) this.novelty.compare(bounded);
    }
    return undefined;
  }

  /** Runs one action from a state. Without `options`, its coverage is not observed. */
  async play(
    from: SequenceState,
    given: Action,
    options?: ObserveOptions,
  ): Promise<[PlayedAction, Observation | undefined]> {
    const { simulator, novelty } = this;
    const action = given.links.length > 0 ? this.#linked(given, from) : given;
    const { target, values } = action;
    const restoring = from.checkpoint.restore();
    if (restoring) await restoring;
    const [wait, blocks] = [values[WAIT] as bigint, values[BLOCKS] as bigint];
    if (wait > 0n || blocks > 0n) await simulator.wait(wait, blocks);
    const observation =
      options && novelty.start(options.logsOperands ?? false, options.wanted ?? []);
    novelty.scope = this.#scopes.get(target) ?? 0;
    const effect = await target.run(simulator, values.slice(OWN_VALUES));
    const outputs = lazy(effect.outputs);
    novelty.note(`${novelty.scope} ${effect.error}`, true);
    if (observation && effect.isKept) for (const slot of outputs()) this.#noteState(slot);
    const isPanic = this.plan.failsOnTrap && effect.error === PANIC;
    let violation: Violation | undefined;
    if (effect.violation || isPanic) violation = { source: target, error: effect.violation };
    else if (effect.isKept) violation = await this.brokenInvariant();
    novelty.stop();
    const length = (from.last?.length ?? 0) + 1;
    const played = {
      from,
      action,
      effect,
      length,
      violation,
      to: from,
      outputs,
    };
    if (effect.isKept) played.to = { checkpoint: await simulator.save(), last: played };
    return [played, observation];
  }

  /** A state machine may move on by a table, which takes no branch. Its new state still counts as new. */
  #noteState({ path, type, value }: Slot): void {
    if (path[0] !== STORED || path.length > MAX_STATE_PATH) return;
    const isSmall = typeof value === 'bigint' && value >= 0n && value <= MAX_STATE;
    const isMode = type.kind === 'bool' || (type.kind === 'enum' && typeof value === 'string');
    if (type.kind === 'integer' ? !isSmall || type.bits > 64 : !isMode) return;
    this.novelty.note(`${path.join()} ${value as string}`, isMode || Number(value) < 8);
  }

  /** A link whose source is gone leaves the value that it last had. */
  #linked(action: Action, from: SequenceState): Action {
    let { values } = action;
    const slots = this.slotsOf(action);
    for (const { path, source, key } of action.links) {
      let earlier = from.last;
      while (earlier && earlier.action.id !== source) earlier = earlier.from.last;
      const output = earlier?.outputs().find((slot) => keyOf(slot) === key);
      const slot = slots.findLast(
        (it) => it.path.length === path.length && isWithin(it.path, path),
      );
      const value = output && slot && converted(output, slot);
      if (value !== undefined) values = replaced(values, path, value);
    }
    return { ...action, values };
  }
}
