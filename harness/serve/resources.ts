interface Resource {
  close(): Promise<void>;
}

/** What must be closed when serving ends. The last that was added is closed first. */
export class Resources {
  readonly #open: Resource[] = [];

  add<Added extends Resource>(resource: Added): Added {
    this.#open.push(resource);
    return resource;
  }

  /** One that fails, such as a file that cannot be written, does not keep the others open. */
  async close(): Promise<void> {
    const last = this.#open.pop();
    if (!last) return;
    try {
      await last.close();
    } finally {
      await this.close();
    }
  }
}
