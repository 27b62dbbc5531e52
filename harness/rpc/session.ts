import { randomBytes } from 'node:crypto';
import { DevnetError, InputError, messageOf } from '../base/errors';
import { describeInput } from '../base/text';
import {
  parseJson,
  replyTooLarge,
  RPC_CODES,
  RpcError,
  toJson,
  type RpcContext,
  type RpcLimits,
  type RpcMethod,
  type RpcMethods,
  type RpcParams,
  type Subscription,
} from './protocol';
import { nextTurn } from './time-slices';

export interface SessionOptions {
  methods: RpcMethods;
  guarded: (method: string) => boolean;
  limits: RpcLimits;
  /** Sends a notification. HTTP has no way to. */
  push?: (message: string) => void;
}

/** What the calls of one message share. */
interface Exchange {
  refusal: string | undefined;
  afterReply: (() => void)[];
  /** How many bytes the reply may still take. */
  room: number;
}

type Id = string | number | null;

function toRpcError(error: unknown): RpcError {
  if (error instanceof RpcError) return error;
  if (!(error instanceof DevnetError)) {
    return new RpcError(RPC_CODES.internalError, messageOf(error));
  }
  const data = error.hint === undefined ? undefined : { hint: error.hint };
  if (!(error instanceof InputError)) return new RpcError(RPC_CODES.failed, error.message, data);
  const field = error.path.length > 0 ? `${error.path.join('.')}: ` : '';
  return new RpcError(RPC_CODES.invalidParams, field + error.message, data);
}

export function errorReply(id: Id, error: unknown): string {
  const { code, message, data } = toRpcError(error);
  return toJson({ jsonrpc: '2.0', id, error: { code, message, data } });
}

function isId(id: unknown): id is Id {
  return id === null || typeof id === 'string' || typeof id === 'number';
}

function invalid(message: string): RpcError {
  return new RpcError(RPC_CODES.invalidRequest, message);
}

function overLimit(what: string): RpcError {
  return new RpcError(RPC_CODES.limitExceeded, `The limit is ${what}`);
}

/** JSON-RPC 2.0 for one connection: its calls, its subscriptions and its share of the limits. */
export class Session {
  readonly #subscriptions = new Map<unknown, Subscription>();
  #closed = false;
  #calls = 0;
  #pending = 0;
  #second = 0;
  #callsThisSecond = 0;

  constructor(private readonly options: SessionOptions) {}

  /**
   * Answers one message. `reply` gets `undefined` when it held only notifications.
   * `refusal` says why guarded methods are out of this client's reach.
   */
  async receive(
    text: string,
    refusal: string | undefined,
    reply: (text: string | undefined) => void,
  ): Promise<void> {
    const exchange: Exchange = { refusal, afterReply: [], room: this.options.limits.replyBytes };
    reply(await this.#answer(text, exchange).catch((error: unknown) => errorReply(null, error)));
    for (const action of exchange.afterReply) action();
  }

  /** Counts one call against the rate limit, and throws beyond it. */
  admit(): void {
    const { callsPerSecond } = this.options.limits;
    const now = performance.now();
    if (this.#callsThisSecond === 0 || now - this.#second >= 1000) {
      this.#second = now;
      this.#callsThisSecond = 0;
    }
    if (++this.#callsThisSecond > callsPerSecond) {
      throw overLimit(`${callsPerSecond} calls a second`);
    }
  }

  close(): void {
    this.#closed = true;
    for (const subscription of this.#subscriptions.values()) subscription.end();
  }

  async #answer(text: string, exchange: Exchange): Promise<string | undefined> {
    const { depth, batchSize } = this.options.limits;
    const message = parseJson(text, depth);
    if (!Array.isArray(message)) return this.#call(message, exchange);
    if (message.length === 0) throw invalid('A batch needs at least one call');
    if (message.length > batchSize) throw overLimit(`${batchSize} calls in a batch`);
    const replies: string[] = [];
    // In order, so that a call sees the effects of those before it.
    for (const request of message) {
      const reply = await this.#call(request, exchange);
      if (reply !== undefined) replies.push(reply);
    }
    return replies.length > 0 ? `[${replies.join(',')}]` : undefined;
  }

  async #call(request: unknown, exchange: Exchange): Promise<string | undefined> {
    if (typeof request !== 'object' || request === null || Array.isArray(request)) {
      return errorReply(null, invalid(`Expected a request, found ${describeInput(request)}`));
    }
    const { jsonrpc, id, method, params } = request as Record<string, unknown>;
    if (id !== undefined && !isId(id)) {
      return errorReply(null, invalid('"id" must be a string, a number or null'));
    }
    const reject = (message: string): string => errorReply(id ?? null, invalid(message));
    if (jsonrpc !== '2.0') return reject('"jsonrpc" must be "2.0"');
    if (typeof method !== 'string') return reject('"method" must be a string');
    if (params !== undefined && typeof params !== 'object') {
      return reject('"params" must be an array or an object');
    }

    const opened: Subscription[] = [];
    this.#calls++;
    this.#pending++;
    try {
      const handler = this.#handler(method, exchange.refusal);
      if (exchange.room <= 0) {
        throw overLimit(
          `${this.options.limits.replyBytes} bytes in a reply; this call was not run`,
        );
      }
      await nextTurn();
      const result = await handler((params ?? []) as RpcParams, this.#context(exchange, opened));
      return id === undefined
        ? undefined
        : this.#fit({ jsonrpc, id, result: result ?? null }, exchange);
    } catch (error) {
      for (const subscription of opened) subscription.end();
      return id === undefined ? undefined : errorReply(id, error);
    } finally {
      this.#pending--;
    }
  }

  /** A result that does not fit leaves no room, which ends its batch. */
  #fit(reply: object, exchange: Exchange): string {
    const { replyBytes } = this.options.limits;
    const room = exchange.room;
    exchange.room = 0;
    const json = toJson(reply, replyBytes);
    if (json.length > room) throw replyTooLarge(replyBytes);
    exchange.room = room - json.length;
    return json;
  }

  #handler(method: string, refusal: string | undefined): RpcMethod {
    const { methods, guarded, limits } = this.options;
    this.admit();
    if (this.#pending > limits.pendingCalls) {
      throw overLimit(`${limits.pendingCalls} unanswered calls`);
    }
    const handler = Object.hasOwn(methods, method) ? methods[method] : undefined;
    if (!handler) {
      throw new RpcError(RPC_CODES.methodNotFound, `Method not found: ${describeInput(method)}`);
    }
    if (refusal !== undefined && guarded(method)) {
      throw new RpcError(RPC_CODES.methodNotFound, `${method} is not available: ${refusal}`, {
        hint: 'Allow it with --allow-origin.',
      });
    }
    return handler;
  }

  #context(exchange: Exchange, opened: Subscription[]): RpcContext {
    return {
      subscribe: (notification) => {
        const subscription = this.#subscribe(notification, exchange);
        opened.push(subscription);
        return subscription;
      },
      activity: () => ({ calls: this.#calls, pending: this.#pending }),
      afterReply: (action) => void exchange.afterReply.push(action),
      subscription: (id) => this.#subscriptions.get(id),
      unsubscribe: (id) => {
        const subscription = this.#subscriptions.get(id);
        subscription?.end();
        return subscription !== undefined;
      },
    };
  }

  #subscribe(method: string, exchange: Exchange): Subscription {
    const { push, limits } = this.options;
    if (!push) throw new RpcError(RPC_CODES.methodNotFound, 'Subscriptions need a WebSocket');
    if (this.#subscriptions.size >= limits.subscriptions) {
      throw overLimit(`${limits.subscriptions} subscriptions`);
    }
    const id = `0x${randomBytes(12).toString('hex')}`;
    const cleanUps: (() => void)[] = [];
    const isOpen = (): boolean => this.#subscriptions.has(id);
    // A client cannot place a notification until the reply has told it the id.
    let held: string[] | undefined = [];
    exchange.afterReply.push(() => {
      held?.forEach((message) => push(message));
      held = undefined;
    });
    const subscription: Subscription = {
      id,
      send: (result) => {
        if (!isOpen()) return;
        const message = toJson({ jsonrpc: '2.0', method, params: { subscription: id, result } });
        if (held) held.push(message);
        else push(message);
      },
      onEnd: (cleanUp) => (isOpen() ? void cleanUps.push(cleanUp) : cleanUp()),
      end: () => {
        if (this.#subscriptions.delete(id)) cleanUps.forEach((cleanUp) => cleanUp());
      },
    };
    if (!this.#closed) this.#subscriptions.set(id, subscription);
    return subscription;
  }
}
