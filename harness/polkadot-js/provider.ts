import type { ApiOptions } from '@polkadot/api/types';
import { EnvironmentError } from '../base/errors';
import type { NodeMethods } from '../node-rpc/serve';
import { DEFAULT_LIMITS } from '../rpc/protocol';
import { Session } from '../rpc/session';

type ProviderInterface = NonNullable<ApiOptions['provider']>;
type EventName = Parameters<ProviderInterface['on']>[0];
type Subscriber = Parameters<ProviderInterface['subscribe']>[3];

interface Reply {
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
}

/** As polkadot.js words a node's error, since tests match on it. */
function errorOf({ code, message, data }: NonNullable<Reply['error']>): Error {
  const detail =
    data === undefined ? '' : `: ${typeof data === 'string' ? data : JSON.stringify(data)}`;
  return Object.assign(new Error(`${code}: ${message}${detail}`), { code, data });
}

/** Answers polkadot.js with the methods that `up` serves, without a socket. It caches nothing. */
export class InProcessProvider implements ProviderInterface {
  readonly hasSubscriptions = true;
  readonly isClonable = false;
  isConnected = true;
  readonly #session: Session;
  readonly #subscribers = new Map<unknown, Subscriber>();
  readonly #onDisconnect = new Set<() => unknown>();

  constructor(private readonly node: NodeMethods) {
    // A test in this process may call as fast as it can.
    const limits = { ...DEFAULT_LIMITS, callsPerSecond: Infinity };
    const push = (message: string): void => {
      const { params } = JSON.parse(message) as {
        params: { subscription: string; result: unknown };
      };
      // polkadot.js expects to have a subscription's id before its first notification.
      setImmediate(() => this.#subscribers.get(params.subscription)?.(null, params.result));
    };
    this.#session = new Session({ methods: node.methods, guarded: () => false, limits, push });
  }

  clone(): never {
    throw new EnvironmentError("A devnet's provider cannot be cloned", {
      hint: 'Call apiOf(devnet) again.',
    });
  }

  async connect(): Promise<void> {
    this.#requireConnection();
  }

  async disconnect(): Promise<void> {
    if (!this.isConnected) return;
    this.isConnected = false;
    this.#session.close();
    this.node.close();
    for (const listener of this.#onDisconnect) listener();
  }

  on(event: EventName, listener: () => unknown): () => void {
    if (event === 'disconnected') this.#onDisconnect.add(listener);
    return () => void this.#onDisconnect.delete(listener);
  }

  async send<Result>(method: string, params: unknown[]): Promise<Result> {
    this.#requireConnection();
    const request = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const text = await new Promise<string | undefined>(
      (resolve) => void this.#session.receive(request, undefined, resolve),
    );
    const { result, error } = JSON.parse(text ?? '{}') as Reply;
    if (error) throw errorOf(error);
    return result as Result;
  }

  async subscribe(
    _type: string,
    method: string,
    params: unknown[],
    subscriber: Subscriber,
  ): Promise<string> {
    const id = await this.send<string>(method, params);
    this.#subscribers.set(id, subscriber);
    return id;
  }

  async unsubscribe(_type: string, method: string, id: number | string): Promise<boolean> {
    this.#subscribers.delete(id);
    return !this.isConnected || this.send<boolean>(method, [id]);
  }

  #requireConnection(): void {
    if (this.isConnected) return;
    throw new EnvironmentError('This API is disconnected', {
      hint: 'Closing its devnet does that too. While the devnet runs, apiOf(devnet) gives a new one.',
    });
  }
}
