import type * as z from 'zod';
import { attemptEach } from '../../base/attempt';
import { concat, fromHex, NO_BYTES, toHex, type Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { applyWrites } from '../../chain/storage';
import { withCode } from '../../contract/artifact';
import { storeCodeWrites, swapCodeWrites } from '../../contract/code-swap';
import { readCode } from '../../contract/contract-state';
import { encodeInput } from '../../contract/input';
import { mocksIn, withMocks, type Mock } from '../../contract/mock-code';
import { anyValue, expected, flag, mapping, text, within } from '../../options/options';
import { describeType } from '../../scale/describe';
import { encode, pickVariant } from '../../scale/encode';
import { asInteger } from '../../scale/value';
import { splitTarget, type Callee } from '../callee';
import { deployedContract, replacementOf } from '../code-at';
import { abilityOf, type DevnetContext } from '../context';
import type { Names } from '../names';
import { calleeOf } from './call';

export const mockOptions = mapping({
  mock: text.describe('Makes contract.message give a fixed answer, whoever calls it'),
  args: anyValue
    .describe('Only for these arguments; a list may leave out the last ones')
    .optional(),
  returns: anyValue.describe('The value that it returns').optional(),
  reverts: anyValue
    .describe('The error that it reverts with; true for none in particular')
    .optional(),
  traps: flag.describe('It panics').optional(),
  off: flag.describe("Removes the message's mocks, or the one for these arguments").optional(),
});

type Options = z.output<typeof mockOptions>;

/** The size of ink!'s buffer, in which the answer is put together. */
const MAX_OUTPUT_BYTES = 16 * 1024;
const [OK, ERR] = [Uint8Array.of(0), Uint8Array.of(1)];

function inputOf({ message }: Callee, args: unknown, names: Names): Hex {
  if (args === undefined) return message.selector;
  const fields = message.args.fields.slice(0, Array.isArray(args) ? args.length : undefined);
  return toHex(encodeInput({ ...message, args: { kind: 'fields', fields } }, args, names));
}

function revertData({ abi, message, label }: Callee, error: unknown, names: Names): Uint8Array {
  const { errors, fallible, wrapped } = message;
  if (error === true || error === 'true') return NO_BYTES;
  if (!errors)
    throw new InputError(`${label} returns no error`, {
      hint: 'Write "reverts: true" or "traps: true".',
    });
  const encoded = encode(errors, error, names);
  if (fallible || errors.kind !== 'enum') return concat(wrapped ? OK : NO_BYTES, ERR, encoded);
  // Solang puts a selector in place of the variant's index.
  const { variant } = pickVariant(errors, error);
  const [selector = '0x'] = [...abi.errorsBySelector].find(([, each]) => each === variant) ?? [];
  return concat(fromHex(selector), encoded.subarray(1));
}

function returnData({ message, label }: Callee, value: unknown, names: Names): Uint8Array {
  const { returns, wrapped, fallible } = message;
  if (value === undefined && returns.kind !== 'unit') {
    throw expected(
      `an answer for ${label}`,
      value,
      `Add "returns" with ${describeType(returns)}, "reverts", "traps" or "off".`,
    );
  }
  return concat(wrapped ? OK : NO_BYTES, fallible ? OK : NO_BYTES, encode(returns, value, names));
}

/** `undefined` if mocks are to be removed. */
function answerOf(callee: Callee, options: Options, names: Names): Omit<Mock, 'input'> | undefined {
  const [ending = 'returns', other] = (['returns', 'reverts', 'traps', 'off'] as const).filter(
    (key) => options[key] !== undefined,
  );
  if (other)
    throw new InputError(`A mock cannot have both "${ending}" and "${other}"`, {
      path: [other],
      hint: 'Keep the one that you mean.',
    });
  if (ending !== 'returns' && String(options[ending]) === 'false') {
    throw new InputError(`"${ending}: false" does not say what the mock does`, {
      path: [ending],
      hint: 'Write "returns" with a value, or "off: true".',
    });
  }
  if (ending === 'off') return undefined;
  if (ending === 'traps') return { ending, output: '0x' };
  const output = within([ending], () =>
    (ending === 'returns' ? returnData : revertData)(callee, options[ending], names),
  );
  if (output.length <= MAX_OUTPUT_BYTES) return { ending, output: toHex(output) };
  throw new InputError(`The answer has ${output.length} bytes`, {
    path: [ending],
    hint: `The limit is ${MAX_OUTPUT_BYTES}.`,
  });
}

/** Checks a mock, and returns the function that puts it in place or removes it. */
export async function prepareMock(
  devnet: DevnetContext,
  options: Options,
): Promise<() => Promise<void>> {
  const { chain, names } = devnet;
  const named = within(['mock'], () =>
    names.get('artifact', splitTarget(options.mock, 'message')[0]),
  );
  const artifact = (await replacementOf(devnet, named)) ?? named.artifact;
  const [callee] = within(['mock'], () =>
    attemptEach([artifact, named.artifact], ({ abi }) => calleeOf(names, options.mock, abi)),
  );
  const input = within(['args'], () => inputOf(callee, options.args, names));
  const answer = answerOf(callee, options, names);
  const isReplaced = (mock: Mock): boolean =>
    answer || options.args !== undefined ? mock.input === input : mock.input.startsWith(input);

  return async () => {
    const cheats = abilityOf(chain, 'cheats');
    const draft = await chain.sandbox();
    const { codeHash } = await within(['mock'], () =>
      deployedContract(draft, named, 'messages to mock'),
    );
    const running = (await readCode(draft, codeHash)) ?? NO_BYTES;
    const { original = codeHash, mocks: earlier = [] } = mocksIn(running) ?? {};
    if (!answer && !earlier.some(isReplaced)) {
      throw new InputError(`${options.mock} has no such mock to remove`, {
        path: ['off'],
        hint: 'An earlier "mock" with the same "args" must put it there. New code removes all mocks.',
      });
    }
    const mocks = [
      ...earlier.filter((mock) => !isReplaced(mock)),
      ...(answer ? [{ input, ...answer }] : []),
    ];
    const plain = (await readCode(draft, original)) ?? NO_BYTES;
    const code = mocks.length > 0 ? withMocks(plain, { original, mocks }) : plain;
    const limit = asInteger(draft.metadata.constant('Contracts.MaxCodeLen'));
    if (code.length > limit) {
      throw new InputError(
        `With its mocks ${named.name} has ${code.length} bytes of code, and the chain allows ${limit}`,
        { hint: 'Give shorter answers, or remove other mocks.' },
      );
    }
    const mocked = withCode(artifact, code);
    // No file holds this code, so it has no coverage of its own.
    delete mocked.file;
    const stored = await storeCodeWrites(draft, code, codeHash);
    await applyWrites(draft, stored);
    await cheats.write([
      ...stored,
      ...(await swapCodeWrites(draft, named.address, mocked.codeHash)),
    ]);
    if (mocks.length > 0) names.code.add(mocked);
    await devnet.runningBundler?.sync();
  };
}
