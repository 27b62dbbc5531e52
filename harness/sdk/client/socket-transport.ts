import { toRpcError, unreachable, type Reply, type Transport } from './http-transport';

const FIRST_RETRY_DELAY = 100;
const MAX_RETRY_DELAY = 3000;

interface Message extends Reply {
  id?: unknown;
  params?: { subscription?: unknown; result?: unknown };
}

interface Feed {
  readonly params: readonly unknown[];
  readonly listener: (item: unknown) => void;
  /** What the bundler calls it on the current socket. */
  id?: unknown;
}

export interface SocketOptions {
  timeout: number;
  /** Tells when the socket opens or drops. What happened while it was down is not told again. */
  onConnection?: ((isConnected: boolean) => void) | undefined;
}

function socketClass(): typeof WebSocket {
  // Browsers have it, and so has Node from 22 on.
  if (typeof WebSocket !== 'undefined') return WebSocket;
  return (require('ws') as { WebSocket: typeof WebSocket }).WebSocket;
}

function parse(data: unknown): Message | undefined {
  try {
    return (JSON.parse(String(data)) as Message | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Connects on first use. While it has subscriptions it reconnects, and renews them. */
export class SocketTransport implements Transport {
  readonly #calls = new Map<unknown, (reply: Reply | Error) => void>();
  readonly #feeds = new Set<Feed>();
  #socket: WebSocket | undefined;
  #opening: Promise<WebSocket> | undefined;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;
  #retryDelay = FIRST_RETRY_DELAY;
  #nextId = 1;
  #isClosed = false;

  constructor(
    private readonly url: string,
    private readonly options: SocketOptions,
  ) {}

  async call(method: string, params: readonly unknown[]): Promise<unknown> {
    return this.#send(await this.#open(), method, params);
  }

  /** Returns the function that ends the subscription. */
  async subscribe(
    params: readonly unknown[],
    listener: (item: unknown) => void,
  ): Promise<() => void> {
    const feed: Feed = { params, listener };
    const socket = await this.#open();
    this.#feeds.add(feed);
    try {
      await this.#send(socket, 'eth_subscribe', params, feed);
    } catch (error) {
      this.#feeds.delete(feed);
      throw error;
    }
    return () => {
      if (!this.#feeds.delete(feed) || feed.id === undefined) return;
      this.call('eth_unsubscribe', [feed.id]).catch(() => undefined);
    };
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#retryTimer);
    this.#socket?.close();
  }

  #open(): Promise<WebSocket> {
    if (this.#isClosed) return Promise.reject(unreachable(this.url, 'the client has been closed'));
    return (this.#opening ??= new Promise((resolve, reject) => {
      const socket = new (socketClass())(this.url);
      const timer = setTimeout(() => socket.close(), this.options.timeout);
      let wasOpen = false;
      this.#socket = socket;
      socket.onmessage = ({ data }) => this.#receive(parse(data));
      // `close` follows.
      socket.onerror = () => undefined;
      socket.onopen = () => {
        clearTimeout(timer);
        wasOpen = true;
        this.#opened(socket);
        resolve(socket);
      };
      socket.onclose = () => {
        clearTimeout(timer);
        const error = unreachable(
          this.url,
          wasOpen ? 'the connection was lost' : 'it does not answer',
        );
        this.#dropped(error, wasOpen);
        reject(error);
      };
    }));
  }

  #opened(socket: WebSocket): void {
    this.#retryDelay = FIRST_RETRY_DELAY;
    const renewals = [...this.#feeds].map((feed) =>
      this.#send(socket, 'eth_subscribe', feed.params, feed),
    );
    // Whoever reloads on this news then misses nothing.
    Promise.all(renewals).then(
      () => this.options.onConnection?.(true),
      () => socket.close(),
    );
  }

  #dropped(error: Error, wasOpen: boolean): void {
    this.#opening = undefined;
    for (const settle of [...this.#calls.values()]) settle(error);
    for (const feed of this.#feeds) feed.id = undefined;
    if (this.#isClosed) return;
    if (wasOpen) this.options.onConnection?.(false);
    clearTimeout(this.#retryTimer);
    this.#retryTimer = setTimeout(() => {
      if (this.#feeds.size > 0) this.#open().catch(() => undefined);
    }, this.#retryDelay);
    this.#retryDelay = Math.min(this.#retryDelay * 2, MAX_RETRY_DELAY);
  }

  #receive(message: Message | undefined): void {
    if (!message?.params) return message && this.#calls.get(message.id)?.(message);
    const { subscription, result } = message.params;
    for (const feed of this.#feeds) if (feed.id === subscription) feed.listener(result);
  }

  #send(
    socket: WebSocket,
    method: string,
    params: readonly unknown[],
    feed?: Feed,
  ): Promise<unknown> {
    const id = this.#nextId++;
    const { timeout } = this.options;
    return new Promise((resolve, reject) => {
      const settle = (reply: Reply | Error): void => {
        clearTimeout(timer);
        this.#calls.delete(id);
        if (reply instanceof Error) return reject(reply);
        if (reply.error) return reject(toRpcError(reply.error));
        // Right here: the first notification may come in the same packet as this reply.
        if (feed) feed.id = reply.result;
        resolve(reply.result);
      };
      const timer = setTimeout(() => {
        settle(unreachable(this.url, `no answer to ${method} in ${timeout / 1000} s`));
      }, timeout);
      this.#calls.set(id, settle);
      socket.send(JSON.stringify({ jsonrpc: '2.0', id, method, params }));
    });
  }
}
