// Rewrites one function of a contract to run in a frame inside the runtime's memory. This runs for
// every instruction while the process is still cold, so it writes plain bytes.

import { WasmReader, signed, unsigned } from '../../wasm/binary';
import { OPCODE, skipImmediates } from '../../wasm/instructions';
import { I32, I64, type Signature } from '../../wasm/module';
import { type Counting, memoryRoutineOf, operandsOf, siteOf, startsBlock } from './counting';
import { ANY_EFFECT, type Effects } from './effects';
import { Fallback } from './fallback';
import { FRAME } from './frame';
import type { FunctionCosts } from './fuel';

/** What all functions of a compiled contract share. */
export interface Layout {
  /** The type of each global. */
  globals: number[];
  /** Offsets in a frame. */
  flagsOffset: number;
  memoryOffset: number;
  /** By the contract's own indices. */
  effects: Effects[];
  /** The indices of the functions that the compiler adds. */
  support: Record<'outOfFuel' | 'tooDeep' | 'firstCall' | 'grow', number>;
  /** Present if the contract is compiled with counters. */
  counting: Counting | undefined;
}

export interface FunctionSource {
  /** Among all the contract's functions, the imports first. */
  index: number;
  signature: Signature;
  body: Uint8Array;
  /** Where the body is in the contract's code. */
  position: number;
  costs: FunctionCosts;
}

/** The compiled module imports one function, and the contract's follow it. */
export const FIRST_FUNCTION = 1;
/** The only global of the compiled module: the address of the frame that is running. */
export const CURRENT_FRAME = 0;

/** wasmi translates a function when a frame first calls it, at this much fuel for each byte. */
const FUEL_PER_BYTE = 7;

// wasmi's stack holds 1,024 calls and 131,072 registers. One sum bounds both, if each call counts
// for 128 at least. Functions that call no other are not counted, so room is left for one.
const LEAST_REGISTERS = 128;
const MOST_REGISTERS = 8000;
const STACK_LIMIT = 131_072 - 8192;

/** The bytes that each load and store touches, in the order of their opcodes. 0 is for floats. */
const WIDTHS = [4, 8, 0, 0, 1, 1, 2, 2, 1, 1, 2, 2, 4, 4, 4, 8, 0, 0, 1, 2, 1, 2, 4];
const WIDE_STORES: number[] = [OPCODE.store64, 0x3c, 0x3d, 0x3e];
/** No memory is this large, so an access with a larger offset never passes its check. */
const MAX_OFFSET = 2 ** 30;
const MAX_ALIGNMENT = 3;

const { getLocal, setLocal, teeLocal, const32, const64, load32, load64, store32, store64 } = OPCODE;
const IF = [OPCODE.if, OPCODE.noResult];
const TRAP_IF = [...IF, OPCODE.unreachable, OPCODE.end];

/** The locals that are added after the function's own. */
const ADDED = {
  frame: I32,
  address: I32,
  value32: I32,
  stack: I32,
  size: I64,
  value64: I64,
  other64: I64,
};

class FunctionCompiler {
  readonly #out: number[] = [];
  readonly #reader: WasmReader;
  /** Each added local's index, encoded. */
  readonly #local: Record<keyof typeof ADDED, number[]>;
  readonly #frame: number[];
  readonly #readSize: number[];
  readonly #checkStart: number[];
  readonly #checkEnd: number[];

  constructor(
    private readonly source: FunctionSource,
    private readonly layout: Layout,
  ) {
    const reader = (this.#reader = new WasmReader(source.body));
    const groups = reader.vector(() => [reader.unsigned(), reader.byte()] as const);
    let next = groups.reduce((sum, [count]) => sum + count, source.signature.params.length);
    const indices = Object.keys(ADDED).map((name) => [name, unsigned(next++)]);
    const local = (this.#local = Object.fromEntries(indices) as Record<
      keyof typeof ADDED,
      number[]
    >);
    const all = [...groups, ...Object.values(ADDED).map((type) => [1, type] as const)];
    this.#out.push(...unsigned(all.length));
    for (const [count, type] of all) this.#out.push(...unsigned(count), type);

    this.#frame = [getLocal, ...local.frame];
    this.#readSize = [...this.#frame, load64, 0, FRAME.memorySize, setLocal, ...local.size];
    // In 64 bits, where an address and an offset cannot overflow.
    this.#checkStart = [teeLocal, ...local.address, OPCODE.widen, const64];
    this.#checkEnd = [OPCODE.add64, getLocal, ...local.size, OPCODE.above64, ...TRAP_IF];
    this.#checkEnd.push(getLocal, ...local.address, ...this.#frame, OPCODE.add32);
  }

  compile(): Uint8Array {
    const [out, reader] = [this.#out, this.#reader];
    const { body, position, costs } = this.source;
    this.#prologue();
    const counting = this.#startCounting();
    while (!reader.done) {
      const start = reader.offset;
      const opcode = reader.byte();
      if (opcode >= load32 && opcode < OPCODE.memorySize) this.#access(opcode);
      else if (opcode === OPCODE.getGlobal || opcode === OPCODE.setGlobal) this.#global(opcode);
      else if (opcode === OPCODE.call || opcode === OPCODE.callIndirect) this.#call(opcode);
      else if (opcode === OPCODE.memorySize || opcode === OPCODE.memoryGrow) this.#memory(opcode);
      else {
        if (counting) this.#countOperands(counting, opcode, start);
        skipImmediates(reader, opcode);
        for (let at = start; at < reader.offset; at++) out.push(body[at] as number);
        const fuel = opcode <= OPCODE.else ? costs.blocks.get(position + start) : undefined;
        if (fuel !== undefined) this.#charge(fuel);
        const isLast = reader.done || (opcode === OPCODE.end && body[reader.offset] === OPCODE.end);
        if (counting && startsBlock(opcode) && !isLast) this.#countEdge(counting, start);
      }
    }
    return Uint8Array.from(out);
  }

  /** Gives the counters, unless the rest of this function is to have none. */
  #startCounting(): Counting | undefined {
    const { counting } = this.layout;
    if (!counting) return undefined;
    const routine = memoryRoutineOf(this.source.signature, this.source.body);
    if (routine === 'compares') {
      this.#out.push(getLocal, 0, getLocal, 1, getLocal, 2, ...this.#frame);
      this.#out.push(OPCODE.call, ...unsigned(counting.functions.bytes));
    }
    if (routine) return undefined;
    this.#countEdge(counting, 0);
    return counting;
  }

  #countEdge(counting: Counting, offset: number): void {
    this.#out.push(const32, ...signed(siteOf(counting, this.source.position + offset)));
    this.#out.push(OPCODE.call, ...unsigned(counting.functions.edge));
  }

  /** Leaves the operands on the stack, as they were. */
  #countOperands(counting: Counting, opcode: number, offset: number): void {
    const operands = operandsOf(opcode);
    if (!operands) return;
    const { bits, count, counter } = operands;
    const [out, { address, value32, value64, other64 }] = [this.#out, this.#local];
    const locals = (bits === 32 ? [address, value32] : [other64, value64]).slice(0, count);
    for (const local of locals.toReversed()) out.push(setLocal, ...local);
    for (const local of locals) out.push(getLocal, ...local);
    for (const local of locals)
      out.push(getLocal, ...local, ...(bits === 32 ? [OPCODE.widen] : []));
    if (count === 1) out.push(const64, 0);
    out.push(const32, ...signed(siteOf(counting, this.source.position + offset)));
    out.push(const32, ...signed(bits), OPCODE.call, ...unsigned(counting.functions[counter]));
  }

  /** In wasmi's order: the translation, the stack, and the function's own fuel. */
  #prologue(): void {
    const { index, body, costs } = this.source;
    const { flagsOffset, effects, support } = this.layout;
    const [out, frame, local] = [this.#out, this.#frame, this.#local];
    if (costs.registers > MOST_REGISTERS) throw new Fallback('a function has very many locals');
    out.push(OPCODE.getGlobal, CURRENT_FRAME, teeLocal, ...local.frame);
    out.push(OPCODE.loadByte, 0, ...unsigned(flagsOffset + index), OPCODE.isZero, ...IF);
    out.push(
      const32,
      ...signed(flagsOffset + index),
      const64,
      ...signed(FUEL_PER_BYTE * body.length),
    );
    out.push(OPCODE.call, ...unsigned(support.firstCall), OPCODE.end);
    if (effects[index]?.nests) {
      const registers = Math.max(costs.registers, LEAST_REGISTERS);
      out.push(...frame, load32, 0, FRAME.stack, const32, ...signed(registers), OPCODE.add32);
      out.push(teeLocal, ...local.stack, const32, ...signed(STACK_LIMIT), OPCODE.above32);
      this.#stopIf(support.tooDeep);
    }
    this.#charge(costs.entry);
    out.push(...this.#readSize);
  }

  #stopIf(stop: number): void {
    this.#out.push(...IF, OPCODE.call, ...unsigned(stop), OPCODE.unreachable, OPCODE.end);
  }

  /** As in wasmi, fuel that does not suffice stays. */
  #charge(fuel: number): void {
    const [frame, left, amount] = [this.#frame, this.#local.value64, signed(fuel)];
    this.#out.push(
      ...frame,
      load64,
      0,
      FRAME.fuel,
      teeLocal,
      ...left,
      const64,
      ...amount,
      OPCODE.below64,
    );
    this.#stopIf(this.layout.support.outOfFuel);
    this.#out.push(...frame, getLocal, ...left, const64, ...amount, OPCODE.subtract64);
    this.#out.push(store64, 0, FRAME.fuel);
  }

  #access(opcode: number): void {
    const [out, reader] = [this.#out, this.#reader];
    const width = WIDTHS[opcode - load32];
    // A larger one would say that a memory's index follows.
    if (!width || reader.unsigned() > MAX_ALIGNMENT) throw new Fallback('an access is unusual');
    const offset = Math.min(reader.unsigned(), MAX_OFFSET);
    const isStore = opcode >= store32;
    const value =
      isStore && WIDE_STORES.includes(opcode) ? this.#local.value64 : this.#local.value32;
    if (isStore) out.push(setLocal, ...value);
    out.push(...this.#checkStart, ...signed(offset + width), ...this.#checkEnd);
    if (isStore) out.push(getLocal, ...value);
    out.push(opcode, 0, ...unsigned(this.layout.memoryOffset + offset));
  }

  #global(opcode: number): void {
    const index = this.#reader.unsigned();
    const isWide = this.layout.globals[index] === I64;
    const place = [0, ...unsigned(FRAME.globals + 8 * index)];
    if (opcode === OPCODE.getGlobal) {
      this.#out.push(...this.#frame, isWide ? load64 : load32, ...place);
      return;
    }
    const value = isWide ? this.#local.value64 : this.#local.value32;
    this.#out.push(setLocal, ...value, ...this.#frame, getLocal, ...value);
    this.#out.push(isWide ? store64 : store32, ...place);
  }

  #call(opcode: number): void {
    const [out, frame] = [this.#out, this.#frame];
    const index = this.#reader.unsigned();
    const isDirect = opcode === OPCODE.call;
    const effects = (isDirect && this.layout.effects[index]) || ANY_EFFECT;
    if (effects.nests) out.push(...frame, getLocal, ...this.#local.stack, store32, 0, FRAME.stack);
    if (isDirect) out.push(opcode, ...unsigned(FIRST_FUNCTION + index));
    else out.push(opcode, ...unsigned(index), this.#reader.unsigned());
    // Nearly every frame ends in a host function. Returning is far cheaper than an exception.
    if (effects.halts) {
      const zero = this.source.signature.results.flatMap((type) => [
        type === I32 ? const32 : const64,
        0,
      ]);
      out.push(...frame, load32, 0, FRAME.status, ...IF, ...zero, OPCODE.return, OPCODE.end);
    }
    if (effects.growsMemory) out.push(...this.#readSize);
  }

  #memory(opcode: number): void {
    this.#reader.unsigned();
    if (opcode === OPCODE.memoryGrow) {
      this.#out.push(OPCODE.call, ...unsigned(this.layout.support.grow), ...this.#readSize);
    } else {
      this.#out.push(
        getLocal,
        ...this.#local.size,
        OPCODE.narrow,
        const32,
        16,
        OPCODE.shiftRight32,
      );
    }
  }
}

/** The body must be valid, without floats. */
export function compileFunction(source: FunctionSource, layout: Layout): Uint8Array {
  return new FunctionCompiler(source, layout).compile();
}
