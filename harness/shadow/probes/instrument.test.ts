// Contracts written in bare Wasm, which do what no compiler's output would.

import { addressBytes } from '../../base/address';
import { concat, fromHex, fromText, NO_BYTES, toHex } from '../../base/bytes';
import { devKey } from '../../base/keys';
import { EmbeddedChain } from '../../chain/embedded/embedded-chain';
import { fixtureNames, loadFixture } from '../../contract/artifact-file';
import { dryRun } from '../../contract/dry-run';
import { decodeTrace } from '../../trace/decode-trace';
import { childFrames } from '../../trace/frame';
import { assemble, type Code } from '../../wasm/binary';
import { body, op } from '../../wasm/instructions';
import { encodeModule, I32, I64, parseModule } from '../../wasm/module';
import { traceCall } from '../trace-call';
import { instrument } from './instrument';
import { SITE } from './signal';

const IMPORTS = {
  seal_return: ['seal0', [I32, I32, I32], []],
  seal_now: ['seal0', [I32, I32], []],
  hash_blake2_256: ['seal0', [I32, I32, I32], []],
  set_storage: ['seal2', [I32, I32, I32, I32], [I32]],
  call: ['seal1', [I32, I32, I64, I32, I32, I32, I32, I32], [I32]],
  debug_message: ['seal0', [I32, I32], [I32]],
} as const;
const NAMES = Object.keys(IMPORTS);
const host = (name: keyof typeof IMPORTS, ...args: number[]): Code => [
  args.map((value, at) => (IMPORTS[name][1][at] === I64 ? op.i64(value) : op.i32(value))),
  op.call(NAMES.indexOf(name)),
  IMPORTS[name][2].map(() => op.drop),
];

/** `data` starts at address 0, where the probes work too. The table holds `seal_now`. */
function contract(code: Code, data: Uint8Array = NO_BYTES, pages = 1) {
  const entries = Object.entries(IMPORTS);
  const plain = entries.length;
  return encodeModule({
    types: [
      ...entries.map(([, [, params, results]]) => ({ params: [...params], results: [...results] })),
      { params: [], results: [] },
    ],
    imports: entries.map(([name, [module]], type) => ({ module, name, type })),
    memory: { module: 'env', name: 'memory', initial: pages, maximum: 16 },
    functions: [body({}), body({}, code)].map((bytes) => ({ type: plain, body: bytes })),
    tables: assemble([1, 0x70, 0, 1]),
    globals: { count: 0, entries: NO_BYTES },
    exports: ['deploy', 'call'].map((name, at) => ({ name, index: entries.length + at })),
    elements: [{ offset: 0, content: [NAMES.indexOf('seal_now')] }],
    data: data.length > 0 ? [{ offset: 0, content: data }] : [],
    custom: new Map(),
  });
}

const origin = devKey('alice').address;
let chain: EmbeddedChain;
let sandbox;
beforeAll(async () => (chain = await EmbeddedChain.start()));
beforeEach(async () => (sandbox = await chain.sandbox()));
afterAll(() => chain.close());

async function deploy(code: Uint8Array) {
  const request = { origin, code, input: NO_BYTES, salt: NO_BYTES };
  const { address, error } = await dryRun(sandbox, request, { keep: true });
  expect(error).toBeUndefined();
  return address!;
}

const trace = async (code: Uint8Array, input = NO_BYTES) =>
  traceCall(sandbox, { origin, to: await deploy(code), input });

async function agreed(code: Uint8Array, input?: Uint8Array) {
  const { root, problem, real, refTime } = await trace(code, input);
  expect([problem, refTime]).toEqual([undefined, real.gasConsumed.refTime]);
  return root!;
}

const pattern = Uint8Array.from({ length: 256 }, (_, index) => index);

test('a contract finds no mark of the probes anywhere in its memory', async () => {
  const root = await agreed(
    contract([host('set_storage', 0, 4, 8, 40), host('seal_return', 0, 0, 65_536)], pattern),
  );
  expect(toHex(root.output)).toBe(toHex(concat(pattern, new Uint8Array(65_536 - 256))));
  const [stored] = root.steps.filter((step) => step.kind === 'storage');
  expect([toHex(stored!.key), toHex(stored!.value!)]).toEqual([
    toHex(pattern.subarray(0, 4)),
    toHex(pattern.subarray(8, 48)),
  ]);
});

test('what looks like a signal, but for the secret, is just hashed', async () => {
  const header = new Uint8Array(instrument(contract([]), 'full').headerLength);
  header[24] = SITE.exit;
  const hashing = [host('hash_blake2_256', 0, header.length, 0), host('seal_return', 0, 0, 32)];
  const root = await agreed(contract(hashing, header));
  expect(root.steps.map(({ name }) => name)).toEqual(['hash_blake2_256', 'seal_return']);
});

test('a host function is reported also when it is called through the table', async () => {
  const callIndirect = [0x11, NAMES.indexOf('seal_now'), 0];
  const now = [op.i32(8), op.i32(0), op.i32(0), callIndirect];
  expect((await agreed(contract(now, Uint8Array.of(8)))).steps).toEqual([
    { kind: 'host', name: 'now' },
  ]);
});

test.each([
  ['a division by zero', [op.i32(1), op.i32(0), 0x6d, op.drop]],
  ['a read outside memory', [op.load32(70_000), op.drop]],
  ['endless recursion', op.call(NAMES.length + 1)],
])('%s in a callee is a trap, not a lack of weight', async (_, code) => {
  const callee = addressBytes(await deploy(contract(code)));
  // Not `agreed`: the probe takes one level of the stack, so a recursion ends one call sooner.
  const { root, problem } = await trace(contract(host('call', 0, 0, 0, 32, 0, 0, -1, 0), callee));
  expect(problem).toBeUndefined();
  expect(childFrames(root!).map(({ outcome }) => outcome)).toEqual(['trapped']);
});

test('an argument outside memory is named', async () => {
  const callee = addressBytes(await deploy(contract(host('set_storage', 65_535, 4, 0, 1))));
  const { root } = await trace(contract(host('call', 0, 0, 0, 32, 0, 0, -1, 0), callee));
  expect(childFrames(root!)).toMatchObject([
    { outcome: 'trapped', trap: 'OutOfBounds', steps: [{ kind: 'host', name: 'set_storage' }] },
  ]);
});

test.each([
  [0, 'succeeded'],
  [1, 'reverted'],
])(
  "a proxy's tail call forwards its input, and ends as its callee does (%i)",
  async (flags, outcome) => {
    const callee = addressBytes(await deploy(contract(host('seal_return', flags, 1, 2), pattern)));
    const forwardAndTail = 1 | 4;
    const proxy = contract(host('call', forwardAndTail, 0, 0, 32, 0, 0, -1, 0), callee);
    const root = await agreed(proxy, fromHex('beef'));
    expect([root.outcome, toHex(root.output)]).toEqual([outcome, '0x0102']);
    expect(toHex(childFrames(root)[0]!.input)).toBe('0xbeef');
  },
);

test('code that probes would take over MaxCodeLen is named', async () => {
  const full = new Uint8Array(256 * 1024 - 400).fill(1);
  const { problem, real } = await trace(contract([], full, 4));
  expect(real.error).toBeUndefined();
  expect(problem).toMatchObject({
    kind: 'unprobed',
    codeHash: expect.stringMatching(/^0x/),
    message: expect.stringMatching(
      /With the code for tracing added, it has 26\d{4} bytes, and MaxCodeLen is 262144/,
    ),
  });
});

test('code without memory is refused, not passed unseen', async () => {
  expect((await trace(contract([], NO_BYTES, 0))).problem).toMatchObject({ kind: 'unprobed' });
});

test('a debug message of several lines becomes one note', async () => {
  const text = fromText('panicked at lib.rs:7:5:\nno\n');
  const root = await agreed(contract(host('debug_message', 0, text.length), text));
  const unknown = { nameOf: () => undefined, artifactOf: () => undefined, entryPoint: undefined };
  expect(decodeTrace(root, unknown).items).toEqual([
    {
      type: 'note',
      text: 'debug: panicked at lib.rs:7:5: no',
      log: 'panicked at lib.rs:7:5:\nno\n',
    },
  ]);
});

test('a flood of data ends the trace', async () => {
  const flood = Array(65).fill(host('debug_message', 0, 2 ** 20));
  const { problem } = await trace(contract(flood, NO_BYTES, 16));
  expect(problem).toMatchObject({ kind: 'tooLong', message: expect.stringContaining('64 MiB') });
});

test.each(fixtureNames())(
  'the probed build of %s is valid, and no function of it has grown',
  (name) => {
    const { code } = loadFixture(name);
    const probed = instrument(code, 'full').code;
    expect(WebAssembly.validate(probed)).toBe(true);
    const lengths = parseModule(probed).functions.map((each) => each.body.length);
    for (const { body } of parseModule(code).functions) {
      expect(lengths).toContain(body.length);
      lengths.splice(lengths.indexOf(body.length), 1);
    }
  },
);
