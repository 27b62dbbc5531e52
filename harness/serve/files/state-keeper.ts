import { appendFileSync, closeSync, fsyncSync, openSync, statSync } from 'node:fs';
import { EnvironmentError, messageOf } from '../../base/errors';
import { writeWhole } from '../../base/output-file';
import { Queue } from '../../base/queue';
import { Journal } from '../../devnet/persist/journal';
import { encodeMoment, type Moment } from '../../devnet/persist/saved-state';
import type { FileLock } from './file-lock';

/** Looking for changes costs little, and unlike listening for them it cannot miss a kind. */
const LOOK_EVERY_MS = 250;
const RETRY_MS = 2000;
/** The file is written anew once it has grown by its first size and this much more. */
const SPARE_BYTES = 16 * 2 ** 20;

export interface StateKeeperOptions {
  lock: FileLock;
  moment(): Promise<Moment>;
  onProblem(problem: unknown): void;
  spareBytes?: number;
}

/** Keeps the file of `up --state` up to date, by appending what has changed. */
export class StateKeeper {
  readonly #writing = new Queue();
  /** Absent after a failed write, since the file then lacks something that the journal gave. */
  #open: { journal: Journal; size: number; maxSize: number; isOnDisk: boolean } | undefined;
  #rewriting: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #failedAt = -Infinity;
  #lastProblem: string | undefined;
  #isClosed = false;

  private constructor(private readonly options: StateKeeperOptions) {}

  static async start(options: StateKeeperOptions): Promise<StateKeeper> {
    const keeper = new StateKeeper(options);
    await keeper.#rewrite();
    keeper.#timer = setInterval(() => void keeper.save({ toDisk: true }), LOOK_EVERY_MS);
    return keeper;
  }

  /** What it has written outlives a kill; with `toDisk`, a power cut too. It never throws. */
  async save({ toDisk = false } = {}): Promise<void> {
    const fail = (problem: unknown): void => this.#report(problem);
    await this.#writing.run(() => this.#append(toDisk)).catch(fail);
    if (this.#isClosed || performance.now() - this.#failedAt < RETRY_MS) return;
    if (this.#open && this.#open.size <= this.#open.maxSize) return;
    await (this.#rewriting ??= this.#rewrite()
      .catch(fail)
      .finally(() => (this.#rewriting = undefined)));
  }

  /** Leaves a plain saved devnet. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#writing.run(() => this.#append(true)).catch(() => undefined);
    this.#isClosed = true;
    await this.#rewriting;
    this.#replaceWith(await encodeMoment(await this.options.moment()));
  }

  async #append(toDisk: boolean): Promise<void> {
    const { lock, moment } = this.options;
    const open = this.#open;
    if (!open || this.#isClosed) return;
    const now = await moment();
    this.#open = undefined;
    const bytes = open.journal.advanceTo(now);
    // Someone has removed or replaced the file, so there is nothing to append to.
    if (statSync(lock.file, { throwIfNoEntry: false })?.size !== open.size) return;
    const mustWrite = bytes.length > 0 || (toDisk && !open.isOnDisk);
    if (mustWrite) {
      lock.confirm();
      appendTo(lock.file, bytes, toDisk);
    }
    this.#open = mustWrite ? { ...open, size: open.size + bytes.length, isOnDisk: toDisk } : open;
  }

  /** Changes are still appended to the old file while the new one is being packed. */
  async #rewrite(): Promise<void> {
    const { moment, spareBytes = SPARE_BYTES } = this.options;
    const { journal, bytes: start } = await Journal.start(await moment());
    await this.#writing.run(async () => {
      const bytes = Buffer.concat([start, journal.advanceTo(await moment())]);
      this.#replaceWith(bytes);
      const size = bytes.length;
      this.#open = { journal, size, maxSize: 2 * size + spareBytes, isOnDisk: true };
      this.#lastProblem = undefined;
    });
  }

  #replaceWith(bytes: Uint8Array): void {
    this.options.lock.confirm();
    writeWhole(this.options.lock.file, bytes);
  }

  #report(problem: unknown): void {
    this.#failedAt = performance.now();
    if (messageOf(problem) !== this.#lastProblem) this.options.onProblem(problem);
    this.#lastProblem = messageOf(problem);
  }
}

function appendTo(file: string, bytes: Uint8Array, toDisk: boolean): void {
  try {
    const handle = openSync(file, 'a');
    try {
      appendFileSync(handle, bytes);
      if (toDisk) fsyncSync(handle);
    } finally {
      closeSync(handle);
    }
  } catch (cause) {
    throw new EnvironmentError(`Cannot write ${file}: ${messageOf(cause)}`, { cause });
  }
}
