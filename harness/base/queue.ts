/** Runs asynchronous tasks one after another. A failed task does not stop the next. */
export class Queue {
  #tail: Promise<unknown> = Promise.resolve();

  run<Result>(task: () => Promise<Result> | Result): Promise<Result> {
    const result = this.#tail.then(task);
    this.#tail = result.catch(() => undefined);
    return result;
  }
}
