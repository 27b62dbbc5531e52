// A whole search of a devnet: from its state now to a confirmed finding, or to the end of its runs.

import { setImmediate } from 'node:timers/promises';
import { UnsupportedError } from '../base/errors';
import { MAX_BLOCKS_AT_ONCE } from '../chain/embedded/embedded-chain';
import { LocalState } from '../chain/embedded/local-state';
import { abilityOf, type DevnetContext } from '../devnet/context';
import { CorpusFolder } from './corpus-folder';
import type { Plan } from './plan';
import { Random } from './random';
import {
  ActionRunner,
  IDLE,
  type PlayedAction,
  sequenceOf,
  type SequenceState,
  type Violation,
} from './search/action-runner';
import { Novelty } from './search/novelty';
import { ViolationFound, Search, STUDY_SHARE } from './search/search';
import { shrink } from './search/shrink';
import { DirectSimulator } from './simulators/direct';
import { MinedSimulator } from './simulators/mined';
import { NeedsMining, type Simulator } from './simulators/simulator';
import { type FuzzReport, Statistics } from './statistics';
import { type Survey, survey } from './survey';

export const DEFAULTS = { seed: 1, runs: 256, depth: 30 } as const;
const PAUSE_EVERY_MS = 100;
const CORPUS_READ_EVERY_MS = 2000;
/** How many actions shrinking may play. */
const SHRINK_BUDGET = { direct: 30_000, mined: 2000 };
/** After this many findings that blocks and fees undid, the search goes on in the ordinary way. */
const MAX_UNCONFIRMED = 3;
/** How many blocks may pass before an action. A mined search builds each, so it gets fewer. */
const MAX_BLOCKS = { direct: MAX_BLOCKS_AT_ONCE, mined: 320 };

/** A violation, with the actions that lead to it as they ran in the ordinary way. */
export interface Finding extends Violation {
  readonly sequence: readonly PlayedAction[];
  /** How many of them do more than let time pass. */
  readonly actions: number;
}

export interface CampaignOptions {
  seed?: number | undefined;
  runs?: number | undefined;
  depth?: number | undefined;
  /** Searches for this long, in place of a number of runs. */
  timeMs?: number | undefined;
  /** A folder that keeps sequences between searches. */
  corpus?: string | undefined;
  /** Ends the search. What it has found by then is still confirmed and given. */
  isStopped?: (() => boolean) | undefined;
  onProgress?: ((report: FuzzReport) => void) | undefined;
  /** A further test of a finding. The devnet is in the state that the finding left, and is restored afterwards. */
  confirm?: ((finding: Finding) => Promise<boolean>) | undefined;
}

/** The search's time is up, or it was interrupted. */
class SearchEnded extends Error {}

class Campaign {
  readonly #startedAt = performance.now();
  readonly #statistics: Statistics;
  #novelty = new Novelty();
  #pausedAt = this.#startedAt;
  #unconfirmed = 0;
  #isMined: boolean;

  constructor(
    private readonly devnet: DevnetContext,
    private readonly plan: Plan,
    private readonly options: CampaignOptions,
    private readonly state: LocalState,
    private readonly ordinary: { runner: ActionRunner; start: SequenceState },
    private readonly facts: Survey,
  ) {
    this.#statistics = new Statistics(plan.targets);
    this.#isMined = plan.needsMining ?? false;
  }

  report(): FuzzReport {
    const { runs, actions, trials } = this.#statistics;
    return {
      seed: this.options.seed ?? DEFAULTS.seed,
      runs,
      actions,
      trials,
      durationMs: Math.round(performance.now() - this.#startedAt),
      edges: this.#novelty.edges,
      mined: this.#isMined,
      unconfirmed: this.#unconfirmed,
      messages: this.#statistics.messages(),
    };
  }

  async run(): Promise<Finding | undefined> {
    const { devnet, state, facts } = this;
    const broken = await this.ordinary.runner.brokenInvariant();
    if (broken) {
      const finding = { ...broken, sequence: [], actions: 0 };
      if (await this.#passesTest(finding)) return finding;
      this.#unconfirmed++;
      return undefined;
    }
    try {
      if (!this.#isMined)
        return await this.#search(new DirectSimulator(devnet, state.copy(), facts.watched));
    } catch (error) {
      if (!(error instanceof NeedsMining)) throw error;
    }
    this.#isMined = true;
    await this.ordinary.start.checkpoint.restore();
    return this.#search(this.ordinary.runner.simulator);
  }

  async #search(simulator: Simulator): Promise<Finding | undefined> {
    const { plan, facts, options, devnet, state } = this;
    const { runs = DEFAULTS.runs, depth = DEFAULTS.depth, timeMs } = options;
    const statistics = this.#statistics;
    const novelty = (this.#novelty = new Novelty());
    const blocks = simulator.isMined ? MAX_BLOCKS.mined : MAX_BLOCKS.direct;
    const runner = new ActionRunner(simulator, plan, novelty, facts.readsBlockNumber ? blocks : 0);
    const start = await runner.start();
    const folder =
      options.corpus === undefined ? undefined : new CorpusFolder(options.corpus, runner);
    const search = new Search(runner, start, facts.sources, {
      depth,
      maxTrials:
        timeMs === undefined ? runs * depth * (simulator.isMined ? 1 : STUDY_SHARE) : Infinity,
      statistics,
      pace: () => this.#pace(),
      onEntry: folder && ((played) => folder.add(played)),
    });
    const { coverage, onFrames } = devnet.tracing;
    let [readAt, finding]: [number, Finding | undefined] = [-Infinity, undefined];
    try {
      devnet.tracing.coverage = devnet.tracing.onFrames = undefined;
      while (!finding && (timeMs !== undefined || statistics.runs < runs)) {
        state.execution.feedback = novelty;
        try {
          if (folder && performance.now() - readAt > CORPUS_READ_EVERY_MS) {
            for (const actions of folder.readNew(() => search.generator.newId()))
              await search.try(start, actions);
            readAt = performance.now();
          }
          statistics.runs++;
          await search.run();
        } catch (error) {
          state.execution.feedback = undefined;
          if (error instanceof SearchEnded) break;
          if (!(error instanceof ViolationFound)) throw error;
          finding = await this.#shrinkAndConfirm(runner, error.played);
          if (finding) folder?.add(error.played);
          else if (++this.#unconfirmed >= MAX_UNCONFIRMED && !simulator.isMined)
            throw new NeedsMining();
          else if (this.#unconfirmed >= 2 * MAX_UNCONFIRMED) break;
        }
      }
      state.execution.feedback = undefined;
      const entries = search.corpus.entries.filter(({ isMajor }) => isMajor);
      for (const { played } of entries) folder?.add(played);
      // Counting every action would slow the search tenfold. These reach all the edges that it did.
      simulator.devnet.tracing.coverage = coverage;
      for (const { played } of coverage && !options.isStopped?.() ? entries : [])
        await runner.play(played.from, played.action);
      return finding;
    } finally {
      state.execution.feedback = undefined;
      devnet.tracing.coverage = coverage;
      devnet.tracing.onFrames = onFrames;
    }
  }

  #pace(): Promise<void> | undefined {
    const { timeMs = Infinity, isStopped } = this.options;
    const now = performance.now();
    if (isStopped?.() || now - this.#startedAt >= timeMs) throw new SearchEnded();
    return now - this.#pausedAt < PAUSE_EVERY_MS ? undefined : this.#pause();
  }

  /** Nothing in a search waits for I/O, so signals and timers get their turn only here. */
  async #pause(): Promise<void> {
    this.options.onProgress?.(this.report());
    await setImmediate();
    this.#pausedAt = performance.now();
  }

  async #shrinkAndConfirm(
    runner: ActionRunner,
    failing: PlayedAction,
  ): Promise<Finding | undefined> {
    const budget = SHRINK_BUDGET[runner.simulator.isMined ? 'mined' : 'direct'];
    const shrunk = await shrink(runner, failing, {
      parties: this.facts.sources.parties,
      mayGoOn: async (played) => {
        if (performance.now() - this.#pausedAt >= PAUSE_EVERY_MS) await this.#pause();
        return played < budget && !this.options.isStopped?.();
      },
    });
    // The shortest sequence may lean on a fee that was not charged, where the longer one does not.
    return (
      (await this.#confirm(shrunk)) ?? (shrunk === failing ? undefined : this.#confirm(failing))
    );
  }

  async #confirm(failing: PlayedAction): Promise<Finding | undefined> {
    const { runner, start } = this.ordinary;
    let at = start;
    for (const { action } of sequenceOf(failing)) {
      const [played] = await runner.play(at, action);
      at = played.to;
      if (!played.violation) continue;
      const sequence = sequenceOf(played);
      const actions = sequence.filter((each) => each.action.target !== IDLE).length;
      const finding = { ...played.violation, sequence, actions };
      return (await this.#passesTest(finding)) ? finding : undefined;
    }
    return undefined;
  }

  async #passesTest(finding: Finding): Promise<boolean> {
    return (await this.options.confirm?.(finding)) ?? true;
  }
}

/**
 * Searches for a sequence of actions that breaks an invariant or a property. Whatever it gives has
 * happened again in the ordinary way. Afterwards the devnet is as it was before.
 */
export async function runCampaign(
  devnet: DevnetContext,
  plan: Plan,
  options: CampaignOptions = {},
): Promise<{ report: FuzzReport; finding: Finding | undefined }> {
  abilityOf(devnet.chain, 'snapshots');
  const state = await devnet.chain.sandbox();
  if (!(state instanceof LocalState)) throw new UnsupportedError('This chain cannot be fuzzed');
  const facts = await survey(devnet, state, plan, new Random(options.seed ?? DEFAULTS.seed));
  const runner = new ActionRunner(
    new MinedSimulator(devnet),
    plan,
    new Novelty(),
    // This runner confirms the findings of both kinds of search, so it takes the higher limit.
    facts.readsBlockNumber ? MAX_BLOCKS.direct : 0,
  );
  const start = await runner.start();
  const campaign = new Campaign(devnet, plan, options, state, { runner, start }, facts);
  try {
    const finding = await campaign.run();
    return { report: campaign.report(), finding };
  } finally {
    await start.checkpoint.restore();
  }
}
