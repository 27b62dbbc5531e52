import { Queue } from '../../base/queue';

const PAUSE_MS = 250;

/** Writes something that changes often, soon after each change. */
export class Autosave {
  readonly #writing = new Queue();
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    private readonly write: () => Promise<void>,
    private readonly onProblem: (error: unknown) => void,
  ) {}

  /** The file will be written soon. If that fails, the next change tries again. */
  changed(): void {
    if (this.#isClosed) return;
    this.#timer ??= setTimeout(() => void this.save().catch(this.onProblem), PAUSE_MS);
  }

  save(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return this.#writing.run(this.write);
  }

  /** Writes the file for the last time. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.save();
  }
}
