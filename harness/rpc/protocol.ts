export const RPC_CODES = {
  parseError: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internalError: -32603,
  /** The request was understood and could not be carried out. */
  failed: -32000,
  limitExceeded: -32005,
} as const;

/** A JSON-RPC error: a handler throws one to choose its code, and a client throws what it got. */
export class RpcError extends Error {
  override readonly name = 'RpcError';

  constructor(
    readonly code: number,
    message: string,
    readonly data?: unknown,
  ) {
    super(message);
  }
}

export interface Subscription {
  readonly id: string;
  /** What is sent before the subscribing call returns goes out right after its reply. */
  send(result: unknown): void;
  /** Runs when the client unsubscribes or goes away, or on `end`. */
  onEnd(cleanUp: () => void): void;
  end(): void;
}

export interface RpcContext {
  /** Opens a subscription whose notifications carry this method name. Return its `id`. */
  subscribe(notification: string): Subscription;
  /** One of this connection's open subscriptions. */
  subscription(id: unknown): Subscription | undefined;
  /** Whether there was such a subscription to end. */
  unsubscribe(id: unknown): boolean;
  /** Defers work whose notifications must not overtake this call's reply. */
  afterReply(action: () => void): void;
  /** How many calls this connection has made, and how many of them are unanswered. */
  activity(): { calls: number; pending: number };
}

export type RpcParams = readonly unknown[] | Readonly<Record<string, unknown>>;

/** In the result `undefined` becomes `null`, and a bigint a decimal string. */
export type RpcMethod = (params: RpcParams, context: RpcContext) => unknown;
export type RpcMethods = Readonly<Record<string, RpcMethod>>;

export interface RpcLimits {
  /** Of an HTTP body or a WebSocket message. */
  requestBytes: number;
  /** Of the reply to a call or to a whole batch. */
  replyBytes: number;
  /** Of arrays and objects inside one another. */
  depth: number;
  batchSize: number;
  connections: number;
  /** This and the rest count for one connection. */
  callsPerSecond: number;
  pendingCalls: number;
  subscriptions: number;
  /** A WebSocket client that leaves more than this unread is dropped. */
  unreadBytes: number;
}

export const DEFAULT_LIMITS: RpcLimits = {
  requestBytes: 16 * 2 ** 20,
  replyBytes: 64 * 2 ** 20,
  depth: 64,
  batchSize: 1000,
  connections: 1024,
  callsPerSecond: 20_000,
  pendingCalls: 4096,
  subscriptions: 1024,
  unreadBytes: 128 * 2 ** 20,
};

export function replyTooLarge(limit: number): RpcError {
  return new RpcError(RPC_CODES.limitExceeded, `The limit is ${limit} bytes in a reply`, {
    hint: 'Ask for less at a time.',
  });
}

/** Throws beyond `maxBytes`, and does so before it has built much more than that. */
export function toJson(value: unknown, maxBytes = Infinity): string {
  let textLength = 0;
  const json = JSON.stringify(value ?? null, (_key, item: unknown) => {
    if (typeof item === 'string' && (textLength += item.length) > maxBytes) {
      throw replyTooLarge(maxBytes);
    }
    return typeof item === 'bigint' ? item.toString() : item;
  });
  if (json.length > maxBytes) throw replyTooLarge(maxBytes);
  return json;
}

function exceedsDepth(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((item) => exceedsDepth(item, depth - 1));
}

export function parseJson(text: string, maxDepth: number): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new RpcError(RPC_CODES.parseError, 'The request is not valid JSON');
  }
  if (!exceedsDepth(value, maxDepth)) return value;
  throw new RpcError(RPC_CODES.invalidRequest, `The request nests deeper than ${maxDepth} levels`);
}
