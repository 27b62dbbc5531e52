// Contracts written straight in Wasm, and a chain on which to run them under both engines.

import { NO_BYTES } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { EmbeddedChain } from '../../harness/chain/embedded/embedded-chain';
import { dryRun } from '../../harness/contract/dry-run';
import { assemble, type Code, unsigned } from '../../harness/wasm/binary';
import { body, op, OPCODE } from '../../harness/wasm/instructions';
import { encodeModule, I32, I64, typeIndex, type WasmModule } from '../../harness/wasm/module';
import { engineCounts } from '../../harness/executor/engine/engine';

export const PAGE = 65_536;

const words = (count: number) => Array<number>(count).fill(I32);
const IMPORTS = {
  input: ['seal0', words(2), []],
  seal_return: ['seal0', words(3), []],
  gas_left: ['seal1', words(2), []],
  address: ['seal0', words(2), []],
  own_code_hash: ['seal0', words(2), []],
  hash_blake2_256: ['seal0', words(3), []],
  set_storage: ['seal2', words(4), [I32]],
  get_storage: ['seal1', words(4), [I32]],
  deposit_event: ['seal0', words(4), []],
  call: ['seal1', [I32, I32, I64, ...words(5)], [I32]],
  delegate_call: ['seal0', words(6), [I32]],
} as const;

export const IMPORT_NAMES = Object.keys(IMPORTS) as (keyof typeof IMPORTS)[];
export const FIRST_OWN = IMPORT_NAMES.length;

/** Calls a host function. A number is a constant. */
export function host(name: keyof typeof IMPORTS, ...args: Code[]): Code {
  const values = args.map((arg) => (typeof arg === 'number' ? op.i32(arg) : arg));
  return [values, op.call(IMPORT_NAMES.indexOf(name))];
}

export interface OwnFunction {
  params?: number[];
  results?: number[];
  body: Uint8Array;
}

export interface ContractSource extends Partial<Pick<WasmModule, 'data' | 'elements' | 'types'>> {
  /** The first is `call`. `deploy` is added after the last. */
  functions: OwnFunction[];
  pages?: [initial: number, maximum: number | undefined];
  globals?: { type: number; mutable: boolean; value: bigint }[];
  tableSize?: number;
}

export function moduleOf(source: ContractSource): WasmModule {
  const { functions, pages: [initial, maximum] = [1, 4], globals = [], tableSize } = source;
  const module: WasmModule = {
    types: [...(source.types ?? [])],
    imports: [],
    memory: { module: 'env', name: 'memory', initial, maximum },
    functions: [],
    tables: tableSize === undefined ? undefined : assemble([1, 0x70, 0, unsigned(tableSize)]),
    globals: {
      count: globals.length,
      entries: assemble(
        globals.map(({ type, mutable, value }) => [
          [type, Number(mutable)],
          type === I32 ? op.i32(Number(BigInt.asIntN(32, value))) : op.i64(value),
          OPCODE.end,
        ]),
      ),
    },
    exports: [
      { name: 'call', index: FIRST_OWN },
      { name: 'deploy', index: FIRST_OWN + functions.length },
    ],
    elements: source.elements ?? [],
    data: source.data ?? [],
    custom: new Map(),
  };
  module.imports = Object.entries(IMPORTS).map(([name, [from, params, results]]) => ({
    module: from,
    name,
    type: typeIndex(module, { params: [...params], results: [...results] }),
  }));
  module.functions = [...functions, { body: body({}) }].map(
    ({ params = [], results = [], body }: OwnFunction) => ({
      type: typeIndex(module, { params, results }),
      body,
    }),
  );
  return module;
}

export const contractOf = (source: ContractSource) => encodeModule(moduleOf(source));

/** Every runtime call on it runs on both builds, and throws if they differ. */
export async function comparingSandbox() {
  const chain = await EmbeddedChain.start({ engine: 'both' });
  await chain.mine();
  const origin = devKey('alice').address;
  const start = await chain.sandbox();
  return {
    chain,
    /** Instantiates code on a state of its own. */
    async deploy(code: Uint8Array) {
      const sandbox = start.copy();
      const made = await dryRun(
        sandbox,
        { origin, code, salt: NO_BYTES, input: NO_BYTES },
        { keep: true },
      );
      const call = (input: Uint8Array = NO_BYTES, refTime = 20_000_000_000n) =>
        dryRun(
          sandbox,
          { origin, to: made.address!, input, weightLimit: { refTime, proofSize: 2n ** 24n } },
          { keep: true },
        );
      return { made, call };
    },
  };
}

/** The reasons for which the twin gave calls up meanwhile. */
export async function fallbacksOf(work: () => Promise<unknown>): Promise<string[]> {
  const before = new Map(engineCounts.fallbacks);
  await work();
  return [...engineCounts.fallbacks]
    .filter(([reason, count]) => count !== before.get(reason))
    .map(([reason]) => reason);
}
