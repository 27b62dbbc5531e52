// What a search is given, and the actions that it makes of it.

import type { DevnetContext } from '../devnet/context';
import { unsigned, type Value } from '../scale/types';
import type { Effect, Simulator } from './simulators/simulator';
import { isWithin, type Parameter, replaced, type ValuePath } from './values/slots';

export type { Parameter };

/** A step of a scenario, as it is written. */
export type WrittenStep = Record<string, unknown>;

/** A kind of action: a contract's message, or something of the caller's own. */
export interface Target {
  /** Unique in a search, such as `token.transfer`. */
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** How often it is tried, beside others. By default 1. */
  readonly weight?: number;
  /** Takes a value for each parameter. A property that does not hold is the effect's `violation`. */
  run(simulator: Simulator, values: readonly Value[]): Promise<Effect>;
  /** The steps that do the same in a scenario. */
  write(values: readonly Value[], effect: Effect): WrittenStep[];
}

export type Bounded = readonly [value: bigint, bound: bigint];

export interface Invariant {
  readonly name: string;
  /**
   * Gives what is wrong, if anything. It must only read. For each number that it has held to a
   * bound, it may add both to `bounded`, and the search then tries to bring them together.
   */
  check(devnet: DevnetContext, bounded: Bounded[]): Promise<Error | undefined>;
}

export interface Plan {
  readonly targets: readonly Target[];
  readonly invariants: readonly Invariant[];
  /** The names that are most often drawn as addresses: those who act, the contracts, and those that the invariants mention. */
  readonly parties: readonly string[];
  /** Numbers that are worth trying, such as those that the invariants mention. */
  readonly constants?: readonly bigint[] | undefined;
  /** A panic is a finding too. */
  readonly failsOnTrap?: boolean | undefined;
  /** Some target needs real blocks, fees or the bundler. That is many times slower. */
  readonly needsMining?: boolean | undefined;
}

/** A part of an action's values that follows an output of an earlier action, such as a new id. */
export interface Link {
  readonly path: ValuePath;
  /** The earlier action's `id`, and the `key` of its output. */
  readonly source: number;
  readonly key: string;
}

/** Every action's values start with these two, and go on with those of its target's parameters. */
export const [WAIT, BLOCKS, OWN_VALUES] = [0, 1, 2];

export interface Action {
  /** It stays the same when the action is changed or moved, so that links to it hold. */
  readonly id: number;
  readonly target: Target;
  readonly values: readonly Value[];
  readonly links: readonly Link[];
}

/** The action with another value at a path, which then follows no earlier output. */
export function withValue(action: Action, path: ValuePath, value: Value): Action {
  const links = action.links.filter(
    (link) => !isWithin(link.path, path) && !isWithin(path, link.path),
  );
  return { ...action, values: replaced(action.values, path, value), links };
}

export function choice(name: string, count: number): Parameter {
  return { name, type: unsigned(32), range: [0n, BigInt(count - 1)], role: 'choice' };
}
