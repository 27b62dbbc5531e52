import { EnvironmentError } from '../../base/errors';
import type { Feedback } from '../../executor/engine/counters';
import type { Engine } from '../../executor/engine/engine';
import type { CallOutput } from '../../executor/execution';
import { CODE_KEY, keyBytes, toKey, type Key } from '../../executor/key';
import { withLoading } from '../../executor/node-source';
import { Runtime } from '../../executor/runtime';
import type { State } from '../../executor/state';
import { withinDeadline } from '../../executor/time-limit';
import { ScaleReader } from '../../scale/reader';
import type { BlockInfo, ExecuteOptions, Sandbox } from '../chain';
import { decodeHeader, hashOf } from '../header';
import type { RuntimeMetadata } from '../metadata';
import { storagePrefix } from '../storage';
import { factsOf } from './runtime-facts';
import type { Slots } from './slots';

const TIMESTAMP_KEY = toKey(storagePrefix('Timestamp', 'Now'));

/** How a chain's runtime calls are run. */
export interface ExecutionSettings {
  engine?: Engine | undefined;
  /** How long one runtime call may take. */
  deadlineMs?: number | undefined;
  /** Is told what contracts do, on the chain and on its sandboxes, for as long as it is set. */
  feedback?: Feedback | undefined;
}

/** What stays the same from the end of one block to the end of the next. */
interface Setting {
  block: BlockInfo;
  header: Uint8Array;
  runtime: Runtime;
  committed: State;
  execution: ExecutionSettings;
}

const childKey = (id: Uint8Array | undefined): Key | undefined => id && toKey(id);

/** A state that runs in this process: the embedded chain's own, and any backend's sandbox. */
export class LocalState implements Sandbox {
  private constructor(
    private readonly setting: Setting,
    public storage: State,
  ) {}

  /** The state at the end of the block with this encoded header. */
  static after(
    header: Uint8Array,
    storage: State,
    execution: ExecutionSettings = {},
  ): Promise<LocalState> {
    const { parentHash, number } = decodeHeader(header);
    return withLoading(() => {
      const code = storage.get(CODE_KEY);
      if (!code) throw new EnvironmentError(`The state of block ${number} has no runtime`);
      const now = storage.get(TIMESTAMP_KEY);
      const timestamp = now ? Number(new ScaleReader(now).unsigned(8)) : 0;
      const block = { hash: hashOf(header), parentHash, number, timestamp };
      const setting = { block, header, runtime: Runtime.of(code), committed: storage, execution };
      return new LocalState(setting, storage);
    });
  }

  get block(): BlockInfo {
    return this.setting.block;
  }

  get metadata(): RuntimeMetadata {
    return factsOf(this.setting.runtime).metadata;
  }

  /** The last finished block's, encoded. */
  get header(): Uint8Array {
    return this.setting.header;
  }

  get slots(): Slots | undefined {
    return factsOf(this.setting.runtime).slots;
  }

  get minimumBlockTime(): number {
    return factsOf(this.setting.runtime).minimumBlockTime;
  }

  get execution(): ExecutionSettings {
    return this.setting.execution;
  }

  read(key: Uint8Array, childId?: Uint8Array): Promise<Uint8Array | undefined> {
    return withLoading(() => this.storage.get(toKey(key), childKey(childId)));
  }

  async write(key: Uint8Array, value: Uint8Array | undefined, childId?: Uint8Array): Promise<void> {
    const version = this.setting.runtime.stateVersion;
    await withLoading(() => {
      this.storage = this.storage.with(toKey(key), value, version, childKey(childId));
    });
  }

  /** Up to `count` keys with a prefix, in order, from the one that follows `after`. */
  keys(query: {
    prefix: Uint8Array;
    count: number;
    after?: Uint8Array | undefined;
    childId?: Uint8Array | undefined;
  }): Promise<Uint8Array[]> {
    const { prefix, count, after, childId } = query;
    const start = after && `${toKey(after)}00`;
    return withLoading(() => {
      const keys: Uint8Array[] = [];
      if (count === 0) return keys;
      for (const key of this.storage.keys(toKey(prefix), start, childKey(childId))) {
        if (keys.push(keyBytes(key)) === count) break;
      }
      return keys;
    });
  }

  readProof(keys: readonly Uint8Array[], childId?: Uint8Array): Promise<Uint8Array[]> {
    return withLoading(() => this.storage.proof(keys.map(toKey), childKey(childId)));
  }

  async call(method: string, input: Uint8Array, options?: ExecuteOptions): Promise<Uint8Array> {
    return (await this.execute(method, input, options)).output;
  }

  execute(method: string, input: Uint8Array, options: ExecuteOptions = {}): Promise<CallOutput> {
    const { runtime, committed, execution } = this.setting;
    const { engine, deadlineMs } = execution;
    const { keep, observer } = options;
    // A shadow's probed code differs in each process, so its edges would spoil a seeded search.
    const feedback = observer?.hash ? undefined : execution.feedback;
    return withinDeadline((timeLimit) => {
      const state = this.storage;
      const options = { state, committed, observer, feedback, engine, timeLimit };
      const result = runtime.call(method, input, options);
      if (keep) this.storage = result.state;
      return result;
    }, deadlineMs);
  }

  copy(storage: State = this.storage): LocalState {
    return new LocalState(this.setting, storage);
  }
}
