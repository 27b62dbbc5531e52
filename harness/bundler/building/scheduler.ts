import type { BundlerConfig } from '../config';

/** How long to wait after a failure, such as a node that is away. */
const RETRY_DELAY = 1000;

export interface ScheduledWork {
  config(): BundlerConfig;
  waiting(): number;
  /** Whether a bundle went out. */
  bundle(): Promise<boolean>;
  onError(error: unknown): void;
}

/** In auto mode, bundles when enough operations wait, or one has waited long enough. */
export class Scheduler {
  #timer: { handle: NodeJS.Timeout; isUrgent: boolean } | undefined;
  #isRunning = false;
  #wasWoken = false;
  #isStopped = false;

  constructor(private readonly work: ScheduledWork) {}

  /** Something happened that may let a bundle go. */
  wake(): void {
    const { mode, bundleThreshold, bundleInterval } = this.work.config();
    const waiting = this.work.waiting();
    this.#wasWoken = true;
    if (mode === 'manual' || waiting === 0) return this.cancel();
    const isUrgent = waiting >= bundleThreshold;
    if (this.#isRunning || (this.#timer && (this.#timer.isUrgent || !isUrgent))) return;
    this.#runIn(isUrgent ? 0 : bundleInterval, isUrgent);
  }

  cancel(): void {
    clearTimeout(this.#timer?.handle);
    this.#timer = undefined;
  }

  stop(): void {
    this.#isStopped = true;
    this.cancel();
  }

  #isOverdue(): boolean {
    const { mode, bundleThreshold } = this.work.config();
    return !this.#isStopped && mode === 'auto' && this.work.waiting() >= bundleThreshold;
  }

  #runIn(delay: number, isUrgent: boolean): void {
    this.cancel();
    if (this.#isStopped) return;
    // A longer delay overflows, and would fire at once.
    const handle = setTimeout(() => void this.#run(), Math.min(delay, 2 ** 31 - 1));
    this.#timer = { handle, isUrgent };
  }

  async #run(): Promise<void> {
    this.#timer = undefined;
    [this.#isRunning, this.#wasWoken] = [true, false];
    try {
      let hasSent = await this.work.bundle();
      // Go on without a timer, which would let more operations in before each bundle. A backlog
      // is costly, because an operation is validated on top of its sender's pending ones.
      while (hasSent && this.#isOverdue()) hasSent = await this.work.bundle();
      this.#isRunning = false;
      // If nothing was sent, only a new block or operation can change that.
      if (hasSent || this.#wasWoken) this.wake();
    } catch (error) {
      this.#isRunning = false;
      this.work.onError(error);
      if (this.work.config().mode === 'auto') this.#runIn(RETRY_DELAY, true);
    }
  }
}
