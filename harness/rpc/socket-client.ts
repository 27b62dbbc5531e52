import { EnvironmentError, type DevnetError } from '../base/errors';
import { displayUrl, toRpcError, UnreachableError, type Reply, type RpcClient } from './client';
import { isRateLimit, rateLimitError, retryDelays, sleep } from './rate-limit';
import { openSocket, type Socket } from './socket';

const FIRST_RETRY_DELAY = 50;
const MAX_RETRY_DELAY = 1000;
const MAX_ATTEMPTS = 5;
const DEFAULT_WAIT = 20_000;
/** The wait for a reply is counted in this many ticks. */
const TICKS = 40;

export interface ConnectionOptions {
  /** For how many milliseconds of an outage calls wait. Later ones fail after one more try. */
  retryFor?: number | undefined;
  /** A server that takes longer than this to reply counts as lost, and no call waits for it again. */
  replyTimeout?: number | undefined;
  /** Says that the server has gone for good. Calls then fail at once, with this error. */
  died?: Promise<DevnetError> | undefined;
}

export interface SocketClientOptions extends ConnectionOptions {
  /** Such as `the bundler`. With it, every failure to get a reply is an `UnreachableError`. */
  server?: string | undefined;
  /** Tells when the socket opens or drops. What happened while it was down is not told again. */
  onConnection?: ((isConnected: boolean) => void) | undefined;
}

/** The connection dropped before the reply came. The server may or may not have acted. */
export class ConnectionLostError extends EnvironmentError {}

/** The methods that start and end a subscription. */
type Topic = readonly [subscribe: string, unsubscribe: string];

interface Message extends Reply {
  id?: unknown;
  params?: { subscription?: unknown; result?: unknown };
}

interface Call {
  readonly method: string;
  ticksWaited: number;
  settle(reply: Reply | Error): void;
}

function parse(text: string): Message | undefined {
  try {
    return (JSON.parse(text) as Message | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * JSON-RPC over a WebSocket, in Node or a browser. It connects on first use, and reconnects while
 * a call waits or anything listens.
 */
export class SocketClient implements RpcClient {
  readonly #calls = new Map<unknown, Call>();
  readonly #subscriptions = new Map<unknown, (result: unknown) => void>();
  readonly #waiting: (() => void)[] = [];
  readonly #reconnectListeners = new Set<() => unknown>();
  readonly #retryFor: number;
  readonly #replyTimeout: number;
  #socket: Socket | undefined;
  #isOpen = false;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;
  #outageTimer: ReturnType<typeof setTimeout> | undefined;
  #ticker: ReturnType<typeof setInterval> | undefined;
  /** What had arrived by the last tick, and whether a whole message has since. */
  #heard = { bytes: 0, message: false };
  #lastFault = '';
  /** A server that has never answered gets one try. */
  #outageStart = -Infinity;
  #nextId = 1;
  #isClosed = false;
  #death: DevnetError | undefined;

  constructor(
    readonly url: string,
    private readonly options: SocketClientOptions = {},
  ) {
    this.#retryFor = options.retryFor ?? DEFAULT_WAIT;
    this.#replyTimeout = options.replyTimeout ?? DEFAULT_WAIT;
    void options.died?.then((error) => {
      this.#death = error;
      this.close();
    });
  }

  /** Connects to a node now, and fails at once if nothing is there. */
  static async open(url: string, options?: SocketClientOptions): Promise<SocketClient> {
    const client = new SocketClient(url, options);
    for (const delays = retryDelays(client.#retryFor); ;) {
      if (
        await client.whenConnected().then(
          () => true,
          () => false,
        )
      )
        return client;
      const delay = isRateLimit(client.#lastFault) ? delays.next().value : undefined;
      if (delay === undefined) break;
      await sleep(delay);
    }
    throw new EnvironmentError(`Cannot connect to ${displayUrl(url)}: ${client.#lastFault}`, {
      hint: 'Check that a node is running there and serves WebSocket RPC.',
    });
  }

  async call<Result>(method: string, params: readonly unknown[] = []): Promise<Result> {
    return this.#sendPatiently(method, params);
  }

  /** For calls that are safe to repeat: one that a dropped connection cut short is sent again. */
  async request<Result>(method: string, params: readonly unknown[] = []): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.call(method, params);
      } catch (error) {
        if (!(error instanceof ConnectionLostError) || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  /** A subscription that ends with its socket. Returns what ends it sooner. */
  async subscribe<Item>(
    [method, unsubscribe]: Topic,
    params: readonly unknown[],
    listener: (item: Item) => void,
  ): Promise<() => void> {
    const id = await this.#sendPatiently(method, params, listener as (item: unknown) => void);
    const socket = this.#socket;
    return () => {
      if (socket !== this.#socket || !this.#subscriptions.delete(id)) return;
      this.#send(unsubscribe, [id]).catch(() => undefined);
    };
  }

  /** A subscription that is renewed after each lost connection. Returns what ends it. */
  async follow<Item>(
    topic: Topic,
    params: readonly unknown[],
    listener: (item: Item) => void,
  ): Promise<() => void> {
    let isEnded = false;
    let unsubscribe = await this.subscribe(topic, params, listener);
    const stopRenewing = this.onReconnect(async () => {
      unsubscribe = await this.subscribe(topic, params, listener);
      if (isEnded) unsubscribe();
    });
    return () => {
      isEnded = true;
      stopRenewing();
      unsubscribe();
    };
  }

  /** If the listener's promise fails, the connection is made anew. */
  onReconnect(listener: () => unknown): () => void {
    this.#reconnectListeners.add(listener);
    return () => this.#reconnectListeners.delete(listener);
  }

  async whenConnected(): Promise<void> {
    if (!this.#isOpen && !this.#isClosed) {
      const woken = new Promise<void>((wake) => this.#waiting.push(wake));
      if (!this.#socket && (!this.#retryTimer || this.#isLongOutage())) this.#connect();
      await woken;
    }
    // A new one each time, since a scenario marks an error with its own line.
    if (this.#death) throw new EnvironmentError(this.#death.message, { hint: this.#death.hint });
    if (this.#isOpen) return;
    const name = displayUrl(this.url);
    if (this.#isClosed) throw new EnvironmentError(`The connection to ${name} has been closed`);
    const message = `Lost the connection to ${name}, and ${this.#retryFor / 1000} s of retries did not restore it: ${this.#lastFault}`;
    const hint = 'Check that the node is still running.';
    throw this.#unreachable() ?? new EnvironmentError(message, { hint });
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#retryTimer);
    clearTimeout(this.#outageTimer);
    this.#socket?.drop('the client has been closed');
    this.#wake();
  }

  #unreachable(): UnreachableError | undefined {
    const { server } = this.options;
    return server ? new UnreachableError(server, this.url, this.#lastFault) : undefined;
  }

  #connect(nextDelay = MAX_RETRY_DELAY): void {
    clearTimeout(this.#retryTimer);
    this.#retryTimer = undefined;
    this.#socket = openSocket(this.url, {
      onOpen: () => this.#opened(),
      onMessage: (text) => this.#receive(parse(text)),
      onClose: (reason) => {
        [this.#socket, this.#lastFault] = [undefined, reason];
        if (this.#isOpen) return this.#dropped();
        if (this.#isLongOutage()) this.#wake();
        this.#retry(nextDelay);
      },
    });
  }

  #opened(): void {
    const socket = this.#socket;
    clearTimeout(this.#outageTimer);
    [this.#isOpen, this.#outageStart] = [true, Infinity];
    this.#wake();
    // Subscriptions come first, so that a listener that reloads on reconnecting misses nothing.
    Promise.all([...this.#reconnectListeners].map((listener) => listener())).then(
      () => this.options.onConnection?.(true),
      () => socket?.drop('a subscription could not be renewed'),
    );
  }

  #dropped(): void {
    this.#isOpen = false;
    // The outage began when the server fell silent, which may be well before the line dropped.
    const [oldest] = this.#calls.values();
    const now = performance.now();
    const silence = ((oldest?.ticksWaited ?? 0) * this.#replyTimeout) / TICKS;
    this.#outageStart = Math.min(this.#outageStart, now - silence);
    for (const call of this.#calls.values()) call.settle(this.#lost());
    this.#subscriptions.clear();
    if (this.#isClosed) return;
    this.options.onConnection?.(false);
    // A try can hang in its handshake, and calls must not wait for the end of that.
    const left = this.#outageStart + this.#retryFor - now;
    if (left > 0) this.#outageTimer = setTimeout(() => this.#wake(), left);
    this.#retry(FIRST_RETRY_DELAY);
  }

  #lost(): EnvironmentError {
    const message = `Lost the connection to ${displayUrl(this.url)}: ${this.#lastFault}`;
    return this.#unreachable() ?? new ConnectionLostError(message);
  }

  #retry(delay: number): void {
    if (this.#isClosed || this.#waiting.length + this.#reconnectListeners.size === 0) return;
    const next = Math.min(delay * 2, MAX_RETRY_DELAY);
    this.#retryTimer = setTimeout(() => this.#connect(next), delay);
  }

  /** Ticks, unlike a deadline, do not blame the server for a time in which this process was busy. */
  #tick(): void {
    const bytes = this.#socket?.bytesRead() ?? 0;
    const isAmidLongMessage = bytes > this.#heard.bytes && !this.#heard.message;
    this.#heard = { bytes, message: false };
    if (isAmidLongMessage) return;
    const calls = [...this.#calls.values()];
    for (const call of calls) call.ticksWaited++;
    const late = calls.find(({ ticksWaited }) => ticksWaited >= TICKS);
    if (!late) return;
    this.#lastFault = `no reply to ${late.method} in ${this.#replyTimeout / 1000} s`;
    const message = `${displayUrl(this.url)} gave ${this.#lastFault}`;
    const hint = 'Check that the node is running, and is not stopped or overloaded.';
    for (const call of calls) {
      call.settle(this.#unreachable() ?? new EnvironmentError(message, { hint }));
    }
    this.#outageStart = -Infinity;
    this.#socket?.drop(this.#lastFault);
  }

  #isLongOutage(): boolean {
    return performance.now() - this.#outageStart >= this.#retryFor;
  }

  #wake(): void {
    for (const wake of this.#waiting.splice(0)) wake();
  }

  #receive(message: Message | undefined): void {
    this.#heard.message = true;
    if (!message) return this.#socket?.drop('its reply is not JSON-RPC');
    const { id, params } = message;
    if (params) this.#subscriptions.get(params.subscription)?.(params.result);
    else this.#calls.get(id)?.settle(message);
  }

  /** A call that a rate limit turned away has had no effect, so it is sent again, later each time. */
  async #sendPatiently<Result>(
    method: string,
    params: readonly unknown[],
    listener?: (item: unknown) => void,
  ): Promise<Result> {
    for (const delays = retryDelays(this.#retryFor); ;) {
      await this.whenConnected();
      try {
        return await this.#send(method, params, listener);
      } catch (cause) {
        if (!isRateLimit(cause) || this.#retryFor === 0) throw cause;
        const { value: delay } = delays.next();
        if (delay === undefined) throw rateLimitError(this.url, this.#retryFor, cause);
        await sleep(delay);
      }
    }
  }

  #send<Result>(
    method: string,
    params: readonly unknown[],
    listener?: (item: unknown) => void,
  ): Promise<Result> {
    const id = this.#nextId++;
    return new Promise((resolve, reject) => {
      if (!this.#isOpen) return reject(this.#lost());
      const text = JSON.stringify({ jsonrpc: '2.0', id, method, params });
      const settle = (reply: Reply | Error): void => {
        this.#calls.delete(id);
        if (this.#calls.size === 0) this.#ticker = void clearInterval(this.#ticker);
        if (reply instanceof Error) return reject(reply);
        if (reply.error) return reject(toRpcError(reply.error));
        // Right here: the first notification may be in the same packet as this reply.
        if (listener) this.#subscriptions.set(reply.result, listener);
        resolve(reply.result as Result);
      };
      this.#ticker ??= setInterval(() => this.#tick(), this.#replyTimeout / TICKS);
      this.#calls.set(id, { method, ticksWaited: 0, settle });
      this.#socket?.send(text);
    });
  }
}
