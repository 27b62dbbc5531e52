// A bundler in manual mode behind its server, with doubles in every role. Each test starts afresh.

import { request as httpRequest } from 'node:http';
import type { Address } from '../../harness/base/address';
import { UNIT } from '../../harness/base/amount';
import { concat, NO_BYTES, type Hex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { Bundler } from '../../harness/bundler/bundler';
import { serveBundler, type ServeBundlerOptions } from '../../harness/bundler/server/serve';
import { findConstructor } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { encodeInput } from '../../harness/contract/input';
import { counterfactualAccount } from '../../harness/protocol/factory';
import {
  packNonce,
  userOpHash,
  userOperation,
  type UserOperation,
} from '../../harness/protocol/operation';
import { toQuantity } from '../../harness/protocol/operation-json';
import { RpcError } from '../../harness/rpc/protocol';
import type { RpcServer } from '../../harness/rpc/server';
import { BundlerClient } from '../../harness/sdk/client/bundler-client';
import { alice, ENTRY_DEPOSIT, limits, Rig, script, type Deployed } from '../protocol/rig';

export { limits, script };

export const DAY = 86_400_000;
export const signer = devKey('eve');
export const NOBODY = devKey('nobody').address;
export const UNKNOWN = `0x${'00'.repeat(32)}`;

const CAST = {
  wallet: { balance: 100n * UNIT },
  otherWallet: { balance: 100n * UNIT },
  stakedWallet: { balance: 100n * UNIT },
  paymaster: { deposit: 100n * UNIT, balance: UNIT },
  stakedPaymaster: { deposit: 100n * UNIT, balance: UNIT },
  factory: { balance: UNIT },
  stakedFactory: { balance: UNIT },
  stakedAggregator: {},
  helper: { balance: UNIT },
};

export type Name = keyof typeof CAST;

/** The nonce of a key's first operation. */
export const inKey = (key: number) => packNonce(BigInt(key), 0n);

export class Site {
  rig!: Rig;
  bundler!: Bundler;
  server!: RpcServer;
  client!: BundlerClient;
  readonly doubles = {} as Record<Name, Deployed>;
  readonly at = {} as Record<Name, Address>;

  /** Call it at the top of a test file. */
  static forEachTest(setUp?: (site: Site) => unknown, options: ServeBundlerOptions = {}) {
    const site = new Site();
    let restore: () => Promise<void>;
    beforeAll(async () => {
      await site.#start(options);
      await setUp?.(site);
      const [restoreChain, state] = [await site.rig.mark(), await site.bundler.snapshot()];
      restore = () => restoreChain().then(() => site.bundler.restore(state));
    });
    afterEach(() => restore());
    afterAll(async () => {
      site.client.close();
      await site.server.close();
      await site.bundler.close();
    });
    return site;
  }

  async #start(options: ServeBundlerOptions) {
    this.rig = await Rig.start();
    for (const [name, funds] of Object.entries(CAST) as [Name, object][]) {
      this.doubles[name] = await this.rig.double(funds);
      this.at[name] = this.doubles[name].address;
      if (name.startsWith('staked')) await this.stake(this.doubles[name]);
    }
    const contract = (address: Address) =>
      Object.entries(this.at).find(([, at]) => at === address)?.[0];
    this.bundler = await Bundler.start({
      ...{ chain: this.chain, entryPoint: this.entryPoint, signer },
      config: { mode: 'manual' },
      labels: { contract },
    });
    this.server = await serveBundler(this.bundler, options);
    this.client = new BundlerClient(this.server.httpUrl, { pollInterval: 5 });
  }

  get chain() {
    return this.rig.chain;
  }

  get entryPoint() {
    return this.rig.entryPoint.address;
  }

  get now() {
    return this.chain.head.timestamp;
  }

  stake(contract: Deployed, value = UNIT, delay = DAY) {
    return contract.send('manage', [{ AddStake: { unstake_delay: delay } }], { value });
  }

  /** Makes a double play this whenever it validates. */
  store(name: Name, ...actions: unknown[]) {
    return this.doubles[name].send('set_script', [actions]);
  }

  /** By default the wallet's first, with ample limits. */
  op(fields: Partial<UserOperation> = {}) {
    const storing = limits({ storageDeposit: UNIT });
    return userOperation({
      sender: this.at.wallet,
      factoryGasLimit: limits({ refTime: 10_000_000_000n, storageDeposit: UNIT }),
      verificationGasLimit: { ...storing, storageDeposit: UNIT + 2n * ENTRY_DEPOSIT },
      paymasterVerificationGasLimit: storing,
      callGasLimit: limits(),
      paymasterPostOpGasLimit: limits(),
      preVerificationGas: 6_000_000n,
      maxFeePerGas: 2000n,
      maxPriorityFeePerGas: 100n,
      ...fields,
    });
  }

  /** The fields that deploy a funded double. */
  async deployment(
    factory: Name,
    { salt = 0, before = NO_BYTES, onDeploy = [] as unknown[] } = {},
  ) {
    const { abi, codeHash } = loadFixture('test_double');
    const input = encodeInput(findConstructor(abi), [
      this.entryPoint,
      alice.address,
      [],
      onDeploy,
      null,
    ]);
    const from = { address: this.at[factory], accountCodeHash: codeHash };
    const fields = counterfactualAccount(from, input, new Uint8Array(32).fill(salt));
    await this.rig.fund(fields.sender, 100n * UNIT);
    return { ...fields, factoryData: concat(before, fields.factoryData) };
  }

  hashOf(op: UserOperation) {
    return userOpHash(op, this.rig.domain);
  }

  send(fields: Partial<UserOperation> = {}) {
    return this.client.send(this.op(fields));
  }

  /** The error that sending gives. Acceptance fails the test. */
  refusal(fields: Partial<UserOperation> = {}) {
    return errorOf(this.send(fields));
  }

  /** `accepted`, or the rule or code that refuses it. */
  verdict(fields: Partial<UserOperation>) {
    return this.send(fields).then(
      () => 'accepted',
      ({ data, message }) => data?.rule ?? data?.aaCode ?? message,
    );
  }

  bundleNow() {
    return this.client.request('debug_bundler_sendBundleNow');
  }

  async pooled() {
    return (await this.client.request('aa_getPool')).map(({ userOpHash }) => userOpHash);
  }

  async statuses(...hashes: Hex[]) {
    return Promise.all(hashes.map(async (hash) => (await this.client.status(hash)).status));
  }

  async dropReason(hash: Hex) {
    const current = await this.client.status(hash);
    if ('reason' in current) return current.reason;
    throw new Error(`The operation is ${current.status}`);
  }

  async reputation(address: Address) {
    const all = await this.client.request('debug_bundler_dumpReputation', this.entryPoint);
    const {
      opsSeen = 0,
      opsIncluded = 0,
      status = 'ok',
    } = all.find((each) => each.address === address) ?? {};
    return { opsSeen: Number(opsSeen), opsIncluded: Number(opsIncluded), status };
  }

  setReputation(address: Address, opsSeen: number, opsIncluded = 0) {
    const entry = { address, opsSeen: toQuantity(opsSeen), opsIncluded: toQuantity(opsIncluded) };
    return this.client.request('debug_bundler_setReputation', [entry], this.entryPoint);
  }

  configure(changes: Record<string, unknown>) {
    return this.client.request('debug_bundler_setConfiguration', changes);
  }
}

/** The JSON-RPC error of a call that must fail. */
export async function errorOf(call: Promise<unknown>) {
  const error = await call.then(
    (result) => new Error(`Expected a refusal, found ${JSON.stringify(result)}`),
    (thrown) => thrown,
  );
  if (!(error instanceof RpcError)) throw error;
  return { code: error.code, message: error.message, data: error.data };
}

/** Unlike `fetch`, it sends any header. */
export function requestJson(port, path, { body, headers = {} } = {}) {
  return new Promise((resolve, reject) => {
    const options = {
      host: '127.0.0.1',
      port,
      path,
      method: body === undefined ? 'GET' : 'POST',
      headers,
    };
    const request = httpRequest({ ...options, agent: false }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, json: JSON.parse(text) });
    });
    request.on('error', reject).end(typeof body === 'object' ? JSON.stringify(body) : body);
  });
}
