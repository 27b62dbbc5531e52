// One token transfer, as each of the tools does it.

import { readFileSync } from 'node:fs';
import { fromHex, toHex, type Hex } from '../harness/base/bytes';
import { devKey } from '../harness/base/keys';
import { packageFile } from '../harness/base/package-files';
import type { Chain, ChainState } from '../harness/chain/chain';
import { EmbeddedChain } from '../harness/chain/embedded/embedded-chain';
import { findConstructor, findMessage } from '../harness/contract/abi';
import { loadFixture } from '../harness/contract/artifact-file';
import { dryRun } from '../harness/contract/dry-run';
import { encodeInput } from '../harness/contract/input';
import { deployContract, sendCall } from '../harness/contract/send';

export interface TransferSide {
  /** Gives the output and the ref_time. */
  dryRun(): Promise<unknown>;
  /** Gives the data of the token's events. */
  mine(): Promise<unknown>;
  close(): Promise<void>;
}

const SUPPLY = 1_000_000_000;
const [alice, bob] = [devKey('alice'), devKey('bob')];
const TRANSFER = [bob.address, 1, '0x'];

async function sideOf(chain: Chain): Promise<TransferSide> {
  const artifact = loadFixture('psp22_token');
  const construction = encodeInput(findConstructor(artifact.abi), [SUPPLY]);
  const { address: to = '' } = await deployContract(chain, alice, {
    artifact,
    input: construction,
  });
  const call = { to, input: encodeInput(findMessage(artifact.abi, 'transfer'), TRANSFER) };
  return {
    async dryRun() {
      const result = await dryRun(await chain.state(), { ...call, origin: alice.address });
      return [toHex(result.output), result.gasConsumed.refTime];
    },
    async mine() {
      const { events } = (await sendCall(chain, alice, call)).receipt;
      return events.flatMap(({ name, fields }) => (name === 'ContractEmitted' ? fields.data : []));
    },
    close: () => chain.close(),
  };
}

export async function embeddedSide(): Promise<TransferSide> {
  return sideOf(await EmbeddedChain.start());
}

// Chopsticks is installed only for the benchmark, so the type checker cannot count on it.
interface ChopsticksBlock {
  hash: Hex;
  number: number;
  get(key: Hex): Promise<Hex | undefined>;
  call(method: string, args: Hex[]): Promise<{ result: Hex }>;
}

interface Chopsticks {
  GenesisProvider: new (spec: object) => {
    blockHash: Hex;
    send: (method: string, params: unknown[]) => Promise<unknown>;
  };
  setup(options: object): Promise<{
    head: ChopsticksBlock;
    newBlock(contents: { transactions: Hex[] }): Promise<ChopsticksBlock>;
    close(): Promise<void>;
  }>;
  destroyWorker(): Promise<void>;
}

/** Chopsticks on our runtime and genesis, in this process and behind our own client code. */
export async function chopsticksSide(): Promise<TransferSide> {
  process.env.LOG_LEVEL ??= 'error';
  const library = require('@acala-network/chopsticks-core') as Chopsticks;
  const { storage, metadata, block: first } = await (await EmbeddedChain.start()).state();
  const spec = { id: 'dev', name: 'dev', properties: {}, genesis: { raw: storage.flatten() } };
  const genesis = new library.GenesisProvider(spec);
  // Its genesis provider does not answer for child tries, of which genesis has none.
  const { send } = genesis;
  genesis.send = async (method, params) => {
    if (!method.startsWith('childstate_')) return send(method, params);
    return method === 'childstate_getStorage' ? null : [];
  };
  const chopsticks = await library.setup({ genesis, buildBlockMode: 'Manual' });
  await chopsticks.newBlock({ transactions: [] });

  const stateOf = (block: ChopsticksBlock): ChainState => ({
    block: { ...first, hash: block.hash, number: block.number },
    metadata,
    read: (key) => block.get(toHex(key)).then((value) => value && fromHex(value)),
    call: async (method, input) => fromHex((await block.call(method, [toHex(input)])).result),
  });
  const chain: Pick<Chain, 'genesisHash' | 'state' | 'submit' | 'close'> = {
    genesisHash: genesis.blockHash,
    state: () => Promise.resolve(stateOf(chopsticks.head)),
    async submit(extrinsic) {
      const { hash } = await chopsticks.newBlock({ transactions: [toHex(extrinsic)] });
      return { blockHash: hash, index: 1 };
    },
    close: () => chopsticks.close().then(library.destroyWorker),
  };
  return sideOf(chain as Chain);
}

/** A real node, driven by plain @polkadot/api and api-contract. */
export async function nodeSide(url: string): Promise<TransferSide> {
  const polkadot = require('@polkadot/api') as typeof import('@polkadot/api');
  const contracts = require('@polkadot/api-contract') as typeof import('@polkadot/api-contract');
  type Submittable = import('@polkadot/api/types').SubmittableExtrinsic<'promise'>;
  type Included = import('@polkadot/api').SubmittableResult;

  const provider = new polkadot.WsProvider(url);
  const api = await polkadot.ApiPromise.create({ provider, noInitWarn: true });
  const signer = new polkadot.Keyring({ type: 'sr25519' }).addFromUri('//Alice');
  const include = (extrinsic: Submittable): Promise<Included> =>
    new Promise((resolve, reject) => {
      const following = extrinsic.signAndSend(signer, { nonce: -1 }, (result) => {
        if (result.isError) reject(new Error(`The node gave ${result.status.type}`));
        if (!result.isInBlock) return;
        void following.then((stop) => stop());
        resolve(result as Included);
      });
      following.catch(reject);
    });
  const dataOf = ({ events }: Included, method: string): string[] =>
    events.flatMap(({ event }) => (event.method === method ? (event.data[1]?.toHex() ?? []) : []));

  const json = readFileSync(packageFile('fixtures', 'psp22_token.contract'), 'utf8');
  const gasLimit = api.registry.createType('WeightV2', { refTime: 3e11, proofSize: 2 ** 24 });
  const limits = { gasLimit: gasLimit as never };
  const creation = new contracts.CodePromise(api, json, undefined).tx.new?.(limits, SUPPLY);
  const [address = ''] = creation ? dataOf(await include(creation), 'Instantiated') : [];
  const { query, tx } = new contracts.ContractPromise(api, json, address);
  return {
    async dryRun() {
      const answer = await query['psp22::transfer']?.(alice.address, limits, ...TRANSFER);
      return [answer?.result.asOk.data.toHex(), answer?.gasConsumed.refTime.toBigInt()];
    },
    async mine() {
      const call = tx['psp22::transfer']?.(limits, ...TRANSFER);
      return call && dataOf(await include(call), 'ContractEmitted');
    },
    close: () => api.disconnect(),
  };
}
