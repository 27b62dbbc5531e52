import type { Socket } from 'node:net';
import { WebSocket } from 'ws';
import { EnvironmentError, messageOf, type DevnetError } from '../../base/errors';
import { printable } from '../../base/text';
import { RpcError } from '../../rpc/protocol';

const HANDSHAKE_TIMEOUT = 10_000;
const FIRST_RETRY_DELAY = 50;
const MAX_RETRY_DELAY = 1000;
const MAX_ATTEMPTS = 5;
const PATIENCE = 20_000;
/** The wait for a reply is counted in this many ticks. */
const TICKS = 40;

export interface ConnectionOptions {
  /** For how many milliseconds of an outage calls wait. Later ones fail after one more try. */
  retryFor?: number | undefined;
  /** A node that takes longer than this to reply counts as lost, and no call waits for it again. */
  replyTimeout?: number | undefined;
  /** Says that the node has gone for good. Calls then fail at once, with this error. */
  died?: Promise<DevnetError> | undefined;
}

/** The connection dropped before the reply came. The node may or may not have acted. */
export class ConnectionLostError extends EnvironmentError {}

interface Message {
  id?: unknown;
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
  params?: { subscription?: unknown; result?: unknown };
}

interface Call {
  readonly method: string;
  ticksWaited: number;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** An address without its credentials, path and query, any of which may hold an API key. */
export function displayUrl(url: string): string {
  const { protocol, host } = new URL(url);
  return `${protocol}//${host}`;
}

function parse(data: Buffer): Message | undefined {
  try {
    return (JSON.parse(data.toString()) as Message | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** A JSON-RPC client for a node, which reconnects for as long as it is open. */
export class NodeConnection {
  readonly #calls = new Map<unknown, Call>();
  readonly #subscriptions = new Map<unknown, (result: unknown) => void>();
  readonly #waiting: (() => void)[] = [];
  readonly #reconnectListeners = new Set<() => void>();
  readonly #retryFor: number;
  readonly #replyTimeout: number;
  #socket: WebSocket | undefined;
  #retryTimer: NodeJS.Timeout | undefined;
  #outageTimer: NodeJS.Timeout | undefined;
  #ticker: NodeJS.Timeout | undefined;
  #stream: Socket | undefined;
  /** What had arrived by the last tick, and whether a whole message has since. */
  #heard = { bytes: 0, message: false };
  #isStalled = false;
  #lastFault = 'the node closed the connection';
  #droppedAt = 0;
  #nextId = 1;
  #closed = false;
  #death: DevnetError | undefined;

  private constructor(
    readonly url: string,
    { retryFor = PATIENCE, replyTimeout = PATIENCE, died }: ConnectionOptions,
  ) {
    this.#retryFor = retryFor;
    this.#replyTimeout = replyTimeout;
    void died?.then((error) => {
      this.#death = error;
      this.close();
    });
  }

  /** Fails at once if nothing is there: only a connection that has worked is retried. */
  static async open(url: string, options: ConnectionOptions = {}): Promise<NodeConnection> {
    const connection = new NodeConnection(url, options);
    if (await connection.#connect()) return connection;
    throw new EnvironmentError(`Cannot connect to ${displayUrl(url)}: ${connection.#lastFault}`, {
      hint: 'Check that a node is running there and serves WebSocket RPC.',
    });
  }

  /** For calls that are safe to repeat: one that a dropped connection cut short is sent again. */
  async request<Result>(method: string, params: readonly unknown[] = []): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      await this.whenConnected();
      try {
        return await this.#send<Result>(method, params);
      } catch (error) {
        if (!(error instanceof ConnectionLostError) || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  /** A subscription ends with its socket; renew it in `onReconnect`. Returns what ends it sooner. */
  async subscribe<Item>(
    [method, unsubscribe]: readonly [string, string],
    params: readonly unknown[],
    listener: (item: Item) => void,
  ): Promise<() => void> {
    await this.whenConnected();
    const id = await this.#send(method, params, listener as (item: unknown) => void);
    return () => {
      if (this.#subscriptions.delete(id)) this.#send(unsubscribe, [id]).catch(() => undefined);
    };
  }

  onReconnect(listener: () => void): () => void {
    this.#reconnectListeners.add(listener);
    return () => this.#reconnectListeners.delete(listener);
  }

  async whenConnected(): Promise<void> {
    if (!this.#isOpen() && !this.#closed) {
      const woken = new Promise<void>((wake) => this.#waiting.push(wake));
      if (this.#retryTimer && this.#isLongOutage()) this.#retry(0);
      await woken;
    }
    // A new one each time, since a scenario marks an error with its own line.
    if (this.#death) throw new EnvironmentError(this.#death.message, { hint: this.#death.hint });
    const name = displayUrl(this.url);
    if (this.#closed) throw new EnvironmentError(`The connection to ${name} has been closed`);
    if (this.#isOpen()) return;
    throw new EnvironmentError(
      `Lost the connection to ${name}, and ${this.#retryFor / 1000} s of retries did not restore it: ${this.#lastFault}`,
      { hint: 'Check that the node is still running.' },
    );
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#retryTimer);
    clearTimeout(this.#outageTimer);
    this.#socket?.terminate();
    this.#wake();
  }

  #isOpen(): boolean {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  #connect(): Promise<boolean> {
    const socket = new WebSocket(this.url, { handshakeTimeout: HANDSHAKE_TIMEOUT });
    this.#socket = socket;
    socket.on('upgrade', (response) => (this.#stream = response.socket));
    socket.on('message', (data: Buffer) => this.#receive(parse(data)));
    socket.on('error', (error: NodeJS.ErrnoException) => {
      this.#lastFault = printable(messageOf(error) || String(error.code));
    });
    return new Promise((resolve) => {
      socket.on('close', () => resolve(false));
      socket.on('open', () => {
        clearTimeout(this.#outageTimer);
        socket.on('close', () => this.#dropped());
        resolve(true);
      });
    });
  }

  #dropped(): void {
    const message = `Lost the connection to ${displayUrl(this.url)}: ${this.#lastFault}`;
    // The outage began when the node fell silent, which may be well before the line dropped.
    const [oldest] = this.#calls.values();
    const silence = this.#isStalled
      ? this.#retryFor
      : ((oldest?.ticksWaited ?? 0) * this.#replyTimeout) / TICKS;
    for (const call of this.#calls.values()) call.reject(new ConnectionLostError(message));
    this.#subscriptions.clear();
    this.#isStalled = false;
    this.#droppedAt = performance.now() - silence;
    if (this.#closed) return;
    // A try can hang in its handshake, and calls must not wait for the end of that.
    if (silence < this.#retryFor) {
      this.#outageTimer = setTimeout(() => this.#wake(), this.#retryFor - silence);
    }
    this.#retry(FIRST_RETRY_DELAY);
  }

  /** Ticks, unlike a deadline, do not blame the node for a time in which this process was busy. */
  #tick(): void {
    const bytes = this.#stream?.bytesRead ?? 0;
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
    for (const call of calls) call.reject(new EnvironmentError(message, { hint }));
    this.#isStalled = true;
    this.#socket?.terminate();
  }

  #isLongOutage(): boolean {
    return performance.now() - this.#droppedAt >= this.#retryFor;
  }

  #wake(): void {
    for (const wake of this.#waiting.splice(0)) wake();
  }

  #retry(delay: number): void {
    clearTimeout(this.#retryTimer);
    if (this.#closed) return;
    this.#retryTimer = setTimeout(() => {
      this.#retryTimer = undefined;
      void this.#connect().then((connected) => {
        if (connected || this.#isLongOutage()) this.#wake();
        if (connected) this.#reconnectListeners.forEach((listener) => listener());
        else this.#retry(Math.min(delay * 2 || MAX_RETRY_DELAY, MAX_RETRY_DELAY));
      });
    }, delay);
  }

  #receive(message: Message | undefined): void {
    this.#heard.message = true;
    if (!message) {
      this.#lastFault = 'its reply is not JSON-RPC';
      return this.#socket?.terminate();
    }
    const { id, result, error, params } = message;
    if (params) return this.#subscriptions.get(params.subscription)?.(params.result);
    const call = this.#calls.get(id);
    if (error) call?.reject(new RpcError(error.code, printable(String(error.message)), error.data));
    else call?.resolve(result);
  }

  #send<Result>(
    method: string,
    params: readonly unknown[],
    listener?: (item: unknown) => void,
  ): Promise<Result> {
    const id = this.#nextId++;
    return new Promise((resolve, reject) => {
      this.#ticker ??= setInterval(() => this.#tick(), this.#replyTimeout / TICKS);
      const settle = (): void => {
        this.#calls.delete(id);
        if (this.#calls.size > 0) return;
        clearInterval(this.#ticker);
        this.#ticker = undefined;
      };
      const call: Call = {
        method,
        ticksWaited: 0,
        resolve: (result) => {
          settle();
          // Right here: the first notification may be in the same packet as this reply.
          if (listener) this.#subscriptions.set(result, listener);
          resolve(result as Result);
        },
        reject: (error) => {
          settle();
          reject(error);
        },
      };
      this.#calls.set(id, call);
      if (this.#isOpen())
        this.#socket?.send(JSON.stringify({ jsonrpc: '2.0', id, method, params }));
      else call.reject(new ConnectionLostError(`Not connected to ${displayUrl(this.url)}`));
    });
  }
}
