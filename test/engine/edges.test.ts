// Each runtime call here runs on both builds, and throws if their outputs or state roots differ.

import { toHex } from '../../harness/base/bytes';
import { assemble, unsigned } from '../../harness/wasm/binary';
import { body, op, OPCODE } from '../../harness/wasm/instructions';
import { encodeModule, I32, I64 } from '../../harness/wasm/module';
import {
  comparingSandbox,
  contractOf,
  fallbacksOf,
  FIRST_OWN,
  host,
  moduleOf,
  PAGE,
} from './contracts';

const TRAPPED = 'Contracts.ContractTrapped';
const [SUBTRACT, SELECT, FILLED] = [0x6b, 0x1b, -1n];

let rig;
beforeAll(async () => (rig = await comparingSandbox()));

const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
/** Puts up to 16 bytes of input at address 0. */
const readInput = [op.store32(op.i32(16), op.i32(16)), host('input', 0, 16)];
const only = (code, more = {}) =>
  contractOf({ functions: [{ body: body({ i32: 2 }, code) }], ...more });
const answer = (value) => [op.store32(op.i32(0), value), host('seal_return', 0, 0, 4)];

async function outcome(code, input?, refTime?) {
  const { made, call } = await rig.deploy(code);
  const result = made.error ? made : await call(input, refTime);
  return result.error?.name ?? toHex(result.output);
}

describe('a contract reaches its own memory, and no byte beyond', () => {
  const ACCESSES = [
    ...[
      [0x28, 4],
      [0x29, 8],
      [0x2c, 1],
      [0x2d, 1],
      [0x2e, 2],
      [0x2f, 2],
      [0x30, 1],
      [0x31, 1],
      [0x32, 2],
      [0x33, 2],
      [0x34, 4],
      [0x35, 4],
    ].map(([opcode, width]) => ({ opcode, width, value: [], after: op.drop })),
    ...[
      [0x36, 4],
      [0x3a, 1],
      [0x3b, 2],
    ].map(([opcode, width]) => ({ opcode, width, value: op.i32(-1), after: [] })),
    ...[
      [0x37, 8],
      [0x3c, 1],
      [0x3d, 2],
      [0x3e, 4],
    ].map(([opcode, width]) => ({ opcode, width, value: op.i64(FILLED), after: [] })),
  ];
  const OFFSETS = [0, 7, PAGE - 8, PAGE, 2 ** 30, 2 ** 31, 2 ** 32 - 8, 2 ** 32 - 1];

  test.each(ACCESSES)(
    'by opcode $opcode, of $width bytes',
    async ({ opcode, width, value, after }) => {
      const dropped = await fallbacksOf(async () => {
        for (const offset of OFFSETS) {
          const grow = [op.load32(4), OPCODE.memoryGrow, 0, op.drop];
          const { call } = await rig.deploy(
            only([readInput, grow, op.load32(0), value, opcode, 0, unsigned(offset), after]),
          );
          for (const pages of [1, 2]) {
            const last = pages * PAGE - width - offset;
            // Beside the edge: sums that wrap round in 32 bits to 0, or to just below it.
            for (const address of [last, last + 1, -offset, -offset - 1, -1].map(
              (each) => each >>> 0,
            )) {
              const { error } = await call(words(address, pages - 1));
              const fits = address + offset + width <= pages * PAGE;
              expect([address, offset, error?.name]).toEqual([
                address,
                offset,
                fits ? undefined : TRAPPED,
              ]);
            }
          }
        }
      });
      expect(dropped).toEqual([]);
    },
  );

  test('nor through a host function', async () => {
    const returning = only([readInput, host('seal_return', 0, op.load32(0), 4)]);
    expect(await outcome(returning, words(PAGE - 4))).toBe('0x00000000');
    for (const address of [PAGE - 3, 2 ** 32 - 4]) {
      expect(await outcome(returning, words(address))).toBe('Contracts.OutOfBounds');
    }
  });

  test('what an earlier frame left is gone, from new pages too', async () => {
    const grow = [op.i32(3), OPCODE.memoryGrow, 0, op.drop];
    const places = [PAGE - 8, 4 * PAGE - 8];
    await outcome(only([grow, places.map((at) => op.store64(op.i32(at), op.i64(FILLED)))]));
    for (const at of places)
      expect(await outcome(only([grow, answer(op.load32(at))]))).toBe('0x00000000');
  });

  test.each([
    [3, '0x01000000'],
    [4, '0xffffffff'],
    [2 ** 16, '0xffffffff'],
    [2 ** 32 - 1, '0xffffffff'],
  ])('growing one page by %d, with a maximum of four, gives %s', async (pages, expected) => {
    expect(
      await outcome(only([readInput, answer([op.load32(0), OPCODE.memoryGrow, 0])]), words(pages)),
    ).toBe(expected);
  });
});

describe('recursion', () => {
  const recursing = (locals) =>
    contractOf({
      functions: [
        { body: body({}, readInput, op.load32(0), op.call(FIRST_OWN + 1), answer(op.i32(7))) },
        {
          params: [I32],
          body: body(
            { i64: locals },
            op.getLocal(0),
            op.when(op.getLocal(0), op.i32(1), SUBTRACT, op.call(FIRST_OWN + 1)),
          ),
        },
      ],
    });

  test.each([
    [0, 900, '0x07000000', 'compiled'],
    [0, 1022, '0x07000000', 'interpreted'],
    [0, 1023, TRAPPED, 'interpreted'],
    [1000, 100, '0x07000000', 'compiled'],
    [1000, 128, '0x07000000', 'interpreted'],
    [1000, 140, TRAPPED, 'interpreted'],
  ])('with %d locals, %d deep, gives %s and is %s', async (locals, depth, expected, how) => {
    const dropped = await fallbacksOf(async () =>
      expect(await outcome(recursing(locals), words(depth))).toBe(expected),
    );
    expect(dropped).toEqual(how === 'compiled' ? [] : [expect.stringContaining("wasmi's stack")]);
  });

  test('in each of the most frames that the pallet opens', async () => {
    const enter = [
      [op.store32(op.i32(16), op.i32(32)), host('address', 32, 16)],
      [host('call', 8, 32, op.i64(0), 64, 0, 0, -1, 0), op.drop],
    ];
    const descend = [
      op.getLocal(0),
      op.isZero,
      op.when(enter, OPCODE.return),
      op.getLocal(0),
      op.i32(1),
      SUBTRACT,
      op.call(FIRST_OWN + 1),
    ];
    const code = contractOf({
      functions: [
        { body: body({}, op.i32(900), op.call(FIRST_OWN + 1)) },
        { params: [I32], body: body({ i64: 100 }, descend) },
      ],
    });
    expect(await outcome(code, undefined, 10n ** 11n)).toBe('0x');
  });
});

test('running out of weight at each unit of fuel is charged alike', async () => {
  const code = contractOf({
    functions: [
      {
        body: body(
          {},
          op.loop(op.call(FIRST_OWN + 1), op.branchIf),
          op.i32(1),
          OPCODE.memoryGrow,
          0,
          op.drop,
        ),
      },
      {
        results: [I32],
        body: body(
          {},
          op.store32(op.i32(0), [op.load32(0), op.i32(1), OPCODE.add32]),
          op.load32(0),
          op.i32(3),
          op.and,
        ),
      },
    ],
  });
  const { call } = await rig.deploy(code);
  const { refTime } = (await call()).gasConsumed;
  const charged = new Set();
  // A unit of fuel is over 1,000 of ref_time, and the call takes under 1,500 units.
  for (let short = 1n; short < 3_000_000n; short += 1000n) {
    const { error, gasConsumed } = await call(undefined, refTime - short);
    expect(error.name).toBe('Contracts.OutOfGas');
    charged.add(gasConsumed.refTime);
  }
  expect(charged.size).toBeGreaterThan(8);
});

describe('what the twin cannot promise is interpreted', () => {
  const usual = () => moduleOf({ functions: [{ body: body({}) }] });
  const withStart = () => {
    // The start section goes between the exports and the code.
    const { functions, ...rest } = usual();
    const head = encodeModule({
      ...rest,
      functions: functions.map(({ type }) => ({ type, body: body({}) })),
    });
    const codeSection = 3 + functions.length * (1 + body({}).length);
    return assemble([head.subarray(0, -codeSection), 8, 1, FIRST_OWN, head.subarray(-codeSection)]);
  };
  const REJECTED = 'Contracts.CodeRejected';

  test.each([
    ['bytes that are no Wasm', () => Uint8Array.of(1, 2, 3), REJECTED, 'invalid'],
    ['floats', () => only([0x43, 0, 0, 0, 0, op.drop]), REJECTED, 'floats'],
    [
      'bulk memory',
      () => only([op.i32(0), op.i32(0), op.i32(0), 0xfc, 0x0b, 0]),
      REJECTED,
      'invalid',
    ],
    ['a start function', withStart, '0x', 'start function'],
    [
      'an entry point with a result',
      () => contractOf({ functions: [{ results: [I32], body: body({}, op.i32(0)) }] }),
      REJECTED,
      'exports',
    ],
    [
      'data beyond the memory',
      () => only([], { data: [{ offset: PAGE - 1, content: words(1) }] }),
      REJECTED,
      'segment',
    ],
    [
      'elements beyond the table',
      () => only([], { tableSize: 1, elements: [{ offset: 1, content: [FIRST_OWN] }] }),
      REJECTED,
      'segment',
    ],
    ['a huge table', () => only([], { tableSize: 100_000 }), '0x', 'table'],
  ])('%s', async (_, make, expected, reason) => {
    const dropped = await fallbacksOf(async () => expect(await outcome(make())).toBe(expected));
    expect(dropped).toEqual([expect.stringContaining(reason)]);
  });

  test('a pattern that wasmi translates wrongly gives its wrong result, as on a chain', async () => {
    const count = [op.getLocal(0), op.i32(1), OPCODE.add32, OPCODE.teeLocal, 0];
    // The local is 0 when it is put on the stack, so Wasm says that the answer is 0.
    const waiting = only(answer([op.getLocal(0), op.loop(count, op.i32(3), op.and, op.branchIf)]));
    const selecting = only(
      answer([op.load32(0), op.memorySize, op.i32(0), SELECT, op.load32(0), OPCODE.add32]),
    );
    for (const [code, expected] of [
      [waiting, '0x03000000'],
      [selecting, '0x00000000'],
    ]) {
      const dropped = await fallbacksOf(async () => expect(await outcome(code)).toBe(expected));
      expect(dropped).toEqual([expect.stringContaining('wrongly')]);
    }
  });
});

describe('the twin refuses what the pallet refuses, without the interpreter', () => {
  const changed = (change) => {
    const module = moduleOf({ functions: [{ body: body({}) }] });
    change(module);
    return encodeModule(module);
  };

  test.each([
    ['an unknown import', (module) => (module.imports[0].name = 'inpu_t')],
    ['an import of another version', (module) => (module.imports[0].module = 'seal9')],
    [
      'an import of another type',
      (module) => (module.types[0] = { params: [I32, I64], results: [] }),
    ],
    ['a chain extension', (module) => (module.imports[0].name = 'call_chain_extension')],
    ['too much memory', (module) => (module.memory.maximum = 17)],
  ])('%s', async (_, change) => {
    const dropped = await fallbacksOf(async () =>
      expect(await outcome(changed(change))).toBe('Contracts.CodeRejected'),
    );
    expect(dropped).toEqual([]);
  });
});
