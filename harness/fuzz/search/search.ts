// The search itself: runs of random and mutated sequences, and between them a closer study of each
// sequence that did something new.

import type { Action, Target } from '../plan';
import type { Statistics } from '../statistics';
import type { Sources } from '../values/draw';
import {
  type ActionRunner,
  IDLE,
  type ObserveOptions,
  type PlayedAction,
  sequenceOf,
  type SequenceState,
} from './action-runner';
import { Corpus, type CorpusEntry } from './corpus';
import { Generator } from './generator';
import type { Observation } from './novelty';
import { Solver } from './solver';

/** Ends a run at the first violation. */
export class ViolationFound extends Error {
  constructor(readonly played: PlayedAction) {
    super('A violation was found');
  }
}

export interface SearchOptions {
  readonly depth: number;
  /** For the whole search. Studying one sequence can take hundreds, too many for a short search. */
  readonly maxTrials: number;
  readonly statistics: Statistics;
  /** Is asked before each action. It may throw, to end the search. */
  readonly pace: () => Promise<void> | undefined;
  /** Is told of each sequence that is worth keeping for another search. */
  readonly onEntry?: ((played: PlayedAction) => void) | undefined;
}

/** For each action of a run, this many may be spent on study; or fewer, on studying again. */
export const STUDY_SHARE = 3;
const REVIEW_SHARE = 0.5;
const MAX_FOLLOWERS = 24;
const OBSERVED: ObserveOptions = {};

export class Search {
  readonly corpus: Corpus;
  readonly generator: Generator;
  readonly #solver: Solver;
  readonly #targets: readonly Target[];
  /** Targets that have not run yet. They go first, so that even a short search tries each. */
  readonly #untried: Target[];
  /** How many more actions study may play before the next run. */
  #allowance = 0;
  #recent: PlayedAction | undefined;

  constructor(
    private readonly runner: ActionRunner,
    private readonly start: SequenceState,
    private readonly sources: Sources,
    private readonly options: SearchOptions,
  ) {
    this.corpus = new Corpus(sources.random);
    this.generator = new Generator(runner, sources);
    this.#untried = runner.plan.targets.toReversed();
    this.#targets = [...runner.plan.targets, IDLE];
    this.#solver = new Solver(runner, sources, async (from, actions, logsOperands) =>
      this.#mayStudy ? (await this.try(from, actions, { logsOperands }))?.[1] : undefined,
    );
  }

  /** One run: `depth` actions, in one sequence or in several short ones from the same state. */
  async run(): Promise<void> {
    const { random } = this.sources;
    const { depth } = this.options;
    // With few kinds of action at a time, those that undo each other's work are often apart.
    const count = random.pick([1, 2, 2, 3, 4, 6, Infinity, Infinity, Infinity]);
    const entry = random.chance(0.85) ? this.corpus.pick() : undefined;
    const sequence = sequenceOf(entry?.played);
    const related =
      sequence.length > 0 && random.chance(0.6) ? [random.pick(sequence).action.target] : [];
    const drawn =
      count === Infinity
        ? this.#targets
        : Array.from({ length: count }, () => this.#anyOf(this.#targets));
    const targets = [...related, ...drawn];
    const burst = random.pick([2, 4, 8, depth, depth]);

    for (let left = depth; left > 0;) {
      const draft = this.#draft(sequence, targets);
      let at = draft.from;
      const limit = Math.min(left, draft.actions.length + burst);
      for (let done = 0; done < limit && (at.last?.length ?? 0) < depth; done++, left--) {
        const untried = this.#untried.pop();
        const action = untried
          ? this.generator.fresh(untried, at)
          : (draft.actions[done] ?? this.#next(targets, at));
        const [played] = await this.#play(at, action, OBSERVED);
        this.options.statistics.count(played);
        at = played.to;
        if (random.chance(0.1)) this.#recent = played;
      }
    }
    await this.#study();
  }

  /** Plays actions that belong to no run. Gives the last one's result. */
  async try(
    from: SequenceState,
    actions: readonly Action[],
    options = OBSERVED,
  ): Promise<[PlayedAction, Observation | undefined] | undefined> {
    let result: [PlayedAction, Observation | undefined] | undefined;
    if ((from.last?.length ?? 0) + actions.length > this.options.depth) return undefined;
    for (const [index, action] of actions.entries()) {
      const at = result?.[0].to ?? from;
      this.#allowance--;
      result = await this.#play(at, action, index === actions.length - 1 ? options : OBSERVED);
      this.options.statistics.countTrial(result[0]);
    }
    return result;
  }

  async #play(
    from: SequenceState,
    action: Action,
    options: ObserveOptions,
  ): Promise<[PlayedAction, Observation | undefined]> {
    const pause = this.options.pace();
    if (pause) await pause;
    const result = await this.runner.play(from, action, options);
    const [played, observation] = result;
    if (played.violation) throw new ViolationFound(played);
    if (observation?.features.length) this.corpus.add(played, observation.features);
    return result;
  }

  get #mayStudy(): boolean {
    return this.options.statistics.trials < this.options.maxTrials;
  }

  #weightOf(target: Target): number {
    // Where a panic is a finding, a message that only reads can give one as well as any.
    return this.runner.plan.failsOnTrap && target !== IDLE ? 1 : (target.weight ?? 1);
  }

  #anyOf(targets: readonly Target[]): Target {
    return this.sources.random.weighted(targets, (target) => this.#weightOf(target));
  }

  #next(targets: readonly Target[], at: SequenceState): Action {
    const { random } = this.sources;
    const { generator } = this;
    const roll = random.below(100);
    if (roll < 8 && at.last) return { ...at.last.action, id: generator.newId() };
    const target = this.#anyOf(targets);
    const good = roll < 40 ? this.corpus.goodAction(target) : undefined;
    if (!good) return generator.fresh(target, at);
    const again = generator.withPrecedents({ ...good, id: generator.newId() }, at, 0.2);
    return random.chance(0.3) ? generator.mutate(again, at) : again;
  }

  /** Where to go on from, and the actions to take first: a sequence as it is, changed, or spliced. */
  #draft(
    sequence: readonly PlayedAction[],
    targets: readonly Target[],
  ): { from: SequenceState; actions: Action[] } {
    const { random } = this.sources;
    const last = sequence.at(-1);
    if (!last) return { from: this.start, actions: [] };
    const roll = random.below(100);
    if (roll < 45)
      return { from: last.length < this.options.depth ? last.to : last.from, actions: [] };
    const index = random.chance(0.4) ? sequence.length - 1 : random.below(sequence.length);
    const { from, action } = sequence[index] as PlayedAction;
    const rest = sequence.slice(index + 1).map((played) => played.action);
    if (roll < 68) return { from, actions: [this.generator.mutate(action, from), ...rest] };
    if (roll < 78) return { from, actions: [this.#next(targets, from), action, ...rest] };
    if (roll < 82) return { from, actions: rest };
    if (roll < 85) return { from, actions: [...rest.slice(0, 1), action, ...rest.slice(1)] };
    if (roll < 89) {
      const copies = Array.from({ length: 1 + random.below(random.pick([2, 20])) }, () => ({
        ...action,
        id: this.generator.newId(),
      }));
      return { from, actions: [action, ...copies, ...rest] };
    }
    const other = sequenceOf(this.corpus.pick()?.played).map((played) => played.action);
    const tail = other.slice(random.chance(0.6) ? 0 : random.below(other.length));
    return {
      from,
      actions: random.chance(0.5) ? [action, ...tail, ...rest] : [...tail, action, ...rest],
    };
  }

  async #study(): Promise<void> {
    const { random } = this.sources;
    const { corpus, options } = this;
    this.#allowance += options.depth * (corpus.nextToStudy() ? STUDY_SHARE : REVIEW_SHARE);
    while (this.#allowance > 0 && this.#mayStudy) {
      const entry = corpus.nextToStudy();
      if (entry) await this.#studyEntry(entry);
      else {
        // The same code may be one comparison from something new in another state.
        const played = random.chance(0.5) ? this.#recent : corpus.pick()?.played;
        this.#allowance--;
        if (played) await this.#solver.solve(played);
      }
    }
  }

  async #studyEntry(entry: CorpusEntry): Promise<void> {
    entry.isStudied = true;
    await this.#trim(entry);
    const { played } = entry;
    if (entry.isMajor) {
      this.options.onEntry?.(played);
      for (const slot of [...played.outputs(), ...this.runner.slotsOf(played.action)]) {
        if (slot.role !== 'choice') this.sources.dictionary.add(slot);
      }
    }
    await this.#solver.solve(played);
    if (!played.effect.isKept) return;
    const { random } = this.sources;
    const targets = random.some(this.runner.plan.targets, entry.isMajor ? MAX_FOLLOWERS : 4);
    for (const target of targets) {
      if (random.chance(this.#weightOf(target)))
        await this.try(played.to, [this.#next([target], played.to)]);
    }
  }

  /** Drops the actions that an entry does not need, which leaves room and fewer inputs to solve for. */
  async #trim(entry: CorpusEntry): Promise<void> {
    const { features } = entry;
    const wanted = entry.isMajor ? features.filter(({ isMajor }) => isMajor) : features;
    const without = async (start: number, count: number): Promise<boolean> => {
      const sequence = sequenceOf(entry.played);
      const actions = sequence.slice(start + count).map(({ action }) => action);
      const [played, seen] =
        (await this.try(sequence[start]?.from ?? this.start, actions, { wanted })) ?? [];
      if (!played || seen?.missing.length !== 0) return false;
      entry.played = played;
      return true;
    };
    const earlier = entry.played.length - 1;
    if (earlier === 0 || (await without(0, earlier))) return;
    for (
      let count = Math.ceil(earlier / 2);
      count >= 1;
      count = count > 1 ? Math.ceil(count / 3) : 0
    ) {
      for (let end = entry.played.length - 1; end > 0;) {
        const start = Math.max(0, end - count);
        await without(start, end - start);
        end = Math.min(start, entry.played.length - 1);
      }
    }
  }
}
