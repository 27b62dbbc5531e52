import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Queue } from '../base/queue';
import type { BundlerConfig } from '../bundler/config';
import type { BundlerEvent } from '../bundler/types';
import type { BlockInfo, Sandbox } from '../chain/chain';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import { blockEvents } from '../chain/events';
import { decodeExtrinsic } from '../chain/extrinsic';
import { extrinsicOutcome } from '../chain/transact';
import type { DevnetContext } from '../devnet/context';
import type { Names } from '../devnet/names';
import { saveDevnet } from '../devnet/persist/saved-state';
import { extrinsicStep } from './extrinsic-step';
import { RecordedSteps } from './recorded-steps';
import {
  toScenarioFile,
  type EarlierRecording,
  type Entry,
  type RecordedScenario,
} from './scenario-file';
import { writesStep, type Written } from './steps';

/** Beyond these a file would be too large to load, and the recording stops. */
export const MAX_ENTRIES = 10_000;
export const MAX_SCENARIOS = 20;

/** The steps that bring about a block; `undefined` if it is the bundler's, which has its own. */
async function stepsOfBlock(
  { chain }: DevnetContext,
  names: Names,
  { hash, parentHash }: BlockInfo,
): Promise<Written[] | undefined> {
  const writes = chain instanceof EmbeddedChain ? chain.writesOf(hash) : [];
  const steps = writes.length > 0 ? [writesStep(writes)] : [];
  const [{ metadata }, block, events] = await Promise.all([
    chain.state(parentHash),
    chain.block(hash),
    blockEvents(chain, hash),
  ]);
  let hasBundle = false;
  for (const [index, extrinsic] of block?.extrinsics.entries() ?? []) {
    const { signer } = decodeExtrinsic(metadata, extrinsic);
    if (signer === names.address('bundler')) hasBundle = true;
    else if (signer !== undefined) {
      const { error } = extrinsicOutcome(metadata, events, index);
      const before = (): Promise<Sandbox> =>
        chain.sandbox({ dispatchOf: { blockHash: hash, index } });
      steps.push(await extrinsicStep({ metadata, extrinsic, error, before }, names));
    }
  }
  return hasBundle && steps.length === 0 ? undefined : steps;
}

export interface RecorderListeners {
  onChange(): void;
  onProblem(problem: unknown): void;
}

/** A recording has a step for each bundle, so when the bundler would send one does not matter. */
function withoutTiming(config: BundlerConfig): object {
  return { ...config, mode: null, bundleThreshold: null, bundleInterval: null };
}

/** Follows what clients do to a devnet, and gives it as a scenario file. */
export class Recorder {
  readonly #scenarios: Promise<RecordedScenario>[] = [];
  readonly #reading = new Queue();
  readonly #stops: (() => void)[];
  #recorded: RecordedSteps;
  #config: object;
  #isEditing = false;
  #size: number;

  /** Start it before clients can reach the devnet. */
  constructor(
    private readonly devnet: DevnetContext,
    private readonly listeners: RecorderListeners,
    private readonly earlier?: EarlierRecording,
  ) {
    this.#size = earlier?.steps ?? 0;
    const { chain, bundler } = devnet;
    this.#config = withoutTiming(bundler.config);
    this.#recorded = this.#startScenario('a restart', Promise.resolve());
    this.#stops = [
      bundler.on((event) => this.#record(() => this.#followBundler(event))),
      chain.onBlock((block) => this.#record(() => this.#followBlock(block))),
      // A restored devnet has lost the steps since its snapshot. The bundler is restored just after.
      ...(chain instanceof EmbeddedChain
        ? [chain.onRestore(() => this.#record(() => this.#cut('a restore', nextTurn())))]
        : []),
    ];
  }

  async scenarioFile(): Promise<string> {
    await this.#reading.run(() => undefined);
    return toScenarioFile(await Promise.all(this.#scenarios), this.earlier?.text);
  }

  stop(): void {
    for (const stop of this.#stops.splice(0)) stop();
  }

  get #count(): number {
    return (this.earlier?.scenarios ?? 0) + this.#scenarios.length;
  }

  #record(work: () => void): void {
    const recorded = this.#recorded;
    const before = recorded.entries.length;
    work();
    this.#size += recorded.entries.length - before;
    this.listeners.onChange();
    if (this.#size < MAX_ENTRIES && this.#count < MAX_SCENARIOS) return;
    this.stop();
    this.listeners.onProblem(
      `The recording has ended, at its limit of ${MAX_ENTRIES} steps or ${MAX_SCENARIOS} scenarios`,
    );
  }

  #followBundler(event: BundlerEvent): void {
    if (event.type !== 'edit') return this.#recorded.follow(event);
    const config = withoutTiming(this.devnet.bundler.config);
    if (this.#isEditing || (event.of === 'config' && isDeepStrictEqual(config, this.#config)))
      return;
    // One request may make many edits. They are all done before anything that awaits goes on.
    this.#isEditing = true;
    const done = Promise.resolve().then(() => void (this.#isEditing = false));
    this.#cut('an edit of the bundler', done);
  }

  #followBlock(block: BlockInfo): void {
    const entry: Entry = { steps: [] };
    this.#recorded.entries.push(entry);
    this.#awaitBeforeWriting(
      stepsOfBlock(this.devnet, this.#recorded.names, block).then(
        (steps) => steps && Object.assign(entry, { steps, timestamp: block.timestamp }),
      ),
    );
  }

  #awaitBeforeWriting(work: Promise<unknown>): void {
    const reading = work.catch(this.listeners.onProblem);
    void this.#reading.run(() => reading);
  }

  /** What no step can do ends a scenario. The next starts from the devnet as it is once `ready`. */
  #cut(cause: string, ready: Promise<unknown>): void {
    if (this.#recorded.entries.length === 0) void this.#scenarios.pop();
    this.#recorded = this.#startScenario(cause, ready);
  }

  #startScenario(cause: string, ready: Promise<unknown>): RecordedSteps {
    const { devnet } = this;
    const part = this.#count + 1;
    const when = part > 1 ? ` after ${cause} (part ${part})` : '';
    const recorded = new RecordedSteps(devnet.names.copy(), devnet.chain, (work) =>
      this.#awaitBeforeWriting(work),
    );
    const scenario = ready.then(async () => {
      recorded.names = devnet.names.copy();
      this.#config = withoutTiming(devnet.bundler.config);
      const [{ block }, state] = await Promise.all([devnet.chain.state(), saveDevnet(devnet)]);
      const name = `What clients sent${when}`;
      return { name, state, startedAt: block.timestamp, entries: recorded.entries };
    });
    // Its failure is told when the file is written.
    scenario.catch(() => undefined);
    this.#scenarios.push(scenario);
    return recorded;
  }
}
