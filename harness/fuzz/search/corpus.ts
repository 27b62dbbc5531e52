import type { Action, Target } from '../plan';
import type { Random } from '../random';
import type { PlayedAction } from './action-runner';
import type { Feature } from './novelty';

/** Each entry holds the states of its sequence, so this bounds a search's memory. */
const MAX_ENTRIES = 2000;
const ACTIONS_PER_TARGET = 32;

/** A sequence whose last action did something new. */
export interface CorpusEntry {
  played: PlayedAction;
  readonly features: readonly Feature[];
  readonly isMajor: boolean;
  /** How many of its features no later entry has improved on. With none it is dropped. */
  owned: number;
  picks: number;
  isStudied: boolean;
}

export class Corpus {
  readonly entries: CorpusEntry[] = [];
  readonly #owners = new Map<number, CorpusEntry>();
  /** Recent actions that did something new and succeeded. They hold arguments that were hard to find. */
  readonly #actions = new Map<Target, Action[]>();

  constructor(private readonly random: Random) {}

  add(played: PlayedAction, features: readonly Feature[]): void {
    const isMajor = features.some((feature) => feature.isMajor);
    const entry = { played, features, isMajor, owned: 0, picks: 0, isStudied: false };
    for (const { key } of features) {
      const owner = this.#owners.get(key);
      if (owner === entry) continue;
      if (owner && --owner.owned === 0) this.#remove(owner);
      this.#owners.set(key, entry);
      entry.owned++;
    }
    this.entries.push(entry);
    if (this.entries.length > MAX_ENTRIES) {
      this.#remove(this.entries.find((each) => !each.isMajor) ?? this.random.pick(this.entries));
    }
    if (!isMajor || played.effect.error) return;
    const { action } = played;
    this.#actions.set(
      action.target,
      [...(this.#actions.get(action.target) ?? []), action].slice(-ACTIONS_PER_TARGET),
    );
  }

  /** Favours those that have had the fewest turns, so a new entry soon gets its share. */
  pick(): CorpusEntry | undefined {
    if (this.entries.length === 0) return undefined;
    const cost = ({ picks, isMajor }: CorpusEntry): number => (picks + 1) * (isMajor ? 1 : 3);
    const entry = Array.from({ length: 4 }, () => this.random.pick(this.entries)).reduce(
      (best, each) => (cost(each) < cost(best) ? each : best),
    );
    entry.picks++;
    return entry;
  }

  nextToStudy(): CorpusEntry | undefined {
    const { entries } = this;
    return (
      entries.find((it) => !it.isStudied && it.isMajor) ?? entries.findLast((it) => !it.isStudied)
    );
  }

  goodAction(target: Target): Action | undefined {
    const actions = this.#actions.get(target);
    return actions && this.random.pick(actions);
  }

  #remove(entry: CorpusEntry): void {
    const index = this.entries.indexOf(entry);
    if (index >= 0) this.entries.splice(index, 1);
    for (const { key } of entry.features)
      if (this.#owners.get(key) === entry) this.#owners.delete(key);
  }
}
