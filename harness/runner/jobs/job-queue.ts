const FREE = 0;
const CLOSED = -1;

/**
 * Which job has taken which scenario. It lives in shared memory, so a job takes its next scenario
 * without waiting for the main thread, which is busy playing its own.
 */
export class JobQueue {
  readonly #owners: Int32Array;

  constructor(readonly memory: SharedArrayBuffer) {
    this.#owners = new Int32Array(memory);
  }

  static ofSize(size: number): JobQueue {
    return new JobQueue(new SharedArrayBuffer(size * Int32Array.BYTES_PER_ELEMENT));
  }

  /** Takes the next free position, each time that it is asked. Jobs count from 1. */
  *take(job: number): Generator<number> {
    for (const position of this.#owners.keys()) {
      if (Atomics.compareExchange(this.#owners, position, FREE, job) === FREE) yield position;
    }
  }

  /** Nothing more can be taken. */
  close(): void {
    for (const position of this.#owners.keys()) {
      Atomics.compareExchange(this.#owners, position, FREE, CLOSED);
    }
  }

  ownerOf(position: number): number | undefined {
    const owner = Atomics.load(this.#owners, position);
    return owner > FREE ? owner : undefined;
  }
}
