import type { Hex } from '../../base/bytes';
import type { HealthJson, ReputationJson, StatusJson } from '../../protocol/bundler-json';
import type { UserOperation } from '../../protocol/operation';
import { userOpToJson } from '../../protocol/operation-json';
import { toRpcError, type Reply } from '../../rpc/client';
import { DEFAULT_TIMEOUT, fetchJson } from '../../rpc/http-client';

/** A bundler's REST routes. It throws what `BundlerClient` throws. */
export class BundlerRestClient {
  readonly #base: string;
  readonly #timeout: number;

  constructor(url: string, { timeout = DEFAULT_TIMEOUT } = {}) {
    this.#base = url.replace(/\/$/, '');
    this.#timeout = timeout;
  }

  async send(op: UserOperation): Promise<Hex> {
    return (await this.#fetch<StatusJson>('/user-operations', userOpToJson(op))).userOpHash;
  }

  /** Its status is `unknown` if the bundler has not heard of it. */
  status(hash: Hex): Promise<StatusJson> {
    return this.#fetch(`/user-operations/${encodeURIComponent(hash)}`);
  }

  pool(): Promise<StatusJson[]> {
    return this.#fetch('/pool');
  }

  reputation(): Promise<ReputationJson[]> {
    return this.#fetch('/reputation');
  }

  health(): Promise<HealthJson> {
    return this.#fetch('/health');
  }

  async #fetch<Result>(path: string, body?: unknown): Promise<Result> {
    const options = { server: 'the bundler', timeout: this.#timeout };
    const { status, json } = await fetchJson(this.#base + path, body, options);
    // An unknown operation and a degraded bundler have a status to tell, whatever the code.
    const answer = (json ?? {}) as Reply & { status?: unknown };
    if (status >= 400 && answer.status === undefined) throw toRpcError(answer.error ?? {}, status);
    return json as Result;
  }
}
