// Seeded random contracts, which use every instruction that pallet-contracts allows.

import { Random } from '../../harness/fuzz/random';
import { type Code, unsigned, vector } from '../../harness/wasm/binary';
import { body, op, OPCODE } from '../../harness/wasm/instructions';
import { I32, I64, type Signature } from '../../harness/wasm/module';
import { contractOf, FIRST_OWN, host, IMPORT_NAMES, PAGE } from './contracts';

const range = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

/** By the type of the result: the opcodes, then the types of their operands. */
const OPERATORS: Record<number, [number[], number[]][]> = {
  [I32]: [
    [[0x45, 0x45, 0x67, 0x68, 0x69, 0xc0, 0xc1], [I32]],
    [[0x50, 0xa7, 0xa7], [I64]],
    [range(0x46, 0x4f), [I32, I32]],
    [range(0x51, 0x5a), [I64, I64]],
    [range(0x6a, 0x78), [I32, I32]],
    [range(0x6a, 0x78), [I32, I32]],
  ],
  [I64]: [
    [[0x79, 0x7a, 0x7b, 0xc2, 0xc3, 0xc4], [I64]],
    [[0xac, 0xad], [I32]],
    [range(0x7c, 0x8a), [I64, I64]],
    [range(0x7c, 0x8a), [I64, I64]],
  ],
};
const DIVISIONS = [...range(0x6d, 0x70), ...range(0x7f, 0x82)];
const LOADS = { [I32]: [0x28, ...range(0x2c, 0x2f)], [I64]: [0x29, ...range(0x30, 0x35)] };
const STORES = { [I32]: [0x36, 0x3a, 0x3b], [I64]: [0x37, 0x3c, 0x3d, 0x3e] };
const [SELECT, BRANCH, SUBTRACT, OR32, OR64, XOR64] = [0x1b, 0x0c, 0x6b, 0x72, 0x84, 0x85];

const EDGES = [
  0n,
  1n,
  -1n,
  2n,
  31n,
  32n,
  63n,
  64n,
  255n,
  32_767n,
  32_768n,
  -32_768n,
  65_535n,
  65_536n,
];
const LARGE_EDGES = [
  2n ** 31n - 1n,
  -(2n ** 31n),
  2n ** 32n - 1n,
  2n ** 32n,
  2n ** 63n - 1n,
  -(2n ** 63n),
];

/** Places in memory. Random stores mostly land in `scratch`, and the input is its start. */
const AT = { scratch: 0, results: 512, length: 1024, zero: 1056, self: 1088, nesting: 1120 };
const [DIGEST, TICKS] = [0, 1];
const ALLOW_REENTRY = 8;

class WasmRandom extends Random {
  override pick = <Item>(items: readonly Item[]): Item => super.pick(items);
  oneIn = (count: number) => this.below(count) === 0;
  list = <Item>(most: number, make: () => Item) =>
    Array.from({ length: this.below(most + 1) }, make);
  type = () => this.pick([I32, I32, I64]);

  integer(): bigint {
    if (this.oneIn(2)) return this.pick(this.oneIn(4) ? LARGE_EDGES : EDGES);
    return BigInt.asIntN(this.pick([8, 16, 32, 64]), this.bits(64));
  }
}

interface Plan {
  random: WasmRandom;
  /** Of the own functions. Each one's type has the same index. */
  signatures: Signature[];
  globals: { type: number; mutable: boolean; value: bigint }[];
  /** One in this many accesses, divisions and statements is left free to trap. */
  safety: number;
  /** Whether to write patterns that wasmi is known to translate wrongly. */
  isTricky: boolean;
}

class FunctionWriter {
  readonly #random: WasmRandom;
  readonly #locals: number[];
  /** What a branch to each open block carries, the innermost first. A loop is only left. */
  #labels: (number | undefined | 'loop')[];
  /** Operands that wait on the stack. */
  #waiting = 0;

  constructor(
    private readonly plan: Plan,
    private readonly index: number,
  ) {
    const { params, results } = plan.signatures[index]!;
    this.#random = plan.random;
    this.#locals = [...params, I64, I64, I32, I32, I32];
    // The entry point must reach its end, to return what it has worked out.
    this.#labels = [index === 0 ? 'loop' : results[0]];
  }

  body(start: Code, end: Code): Uint8Array {
    const [result] = this.plan.signatures[this.index]!.results;
    const code = [
      this.statements(4, 7),
      this.#locals.map((type, at) => digest(type, op.getLocal(at))),
    ];
    return body({ i64: 2, i32: 3 }, start, code, result ? this.value(result, 3) : [], end);
  }

  statements = (depth: number, most = 3): Code =>
    this.#random.list(most, () => this.statement(depth));

  statement(depth: number): Code {
    const { pick, oneIn } = this.#random;
    const type = this.#random.type();
    const value = (wanted = type) => this.value(wanted, depth);
    const simple = [
      () => [value(), op.setLocal(this.#local(type))],
      () => [value(), op.setLocal(this.#local(type))],
      () => digest(type, value()),
      () => [value(), op.drop, op.nop],
      () => this.#access(pick(STORES[type]), depth, () => value()),
      () => {
        const choices = this.plan.globals.flatMap((global, at) =>
          at > TICKS && global.mutable && global.type === type ? [at] : [],
        );
        return choices.length > 0 ? [value(), op.setGlobal(pick(choices))] : [];
      },
    ];
    if (depth <= 0) return pick(simple)();
    return pick([
      ...simple,
      () => this.#block(OPCODE.block, undefined, () => this.statements(depth - 1)),
      () => this.#conditional(undefined, depth, () => this.statements(depth - 1)),
      () => this.#conditional(undefined, depth, () => this.statements(depth - 1)),
      () => this.#loop(undefined, depth),
      () => this.#branch(depth),
      () => this.#call(undefined, depth) ?? [],
      () => this.#hostCall(),
      () => (oneIn(this.plan.safety) ? [this.value(I32, depth), op.when(op.unreachable)] : []),
    ])();
  }

  value(type: number, depth: number): Code {
    const { pick, oneIn } = this.#random;
    const inner = (wanted = type) => this.value(wanted, depth - 1);
    const leaves = [
      () => constant(type, this.#random.integer()),
      () => op.getLocal(this.#local(type)),
      () => op.getLocal(this.#local(type)),
      () =>
        op.getGlobal(
          pick(this.plan.globals.flatMap((global, at) => (global.type === type ? [at] : []))),
        ),
    ];
    if (depth <= 0) return pick(leaves)();
    const operator = () => {
      const [opcodes, types] = pick(OPERATORS[type]!);
      const opcode = pick(opcodes);
      const operands = this.#operands(types.map((each) => () => inner(each)));
      const isGuarded = DIVISIONS.includes(opcode) && !oneIn(this.plan.safety);
      return [operands, isGuarded ? [constant(type, 1n), type === I32 ? OR32 : OR64] : [], opcode];
    };
    const widened = (code: Code) => (type === I32 ? code : [code, op.widen]);
    const withResult = () => [this.statements(depth - 2, 2), inner()];
    return pick([
      ...leaves,
      ...Array<() => Code>(7).fill(operator),
      () => this.#access(pick(LOADS[type]), depth - 1),
      () => [inner(), OPCODE.teeLocal, this.#local(type)],
      () => [this.#operands([inner, inner, () => this.#condition(depth - 1)]), SELECT],
      () => this.#block(OPCODE.block, type, withResult),
      () => this.#conditional(type, depth - 1, withResult),
      () => (oneIn(3) ? this.#loop(type, depth - 1) : inner()),
      () => this.#call(type, depth - 1) ?? inner(),
      () => this.#operands([inner, () => this.statement(depth - 2)]),
      () =>
        widened(
          oneIn(3)
            ? op.memorySize
            : [oneIn(4) ? inner(I32) : op.i32(this.#random.below(3)), OPCODE.memoryGrow, 0],
        ),
    ])();
  }

  /** Never a constant, unless the plan is tricky. */
  #condition(depth: number): Code {
    const value = this.value(I32, depth);
    return this.plan.isTricky ? value : [value, op.getGlobal(TICKS), 0x73];
  }

  #operands(makers: (() => Code)[]): Code {
    const before = this.#waiting;
    const code = makers.map((make, at) => ((this.#waiting = before + at), make()));
    this.#waiting = before;
    return code;
  }

  #local = (type: number) =>
    this.#random.pick(this.#locals.flatMap((each, at) => (each === type ? [at] : [])));

  #inside(label: number | undefined | 'loop', make: () => Code): Code {
    const outer = this.#labels;
    this.#labels = [label, ...outer];
    const code = make();
    this.#labels = outer;
    return code;
  }

  #block(opcode: number, type: number | undefined, make: () => Code): Code {
    return [
      opcode,
      type ?? OPCODE.noResult,
      this.#inside(opcode === OPCODE.loop ? 'loop' : type, make),
      OPCODE.end,
    ];
  }

  #conditional(type: number | undefined, depth: number, make: () => Code): Code {
    const hasElse = type !== undefined || this.#random.oneIn(2);
    return [
      this.value(I32, depth),
      this.#block(OPCODE.if, type, () => [make(), hasElse ? [OPCODE.else, make()] : []]),
    ];
  }

  #loop(type: number | undefined, depth: number): Code {
    if (this.#waiting > 0 && !this.plan.isTricky) return type ? this.value(type, 0) : [];
    const again = [tick(), op.i32(this.#random.pick([1, 3, 7])), op.and, op.branchIf];
    return this.#block(OPCODE.loop, type, () => [
      this.statements(depth - 1),
      again,
      type ? this.value(type, 1) : [],
    ]);
  }

  #branch(depth: number): Code {
    const { pick, list } = this.#random;
    const label = pick(this.#labels);
    if (label === 'loop') return [];
    const targets = this.#labels.flatMap((each, at) => (each === label ? [at] : []));
    const carried = () => (label ? this.value(label, depth - 1) : []);
    const guarded = (jump: () => Code) => [
      this.value(I32, depth - 1),
      this.#block(OPCODE.if, undefined, () => [jump(), this.statements(1, 1)]),
    ];
    const withIndex = () => this.#operands([carried, () => this.value(I32, depth - 1)]);
    const table = () => [
      withIndex(),
      OPCODE.branchTable,
      vector(list(4, () => pick(targets) + 1)),
      pick(targets) + 1,
    ];
    return pick([
      () => [withIndex(), OPCODE.branchIf, pick(targets), label ? digest(label, []) : []],
      () => guarded(() => [carried(), BRANCH, pick(targets) + 1]),
      () => (label && !this.plan.isTricky ? [] : guarded(table)),
      () => (label === this.#labels.at(-1) ? guarded(() => [carried(), OPCODE.return]) : []),
    ])();
  }

  #access(opcode: number, depth: number, stored?: () => Code): Code {
    const { pick, oneIn } = this.#random;
    const isFree = oneIn(this.plan.safety);
    const nearEnd = () => [
      op.memorySize,
      op.i32(16),
      0x74,
      op.i32(this.#random.below(12) + (isFree ? 0 : 40)),
      SUBTRACT,
    ];
    const address = () => {
      if (oneIn(6)) return nearEnd();
      return isFree
        ? this.value(I32, depth)
        : oneIn(4)
          ? op.i32(this.#random.below(256))
          : [this.value(I32, depth), op.i32(255), op.and];
    };
    const offset = isFree
      ? pick([0, 1, PAGE - 4, PAGE, 2 ** 31, 2 ** 32 - 8, 2 ** 32 - 1])
      : this.#random.below(32);
    return [this.#operands(stored ? [address, stored] : [address]), opcode, 0, unsigned(offset)];
  }

  /** A call to an earlier function may recurse, and is made only while the ticks last. */
  #call(type: number | undefined, depth: number): Code | undefined {
    const { pick, oneIn } = this.#random;
    const { signatures, safety } = this.plan;
    const choices = signatures.flatMap(({ results }, at) =>
      at > 0 && results[0] === type ? [at] : [],
    );
    if (choices.length === 0) return undefined;
    const callee = pick(choices);
    const call = () => {
      const args = signatures[callee]!.params.map((each) => () => this.value(each, depth - 1));
      if (!oneIn(3)) return [this.#operands(args), op.call(FIRST_OWN + callee)];
      const slot = () =>
        oneIn(safety) ? [this.value(I32, 1), op.i32(15), op.and] : op.i32(callee);
      return [this.#operands([...args, slot]), OPCODE.callIndirect, callee, 0];
    };
    if (callee > this.index) return call();
    const mayRecurse = [tick(), op.i32(60), 0x49];
    return [
      mayRecurse,
      this.#block(OPCODE.if, type, () => [call(), OPCODE.else, type ? op.zero(type) : []]),
    ];
  }

  #hostCall(): Code {
    const { pick, oneIn, below } = {
      ...this.#random,
      below: (bound: number) => this.#random.below(bound),
    };
    const place = () => (oneIn(4 * this.plan.safety) ? pick([PAGE - 8, -4, 4 * PAGE]) : below(200));
    const out = (length: number) => [op.store32(op.i32(AT.length), op.i32(length))];
    // The input's first byte says how many more frames to open.
    const nested = (enter: Code) => [
      [op.i32(AT.nesting), OPCODE.loadByte, 0, 0],
      op.when(
        [
          op.i32(AT.nesting),
          op.i32(AT.nesting),
          OPCODE.loadByte,
          0,
          0,
          op.i32(1),
          SUBTRACT,
          OPCODE.storeByte,
          0,
          0,
        ],
        enter,
      ),
    ];
    const io = [AT.nesting, 32, below(200), AT.length];
    const limit = () => op.i64(oneIn(2) ? 0 : below(2_000_000_000));
    return pick([
      () => [out(32), host('gas_left', place(), AT.length)],
      () => host('hash_blake2_256', place(), below(64), place()),
      () => digest(I32, host('set_storage', place(), below(2), place(), below(40))),
      () => [
        out(oneIn(20) ? 0 : 64),
        digest(I32, host('get_storage', place(), below(2), place(), AT.length)),
      ],
      () => host('deposit_event', 0, 0, place(), below(40)),
      () => (oneIn(this.plan.safety) ? host('seal_return', below(3), place(), below(64)) : []),
      () =>
        nested([
          out(32),
          host('address', AT.self, AT.length),
          out(PAGE),
          digest(I32, host('call', ALLOW_REENTRY, AT.self, limit(), AT.zero, ...io)),
        ]),
      () =>
        nested([
          out(32),
          host('own_code_hash', AT.self, AT.length),
          out(PAGE),
          digest(I32, host('delegate_call', 0, AT.self, ...io)),
        ]),
    ])();
  }
}

function constant(type: number, value: bigint): Code {
  return type === I32 ? op.i32(Number(BigInt.asIntN(32, value))) : op.i64(value);
}

/** Mixes a value into the result, so that a wrong one is seen. */
function digest(type: number, value: Code): Code {
  const mix = [op.getGlobal(DIGEST), op.i64(0x100000001b3n), OPCODE.multiply64, XOR64];
  return [value, type === I32 ? op.widen : [], mix, op.setGlobal(DIGEST)];
}

/** Counts one up, and gives the count. */
function tick(): Code {
  return [op.getGlobal(TICKS), op.i32(1), OPCODE.add32, op.setGlobal(TICKS), op.getGlobal(TICKS)];
}

/** The contract of a seed, and inputs for it. */
export function randomContract(seed: number, isTricky = seed % 8 === 0) {
  const random = new WasmRandom(seed * 7919);
  const signatures: Signature[] = [
    { params: [], results: [] },
    ...random.list(6, () => ({
      params: random.list(5, random.type),
      results: random.list(1, random.type),
    })),
  ];
  const globals = [
    ...[I64, I32].map((type) => ({ type, mutable: true, value: 0n })),
    ...random.list(4, () => ({
      type: random.type(),
      mutable: !random.oneIn(3),
      value: random.integer(),
    })),
  ];
  const plan = { random, signatures, globals, safety: random.pick([6, 40, 400]), isTricky };
  const bytes = (length: number) => Uint8Array.from({ length }, () => random.below(256));

  const start = [op.store32(op.i32(AT.length), op.i32(32)), host('input', AT.nesting, AT.length)];
  const seedLocals = [0, 1].map((at) => [op.load64(AT.nesting + 8 + 8 * at), op.setLocal(at)]);
  const end = [
    globals.map(({ type }, at) => digest(type, op.getGlobal(at))),
    op.store64(op.i32(AT.results + 32), op.getGlobal(DIGEST)),
    host(
      'hash_blake2_256',
      [op.memorySize, op.i32(16), 0x74, op.i32(64), SUBTRACT],
      64,
      AT.results,
    ),
    random.oneIn(12) ? [] : host('seal_return', 0, AT.scratch, AT.results + 40),
  ];
  const functions = signatures.map((signature, index) => {
    const writer = new FunctionWriter(plan, index);
    return {
      ...signature,
      body: index === 0 ? writer.body([start, seedLocals], end) : writer.body([], []),
    };
  });
  const code = contractOf({
    types: signatures,
    functions,
    globals,
    pages: random.pick([
      [1, 1],
      [1, 4],
      [2, 16],
      [1, undefined],
    ]),
    tableSize: 12,
    // After the own functions, an import; the rest of the table is empty.
    elements: [
      {
        offset: 1,
        content: [
          ...range(1, signatures.length - 1).map((at) => FIRST_OWN + at),
          IMPORT_NAMES.indexOf('gas_left'),
        ],
      },
    ],
    data: random.list(3, () => ({ offset: random.below(200), content: bytes(random.below(100)) })),
  });
  const input = () => Uint8Array.of(random.below(4), ...bytes(31));
  return { code, input, fraction: () => BigInt(random.below(1000)) };
}
