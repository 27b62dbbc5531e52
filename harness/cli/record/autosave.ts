import { Queue } from '../../base/queue';
import { writeWhole } from '../../report/output-file';

/** The least pause between two writes. A slow write makes it longer, to leave clients the time. */
const PAUSE_MS = 250;
const PAUSE_PER_WRITE_TIME = 4;

/** Keeps a file up to date with something that changes often. Each write replaces it atomically. */
export class Autosave {
  readonly #writing = new Queue();
  #timer: NodeJS.Timeout | undefined;
  #pauseMs = PAUSE_MS;
  #isClosed = false;

  constructor(
    private readonly file: string,
    private readonly content: () => Promise<string | Uint8Array>,
    private readonly onProblem: (error: unknown) => void,
  ) {}

  /** The file will be written soon. If that fails, the next change tries again. */
  changed(): void {
    if (this.#isClosed) return;
    this.#timer ??= setTimeout(() => void this.save().catch(this.onProblem), this.#pauseMs);
  }

  save(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return this.#writing.run(async () => {
      const start = performance.now();
      writeWhole(this.file, await this.content());
      this.#pauseMs = Math.max(PAUSE_MS, PAUSE_PER_WRITE_TIME * (performance.now() - start));
    });
  }

  /** Writes the file for the last time. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.save();
  }
}
