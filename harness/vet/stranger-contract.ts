// A contract that the stranger deploys, for messages and signatures that name a contract or code.

import type { Address } from '../base/address';
import { concat, fromHex, NO_BYTES, toHex, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { contractAddress } from '../contract/address';
import type { WrittenStep } from '../fuzz/plan';
import { validationDataCodec } from '../protocol/validation';
import type { Code } from '../wasm/binary';
import { body, op } from '../wasm/instructions';
import { encodeModule, I32 } from '../wasm/module';
import type { VetContext } from './context';

export interface StrangerContract {
  readonly address: Address;
  readonly codeHash: Hex;
  /** The step that deploys it. */
  readonly step: WrittenStep;
}

const VALID = validationDataCodec.enc({ signatureFailed: false, validAfter: 0n });
/** The outputs of ink! messages that return nothing, `Ok(())` and `true`. */
export const SUCCESSES = (['0x00', '0x0000', '0x0001'] as const).map(fromHex);
/** `SUCCESSES`, and the outputs for `Ok(true)`, a valid verdict, and `Ok` of one. */
export const APPROVALS = [
  ...SUCCESSES,
  fromHex('0x000001'),
  concat(fromHex('0x00'), VALID),
  concat(fromHex('0x0000'), VALID),
];

const [ADDRESS_SIZE, BALANCE_SIZE] = [32, 16];
/** Places in its memory. */
const [SIZE, CALLER, BALANCE, OUTPUT] = [0, 32, 64, 96];
const LIMITS = { ref_time: 20_000_000_000n, proof_size: 200_000n };

/** Whatever it is asked, it sends its caller the whole balance and returns `output`. */
function codeOf(output: Uint8Array): Uint8Array {
  const takes = (count: number): number[] => Array<number>(count).fill(I32);
  const call = (index: number, ...args: number[]): Code => [args.map(op.i32), op.call(index)];
  const read = (index: number, to: number, size: number): Code => [
    op.store32(op.i32(SIZE), op.i32(size)),
    call(index, to, SIZE),
  ];
  const imports = Object.entries({ caller: 1, balance: 1, transfer: 2, seal_return: 3 });
  const [caller, balance, transfer, sealReturn] = [0, 1, 2, 3];
  const answer = [
    read(caller, CALLER, ADDRESS_SIZE),
    read(balance, BALANCE, BALANCE_SIZE),
    [call(transfer, CALLER, ADDRESS_SIZE, BALANCE, BALANCE_SIZE), op.drop],
    call(sealReturn, 0, OUTPUT, output.length),
  ];
  return encodeModule({
    types: [
      { params: [], results: [] },
      { params: takes(2), results: [] },
      { params: takes(4), results: [I32] },
      { params: takes(3), results: [] },
    ],
    imports: imports.map(([name, type]) => ({ module: 'seal0', name, type })),
    memory: { module: 'env', name: 'memory', initial: 1, maximum: 1 },
    functions: [body({}), body({}, answer)].map((it) => ({ type: 0, body: it })),
    exports: ['deploy', 'call'].map((name, at) => ({ name, index: imports.length + at })),
    data: [{ offset: OUTPUT, content: output }],
    tables: undefined,
    globals: { count: 0, entries: NO_BYTES },
    elements: [],
    custom: new Map(),
  });
}

/** Deploys one that returns `output`. Gives nothing if the chain does not let the stranger deploy. */
export async function deployStrangerContract(
  context: VetContext,
  output: Uint8Array,
): Promise<StrangerContract | undefined> {
  const { devnet, stranger } = context;
  const code = codeOf(output);
  const codeHash = toHex(blake2_256(code));
  const deployer = devnet.names.address(stranger.key);
  const address = contractAddress({ deployer, codeHash, input: NO_BYTES, salt: NO_BYTES });
  const step = {
    tx: 'contracts.instantiate_with_code',
    from: stranger.key,
    args: [0, LIMITS, null, toHex(code), '0x', '0x'],
  };
  return (await context.arrange(step)) ? { address, codeHash, step } : undefined;
}
