import { Queue } from '../../base/queue';
import type { BlockInfo } from '../../chain/chain';
import { EmbeddedChain } from '../../chain/embedded/embedded-chain';
import { blockEvents } from '../../chain/events';
import { decodeExtrinsic } from '../../chain/extrinsic';
import { extrinsicOutcome } from '../../chain/transact';
import { saveDevnet } from '../../devnet/saved-state';
import type { World } from '../../devnet/world';
import { extrinsicStep, writesStep, type Written } from './steps';
import { Take } from './take';
import { toScenarioFile, type Entry, type Timeline } from './timeline';

/** Beyond these a file would be too large to load, and the recording stops. */
const MAX_ENTRIES = 10_000;
const MAX_TIMELINES = 20;

/** The steps that bring about a block; `undefined` if it is the bundler's, which has its own. */
async function stepsOfBlock(
  world: World,
  { hash, parentHash }: BlockInfo,
): Promise<Written[] | undefined> {
  const { chain, names } = world;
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
      steps.push(extrinsicStep({ metadata, extrinsic, error }, names));
    }
  }
  return hasBundle && steps.length === 0 ? undefined : steps;
}

export interface RecorderListeners {
  onChange(): void;
  onProblem(problem: unknown): void;
}

/** Follows what clients do to a devnet, and gives it as a scenario file. */
export class Recorder {
  readonly #timelines: Promise<Timeline>[] = [];
  readonly #reading = new Queue();
  readonly #stops: (() => void)[];
  #take: Take;
  #size = 0;

  /** Start it before clients can reach the devnet. */
  constructor(
    private readonly world: World,
    private readonly listeners: RecorderListeners,
  ) {
    const { chain, bundler } = world;
    this.#take = this.#startTimeline();
    this.#stops = [
      bundler.on((event) => this.#record(() => this.#take.follow(event))),
      chain.onBlock((block) => this.#record(() => this.#followBlock(block))),
      // A restored devnet has lost the steps since its snapshot, so a new scenario starts there.
      ...(chain instanceof EmbeddedChain
        ? [chain.onRestore(() => this.#record(() => (this.#take = this.#startTimeline())))]
        : []),
    ];
  }

  async scenarioFile(): Promise<string> {
    await this.#reading.run(() => undefined);
    return toScenarioFile(await Promise.all(this.#timelines));
  }

  stop(): void {
    for (const stop of this.#stops) stop();
  }

  #record(work: () => unknown): void {
    const before = this.#take.entries.length;
    const take = this.#take;
    work();
    this.#size += take.entries.length - before;
    this.listeners.onChange();
    if (this.#size < MAX_ENTRIES && this.#timelines.length < MAX_TIMELINES) return;
    this.stop();
    this.listeners.onProblem(
      `The recording has ended, at its limit of ${MAX_ENTRIES} steps or ${MAX_TIMELINES - 1} restores`,
    );
  }

  #followBlock(block: BlockInfo): void {
    const entry: Entry = { steps: [] };
    this.#take.entries.push(entry);
    const reading = stepsOfBlock(this.world, block).then(
      (steps) => steps && Object.assign(entry, { steps, timestamp: block.timestamp }),
      this.listeners.onProblem,
    );
    void this.#reading.run(() => reading);
  }

  #startTimeline(): Take {
    const take = new Take(this.world.names);
    const part = this.#timelines.length;
    const name = part === 0 ? 'What clients sent' : `What clients sent after restore ${part}`;
    const timeline = this.#reading.run(async () => {
      // The bundler is restored just after the chain.
      await new Promise((resolve) => setImmediate(resolve));
      const startedAt = (await this.world.chain.state()).block.timestamp;
      return { name, state: await saveDevnet(this.world), startedAt, entries: take.entries };
    });
    this.#timelines.push(timeline);
    return take;
  }
}
