// Operations from their signature to their end. Each is saved before it leaves, and only those same
// bytes are ever sent, so no lost reply, reload or outage can make one pay twice.

import * as z from 'zod';
import {
  DroppedError,
  encodeCalls,
  ExecutionError,
  isHex,
  OutcomeUnknownError,
  RejectedError,
  toHex,
  type Address,
  type Call,
  type Client,
  type Hex,
  type TrackedOperation,
  type WaitOptions,
} from '../../harness/client';
import { explain, explainUnknownOutcome } from './explain';
import { save } from './storage';
import { Store } from './store';

const VERSION = 1;
const RETRY_DELAY = 1000;

const ON_ITS_WAY = ['signed', 'unreachable', 'pending', 'submitted'] as const;
/** `refused`: the bundler never took it. `forgotten`: nobody can tell whether it took effect. */
const ENDS = ['included', 'failed', 'dropped', 'refused', 'forgotten'] as const;

const hex = z.custom<Hex>(isHex);

const record = z.object({
  version: z.literal(VERSION),
  account: z.string(),
  title: z.string(),
  /** The user's own, as `encodeCalls` gives them. A sponsor's are not among them. */
  calls: hex,
  signedAt: z.number(),
  /** What `client.resume` takes. */
  operation: z.looseObject({ hash: hex }),
  stage: z.enum([...ON_ITS_WAY, ...ENDS]),
  /** Why it was refused, or cannot be followed. */
  problem: z
    .object({ what: z.string(), next: z.string().optional(), detail: z.string().optional() })
    .optional(),
});

export type Send = z.output<typeof record>;
type Change = Pick<Send, 'stage' | 'problem'>;

export function isEnd(stage: string): boolean {
  return ENDS.some((end) => end === stage);
}

function endOf(error: unknown): Change {
  if (error instanceof ExecutionError) return { stage: 'failed' };
  if (error instanceof DroppedError) return { stage: 'dropped' };
  if (error instanceof RejectedError) return { stage: 'refused', problem: explain(error) };
  return { stage: 'forgotten', problem: explainUnknownOutcome(error) };
}

export interface SendsOptions {
  client: Pick<Client, 'resume' | 'bundler'>;
  storage: Storage;
  /** Of its keys. Each send has its own, so that two tabs never overwrite each other's. */
  prefix: string;
  /** Runs the work once no other tab runs any under this name. */
  exclusively: (name: string, work: () => Promise<void>) => Promise<unknown>;
}

/** Those that are on their way, and those whose end the user has not dismissed; the oldest first. */
export class Sends extends Store<Send[]> {
  readonly #following = new Map<Hex, AbortController>();

  constructor(private readonly options: SendsOptions) {
    super([]);
    this.reload();
  }

  /** Takes up what an earlier page or another tab has saved. */
  reload(): void {
    const { storage, prefix, client } = this.options;
    const keys = Array.from({ length: storage.length }, (_, at) => storage.key(at) ?? '');
    const all = keys.flatMap((key) => (key.startsWith(prefix) && this.#read(key)) || []);
    this.set(all.sort((a, b) => a.signedAt - b.signedAt));
    for (const { operation, stage } of all) {
      if (isEnd(stage) || this.#following.has(operation.hash)) continue;
      void this.#follow(operation.hash, () => client.resume(operation));
    }
  }

  find(hash: Hex | undefined): Send | undefined {
    return this.get().find(({ operation }) => operation.hash === hash);
  }

  /** If it cannot be saved, this throws and nothing is sent. Else it resolves at its end. */
  add(
    signed: TrackedOperation,
    { account, title, calls }: { account: Address; title: string; calls: readonly Call[] },
  ): Promise<Send | undefined> {
    const send: Send = {
      ...{ version: VERSION, account, title, calls: toHex(encodeCalls(calls)) },
      ...{ signedAt: Date.now(), operation: { ...signed.toJSON() }, stage: 'signed' },
    };
    save(this.options.storage, this.#keyOf(signed.hash), JSON.stringify(send));
    const followed = this.#follow(signed.hash, () => signed);
    this.reload();
    return followed.then(() => this.find(signed.hash));
  }

  /** For one whose end the user has seen. */
  dismiss(hash: Hex): void {
    this.#following.get(hash)?.abort();
    this.options.storage.removeItem(this.#keyOf(hash));
    this.reload();
  }

  #keyOf(hash: Hex): string {
    return this.options.prefix + hash;
  }

  /** What cannot be read is left as it is. */
  #read(key: string): Send | undefined {
    try {
      return record.parse(JSON.parse(this.options.storage.getItem(key) ?? ''));
    } catch {
      return undefined;
    }
  }

  /** One tab at a time, or a second might send again what the first has reported as refused. */
  async #follow(hash: Hex, open: () => TrackedOperation): Promise<void> {
    const stop = new AbortController();
    const { signal } = stop;
    this.#following.set(hash, stop);
    await this.options.exclusively(this.#keyOf(hash), async () => {
      const { stage } = this.#read(this.#keyOf(hash)) ?? {};
      if (!stage || isEnd(stage)) return;
      const onProgress = (next: Send['stage']): void => this.#update(hash, { stage: next });
      try {
        await this.#wait(open(), { timeout: Infinity, signal, onProgress });
      } catch (error) {
        const isStopped = error instanceof OutcomeUnknownError && error.reason === 'aborted';
        if (!isStopped) this.#update(hash, endOf(error));
      }
    });
    if (this.#following.get(hash) === stop) this.#following.delete(hash);
  }

  /** A browser repeats a request whose connection broke, so a refusal may be of a second copy. */
  async #wait(operation: TrackedOperation, options: WaitOptions): Promise<void> {
    try {
      await operation.wait(options);
    } catch (error) {
      const isRefusal = error instanceof RejectedError && !(error instanceof DroppedError);
      if (!isRefusal || !(await this.#hasArrived(operation.hash))) throw error;
      await this.options.client.resume(operation.toJSON()).wait(options);
    }
  }

  async #hasArrived(hash: Hex): Promise<boolean> {
    for (;;) {
      const known = await this.options.client.bundler.status(hash).catch(() => undefined);
      if (known) return known.status !== 'unknown' && known.status !== 'dropped';
      await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY));
    }
  }

  #update(hash: Hex, change: Change): void {
    const key = this.#keyOf(hash);
    const saved = this.#read(key);
    if (!saved) return;
    const next = { ...saved, ...change };
    try {
      this.options.storage.setItem(key, JSON.stringify(next));
    } catch {
      // The storage is full. This page still shows the change, but no later one may send it again.
      if (isEnd(next.stage)) this.options.storage.removeItem(key);
    }
    this.set(this.get().map((send) => (send.operation.hash === hash ? next : send)));
  }
}
