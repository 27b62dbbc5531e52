import type { BrowserContext, Route } from 'playwright-core';

type Trouble = (route: Route) => Promise<void>;

/** Gets between a browser and the bundler, for requests of one JSON-RPC method at a time. */
export class Network {
  readonly #troubles = new Map<string, Trouble>();
  #routing: Promise<unknown> | undefined;

  constructor(
    private readonly context: BrowserContext,
    private readonly bundler: string,
  ) {}

  /** The bundler never gets them. */
  dropRequests(method: string) {
    return this.#meddle(method, (route) => route.abort());
  }

  /** The bundler acts on them, and the page hears nothing back. */
  dropReplies(method: string) {
    return this.#meddle(method, (route) => route.fetch().then(() => route.abort()));
  }

  /** Each is delivered twice, as after a broken connection, and the page gets the second reply. */
  repeatRequests(method: string, between: () => Promise<unknown>) {
    return this.#meddle(method, async (route) => {
      await route.fetch();
      await between();
      await route.continue();
    });
  }

  /** They reach the bundler only when `release` is called. `held` resolves at the first. */
  holdRequests(method: string) {
    return this.#hold(method, async (route) => () => route.continue());
  }

  /** The same, for the replies to requests that the bundler has acted on. */
  holdReplies(method: string) {
    return this.#hold(method, async (route) => {
      const response = await route.fetch();
      return () => route.fulfill({ response });
    });
  }

  mend() {
    this.#troubles.clear();
  }

  /** `start` does what is not held up, and gives the rest. */
  async #hold(method: string, start: (route: Route) => Promise<() => Promise<void>>) {
    let release: () => void, arrive: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const held = new Promise<void>((resolve) => (arrive = resolve));
    await this.#meddle(method, async (route) => {
      const finish = await start(route);
      arrive();
      await released.then(finish);
    });
    return { held, release };
  }

  async #meddle(method: string, trouble: Trouble) {
    this.#troubles.set(method, trouble);
    await (this.#routing ??= this.context.route(`${this.bundler}/**`, async (route) => {
      const meddling = this.#troubles.get(route.request().postDataJSON()?.method);
      // The page may have been closed or reloaded meanwhile.
      await (meddling ? meddling(route) : route.continue()).catch(() => undefined);
    }));
  }
}
