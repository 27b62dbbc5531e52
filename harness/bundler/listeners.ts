import { RefusedError } from './refusal';
import type { BundlerEvent, Refused } from './types';

type Listener = (event: BundlerEvent) => void;

/** The subscribers to the bundler's events. */
export class Listeners {
  readonly #listeners = new Set<Listener>();

  /** Returns the function that removes it. */
  add(listener: Listener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  clear(): void {
    this.#listeners.clear();
  }

  emit(event: BundlerEvent): void {
    for (const listener of [...this.#listeners]) {
      try {
        listener(event);
      } catch (error) {
        // A listener's error must not interrupt a change of the pool.
        if (event.type !== 'error') this.emit({ type: 'error', error });
      }
    }
  }

  /** Emits `refused` if `work` throws a `RefusedError`. */
  watch<Result>(
    about: Pick<Refused, 'during' | 'op' | 'overridden'>,
    work: Promise<Result>,
  ): Promise<Result> {
    return work.catch((error: unknown) => {
      if (!(error instanceof RefusedError)) throw error;
      this.emit({ type: 'refused', ...about, refusal: error.refusal, evidence: error.evidence });
      throw error;
    });
  }
}
