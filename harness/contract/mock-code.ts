// A mock is compiled into a copy of the contract's code. Being part of the chain's state, it holds
// alike in blocks, dry runs, traces and the bundler, and snapshots and saved devnets keep it.

import { concat, equalBytes, fromHex, fromText, toText, type Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { assemble, name, sized, unsigned, WasmReader, type Code } from '../wasm/binary';
import { op, OPCODE } from '../wasm/instructions';
import { encodeModule, parseModule } from '../wasm/module';
import { wrapImport } from '../wasm/wrap-import';

export interface Mock {
  /** It answers the calls whose input starts with this. */
  readonly input: Hex;
  readonly ending: 'returns' | 'reverts' | 'traps';
  readonly output: Hex;
}

export interface MockedCode {
  /** The hash of the code without its mocks. */
  readonly original: Hex;
  readonly mocks: readonly Mock[];
}

const HEADER_LENGTH = 8;
const CUSTOM_SECTION = 0;
const SECTION_NAME = 'aa-devnet.mocks';
const REVERT_FLAG = 1;
const WORD = 8;
const [EQUAL_32, EQUAL_64, AT_LEAST_32] = [0x46, 0x51, 0x4f];
/** The parameters of the host function `input`. */
const [buffer, lengthAt] = [op.getLocal(0), op.getLocal(1)];

/** The bytes as constants, eight at a time while that many are left. */
function pieces(bytes: Uint8Array): { offset: Code; isWord: boolean; constant: Code }[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const inWords = bytes.length - (bytes.length % WORD);
  return [...bytes.keys()]
    .filter((at) => at >= inWords || at % WORD === 0)
    .map((at) => ({
      // The alignment comes first.
      offset: [0, unsigned(at)],
      isWord: at < inWords,
      constant: at < inWords ? op.i64(view.getBigInt64(at, true)) : op.i32(view.getUint8(at)),
    }));
}

/** Ends the call if the input in the buffer is the mock's. The output takes the input's place. */
function answer(mock: Mock, returnIndex: number): Code {
  const [input, output] = [fromHex(mock.input), fromHex(mock.output)];
  const onlyIf = (condition: Code): Code => [condition, op.isZero, op.branchIf];
  return op.block(
    onlyIf([lengthAt, OPCODE.load32, 0, 0, op.i32(input.length), AT_LEAST_32]),
    pieces(input).map(({ offset, isWord, constant }) =>
      onlyIf([
        buffer,
        isWord ? OPCODE.load64 : OPCODE.loadByte,
        offset,
        constant,
        isWord ? EQUAL_64 : EQUAL_32,
      ]),
    ),
    mock.ending === 'traps' ? op.unreachable : [],
    pieces(output).map(({ offset, isWord, constant }) => [
      buffer,
      constant,
      isWord ? OPCODE.store64 : OPCODE.storeByte,
      offset,
    ]),
    [op.i32(mock.ending === 'reverts' ? REVERT_FLAG : 0), buffer, op.i32(output.length)],
    op.call(returnIndex),
  );
}

/** The code with a function in place of the host's `input`, which calls that and tries each mock. */
export function withMocks(wasm: Uint8Array, mocked: MockedCode): Uint8Array {
  const module = parseModule(wasm);
  const inputIndex = module.imports.findIndex((entry) => /^(seal_)?input$/.test(entry.name));
  const returnIndex = module.imports.findIndex((entry) => entry.name === 'seal_return');
  if (inputIndex < 0 || returnIndex < 0) {
    throw new InputError('The code never reads its input or never returns, so it has no messages', {
      hint: 'Mock a contract that was built by ink! or Solang.',
    });
  }
  const narrowestFirst = mocked.mocks.toSorted((a, b) => b.input.length - a.input.length);
  const answers = narrowestFirst.map((mock) => answer(mock, returnIndex));
  const code = encodeModule(
    wrapImport(module, inputIndex, buffer, lengthAt, op.call(inputIndex), answers),
  );
  // It comes first, so that `mocksIn` need not read further.
  const section = [CUSTOM_SECTION, sized([name(SECTION_NAME), fromText(JSON.stringify(mocked))])];
  return concat(code.subarray(0, HEADER_LENGTH), assemble(section), code.subarray(HEADER_LENGTH));
}

/** What `withMocks` put into this code, if it made it. */
export function mocksIn(wasm: Uint8Array): MockedCode | undefined {
  if (wasm[HEADER_LENGTH] !== CUSTOM_SECTION) return undefined;
  const section = new WasmReader(new WasmReader(wasm.subarray(HEADER_LENGTH + 1)).sized());
  if (!equalBytes(section.sized(), fromText(SECTION_NAME))) return undefined;
  return JSON.parse(toText(section.rest())) as MockedCode;
}
