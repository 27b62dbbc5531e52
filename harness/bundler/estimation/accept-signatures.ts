// The EntryPoint stops at a wrong signature, and a trial has only stand-ins. So a trial runs the
// chain's own EntryPoint with one change: where a validation answers that the signature is bad, or
// is for an aggregator to judge, the EntryPoint reads that it is valid.

import type { Address } from '../../base/address';
import { fromHex, toHex, type Hex } from '../../base/bytes';
import { UnsupportedError } from '../../base/errors';
import { blake2_256 } from '../../base/hash';
import { Memo } from '../../base/memo';
import type { Sandbox } from '../../chain/chain';
import { applyWrites } from '../../chain/storage';
import { storeCodeWrites, swapCodeWrites } from '../../contract/code-swap';
import { codeHashAt, readCode } from '../../contract/contract-state';
import { SELECTORS } from '../../protocol/selectors';
import type { Code } from '../../wasm/binary';
import { op, OPCODE } from '../../wasm/instructions';
import { encodeModule, parseModule } from '../../wasm/module';
import { wrapImport } from '../../wasm/wrap-import';

const CALL_PARAMETERS = 10;
const [input, output, outputLengthAt] = [op.getLocal(6), op.getLocal(8), op.getLocal(9)];
const [EQUAL_32, OR_32] = [0x46, 0x72];

/** An answer starts with ink!'s `Ok`, the contract's `Ok`, and the verdict. */
const VERDICT_AT = 2;
const VERDICTS = { valid: 0, badSignature: 1, aggregator: 2 };
const ADDRESS_SIZE = 32;
/** The offsets of the words that hold the window, which follows the verdict. */
const WINDOW_WORDS = [3, 11, 19];

const load = (opcode: number, address: Code, offset = 0): Code => [address, opcode, 0, offset];

function asks(selector: Hex): Code {
  const word = new DataView(fromHex(selector).slice().buffer).getInt32(0, true);
  return [load(OPCODE.load32, input), op.i32(word), EQUAL_32];
}

function answers(verdict: number): Code {
  const start = [load(OPCODE.load32, output), op.i32(0xffffff), op.and];
  return [start, op.i32(verdict << (8 * VERDICT_AT)), EQUAL_32];
}

const accept: Code = [output, op.i32(VERDICTS.valid), OPCODE.storeByte, 0, VERDICT_AT];

const dropAggregator: Code = [
  WINDOW_WORDS.map((at) => [
    [output, load(OPCODE.load64, output, at + ADDRESS_SIZE)],
    [OPCODE.store64, 0, at],
  ]),
  op.store32(outputLengthAt, [
    load(OPCODE.load32, outputLengthAt),
    op.i32(-ADDRESS_SIZE),
    OPCODE.add32,
  ]),
];

function acceptingCode(wasm: Uint8Array): Uint8Array {
  const module = parseModule(wasm);
  const index = module.imports.findIndex((it) => it.module === 'seal2' && it.name === 'call');
  if (index < 0) throw new UnsupportedError('This EntryPoint cannot run an unsigned operation');
  const asksAccount = asks(SELECTORS.validateUserOp);
  const asksEither = [asksAccount, asks(SELECTORS.validatePaymasterUserOp), OR_32];
  return encodeModule(
    wrapImport(
      module,
      index,
      Array.from({ length: CALL_PARAMETERS }, (_, at) => op.getLocal(at)),
      // Its result stays on the stack.
      op.call(index),
      [asksEither, answers(VERDICTS.badSignature), op.and, op.when(accept)],
      [asksAccount, answers(VERDICTS.aggregator), op.and, op.when(accept, dropAggregator)],
    ),
  );
}

const made = new Memo<Hex, Uint8Array>(4);

/** Makes the sandbox's EntryPoint take any signature. */
export async function acceptSignatures(sandbox: Sandbox, entryPoint: Address): Promise<void> {
  const codeHash = await codeHashAt(sandbox, entryPoint);
  const own = codeHash && (await readCode(sandbox, codeHash));
  if (!own) throw new UnsupportedError(`The chain has no EntryPoint at ${entryPoint}`);
  const code = made.get(codeHash, () => acceptingCode(own));
  await applyWrites(sandbox, await storeCodeWrites(sandbox, code, codeHash));
  await applyWrites(sandbox, await swapCodeWrites(sandbox, entryPoint, toHex(blake2_256(code))));
}
