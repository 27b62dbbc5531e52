import type { IncomingMessage } from 'node:http';
import { DevnetError, InputError, messageOf } from '../base/errors';
import { RPC_CODES, RpcError } from './protocol';

export interface RestRequest {
  /** The values of the path's `{placeholders}`. */
  params: Readonly<Record<string, string>>;
  query: URLSearchParams;
  /** The parsed JSON of a POST. */
  body: unknown;
}

export interface RestReply {
  /** 200 by default. */
  status?: number;
  /** Sent as JSON. */
  body: unknown;
}

export interface Route {
  method: 'GET' | 'POST';
  /** As in OpenAPI: `/user-operations/{hash}`. */
  path: string;
  /** Out of the reach of foreign origins, like guarded methods. */
  guarded?: boolean;
  /** An `InputError` or `RpcError` that it throws becomes a 400. */
  handle(request: RestRequest): RestReply | Promise<RestReply>;
}

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** The placeholders' values, if the path fits the route. */
export function matchPath(route: Route, path: string): Record<string, string> | undefined {
  const expected = route.path.split('/');
  const found = path.split('/');
  if (expected.length !== found.length) return undefined;
  const params: Record<string, string> = {};
  for (const [index, segment] of expected.entries()) {
    const value = found[index] ?? '';
    if (segment.startsWith('{') && value !== '') params[segment.slice(1, -1)] = unescape(value);
    else if (segment !== value) return undefined;
  }
  return params;
}

function unescape(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new HttpError(400, 'The path has a malformed % escape');
  }
}

export function readBody(request: IncomingMessage, maxBytes: number): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      // The rest is read and dropped: a client that is still sending would miss our answer.
      request.removeAllListeners('data').resume();
      chunks.length = 0;
      reject(new HttpError(413, `The body is larger than the limit of ${maxBytes} bytes`));
    };
    request.on('error', reject);
    request.on('end', () => resolve(Buffer.concat(chunks).toString('utf8')));
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > maxBytes) refuse();
      else chunks.push(chunk);
    });
    if (Number(request.headers['content-length']) > maxBytes) refuse();
  });
}

/** Every REST error has the body `{ error: { message, code?, data?, field?, hint? } }`. */
export function restError(error: unknown): RestReply {
  const message = messageOf(error);
  if (error instanceof HttpError) return { status: error.status, body: { error: { message } } };
  if (error instanceof RpcError) {
    const status = error.code === RPC_CODES.limitExceeded ? 429 : 400;
    return { status, body: { error: { message, code: error.code, data: error.data } } };
  }
  if (error instanceof InputError) {
    const field = error.path.join('.') || undefined;
    const code = RPC_CODES.invalidParams;
    return { status: 400, body: { error: { message, code, field, hint: error.hint } } };
  }
  return { status: error instanceof DevnetError ? 503 : 500, body: { error: { message } } };
}
