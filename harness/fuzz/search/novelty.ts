// Tells whether an action did anything that none before it did.

import {
  type Comparison,
  type Counters,
  EQUAL,
  type Feedback,
  SITES,
} from '../../executor/engine/counters';
import type { Bounded } from '../plan';

/** A bit for each range of counts, so that a loop is new only when its length is of another order. */
const COUNT_BITS = Uint8Array.from({ length: 256 }, (_, count) => {
  const bounds = [1, 2, 3, 7, 15, 31, 127, 255];
  return count === 0 ? 0 : 1 << bounds.findIndex((bound) => count <= bound);
});
const MARKS = 2 * SITES;
const MAX_NOTED = 10_000;

/** Something that was done for the first time, by one target or invariant. */
export interface Feature {
  /** Later features with the same key improve on this one. */
  readonly key: number;
  readonly scope: number;
  readonly mark: number;
  /** An edge's bit, or how close a comparison came. */
  readonly level: number;
  /** It is a new edge or a first equality, not merely another count or distance. */
  readonly isMajor: boolean;
}

export interface LoggedComparison extends Comparison {
  /** The same for the same comparison in another run of the action. */
  readonly key: number;
  /** Its operands have never been equal. */
  readonly isOpen: boolean;
}

export interface Observation {
  readonly features: Feature[];
  /** Those of the features asked for that have not shown. */
  missing: readonly Feature[];
  readonly comparisons: LoggedComparison[];
  readonly byteComparisons: [Uint8Array, Uint8Array][];
}

/** What counters tell, or what stands in for them. */
interface Counts extends Pick<Counters, 'comparisons' | 'byteComparisons'> {
  readonly marks: Readonly<Record<number, number>>;
  readonly touched: ArrayLike<number>;
}

const closeness = (gap: bigint): number =>
  gap === 0n ? EQUAL : Math.max(1, EQUAL - (gap < 0n ? -gap : gap).toString(2).length);

const levelOf = (mark: number, value: number): number =>
  mark < SITES ? (COUNT_BITS[value] as number) : value;

export class Novelty implements Feedback {
  logsOperands = false;
  edges = 0;
  /** Each target and invariant has its own record, since contracts share much of their code. */
  scope = 0;
  readonly #seen: Uint8Array[] = [];
  readonly #noted = new Map<string, number>();
  #observation: Observation | undefined;

  start(logsOperands: boolean, missing: readonly Feature[]): Observation {
    this.logsOperands = logsOperands;
    return (this.#observation = { features: [], missing, comparisons: [], byteComparisons: [] });
  }

  stop(): void {
    this.#observation = undefined;
  }

  /** Notes something that counters do not show, such as a way to end or a state. */
  note(name: string, isMajor: boolean): void {
    const observation = this.#observation;
    if (!observation) return;
    let key = this.#noted.get(name);
    if (key === undefined) {
      if (this.#noted.size >= MAX_NOTED) return;
      this.#noted.set(name, (key = -1 - this.#noted.size));
      observation.features.push({ key, scope: -1, mark: 0, level: 0, isMajor });
    }
    if (observation.missing.length > 0) {
      observation.missing = observation.missing.filter((feature) => feature.key !== key);
    }
  }

  /** Counts an invariant's comparisons as if its contract had made them. */
  compare(bounded: readonly Bounded[]): void {
    // An action that moves the number is worth study, even if it moves it further away.
    for (const [at, [value]] of bounded.entries())
      this.note(`${this.scope} ${at} ${value.toString(16).length} ${value > 0n}`, true);
    const all = bounded.map(([left, right], at) => ({ site: SITES + at, bits: 64, left, right }));
    this.take({
      marks: Object.fromEntries(
        all.map(({ site, left, right }) => [site, closeness(left - right)]),
      ),
      touched: all.map(({ site }) => site),
      // The solver works in words, as contracts do.
      comparisons: () => all.filter(({ left, right }) => (left | right) >> 64n === 0n),
      byteComparisons: () => [],
    });
  }

  take(counters: Counts): void {
    const [observation, scope] = [this.#observation, this.scope];
    if (!observation) return;
    const seen = (this.#seen[scope] ??= new Uint8Array(MARKS));
    const { marks, touched } = counters;
    for (let index = 0; index < touched.length; index++) {
      const mark = touched[index] as number;
      const level = levelOf(mark, marks[mark] as number);
      const before = seen[mark] as number;
      const isEdge = mark < SITES;
      if (isEdge ? (before & level) !== 0 : before >= level) continue;
      seen[mark] = isEdge ? before | level : level;
      if (isEdge && before === 0) this.edges++;
      const key = (scope * MARKS + mark) * 256 + (isEdge ? level : 0);
      observation.features.push({
        key,
        scope,
        mark,
        level,
        isMajor: isEdge ? before === 0 : level === EQUAL,
      });
    }
    if (observation.missing.length > 0) {
      observation.missing = observation.missing.filter(
        ({ scope: own, mark, level }) => own !== scope || levelOf(mark, marks[mark] ?? 0) < level,
      );
    }
    if (this.logsOperands) this.#log(counters, observation, seen);
  }

  #log(counters: Counts, observation: Observation, seen: Uint8Array): void {
    const passes = new Map<number, number>();
    for (const { site, bits, left, right } of counters.comparisons()) {
      const pass = passes.get(site) ?? 0;
      passes.set(site, pass + 1);
      const key = (this.scope * MARKS + site) * 256 + pass;
      observation.comparisons.push({ site, bits, left, right, key, isOpen: seen[site] !== EQUAL });
    }
    observation.byteComparisons.push(...counters.byteComparisons());
  }
}
