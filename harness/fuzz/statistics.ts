import type { Target } from './plan';
import type { PlayedAction } from './search/action-runner';

/** A contract may revert with any text. */
const MAX_ERRORS = 20;

export interface MessageStatistics {
  /** A message such as `token.transfer`, or one of the `actions`. */
  name: string;
  calls: number;
  successes: number;
  /** How often each error ended it. */
  errors: Record<string, number>;
}

/** What a search has done. */
export interface FuzzReport {
  seed: number;
  runs: number;
  actions: number;
  /** Actions beside those of the runs, played to get past comparisons and to shorten sequences. */
  trials: number;
  durationMs: number;
  /** How many edges of the contracts' code it took. 0 if they were interpreted, and gave no feedback. */
  edges: number;
  /** Its actions were signed, paid for and mined. */
  mined: boolean;
  /** Failures that did not happen again in the ordinary way, and were dropped. */
  unconfirmed: number;
  messages: MessageStatistics[];
}

export type FuzzProgress = Pick<FuzzReport, 'runs' | 'actions' | 'trials' | 'edges'>;

/** Counts what a search does. */
export class Statistics {
  runs = 0;
  /** Those of the runs. */
  actions = 0;
  /** Those that were played between runs, to get past comparisons and to shorten sequences. */
  trials = 0;
  readonly #counts: Map<Target, { calls: number; successes: number; errors: Map<string, number> }>;

  constructor(targets: readonly Target[]) {
    this.#counts = new Map(
      targets.map((target) => [target, { calls: 0, successes: 0, errors: new Map() }]),
    );
  }

  count(played: PlayedAction): void {
    this.actions++;
    this.#note(played);
  }

  countTrial(played: PlayedAction): void {
    this.trials++;
    this.#note(played);
  }

  messages(): MessageStatistics[] {
    return [...this.#counts].map(([{ name }, { calls, successes, errors }]) => ({
      name,
      calls,
      successes,
      errors: Object.fromEntries([...errors].sort((a, b) => b[1] - a[1])),
    }));
  }

  #note({ action, effect: { error } }: PlayedAction): void {
    const counts = this.#counts.get(action.target);
    if (!counts) return;
    const { errors } = counts;
    counts.calls++;
    if (error === undefined) counts.successes++;
    else {
      const name = errors.has(error) || errors.size < MAX_ERRORS ? error : 'others';
      errors.set(name, (errors.get(name) ?? 0) + 1);
    }
  }
}
