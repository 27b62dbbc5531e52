import * as z from 'zod';
import { InputError } from '../../base/errors';
import {
  anyValue,
  byName,
  flag,
  listOf,
  mapping,
  option,
  parseOptions,
  text,
} from '../../options/options';

const mappingOfValues = byName(anyValue);

const outcomeExpectation = mapping({
  returns: anyValue.describe("The return value, without ink!'s wrapper and the contract's own Ok"),
  reverts: anyValue.describe('The variant of the error that it ends in; true for any'),
  traps: flag.describe('The contract panics'),
  fails: anyValue.describe("The runtime's error, as Pallet.Error; true for any"),
  rejected: anyValue.describe('The operation is refused: an AAxx code, a rule id or an RPC code'),
  mayFail: flag.describe('It may succeed or fail; all else that is expected must hold'),
  pooled: flag.describe('The operation is still waiting in the pool'),
  reason: text.describe('Text that the reason for the failure contains'),
  cost: anyValue.describe("What the operation's payer is charged"),
  events: listOf(anyValue).describe('These appear in this order, with at least these fields'),
  noEvents: listOf(anyValue).describe('None of these appears'),
  changes: mappingOfValues.describe('By how much each balance, deposit or stake moves'),
}).partial();

const xcmExpectation = outcomeExpectation
  .omit({ returns: true, rejected: true, pooled: true, cost: true })
  .extend({
    to: text.describe('The chain that gets it, or relay'),
    from: text.describe('The chain that sends it, or relay').optional(),
    instructions: anyValue
      .describe('Its instructions: all of them, or { contains: one }')
      .optional(),
  });

export type XcmExpectation = z.output<typeof xcmExpectation>;
export type OutcomeExpectation = z.output<typeof outcomeExpectation> & {
  xcm?: XcmExpectation[] | undefined;
};
export type Expectation = OutcomeExpectation & {
  ops?: Record<string, OutcomeExpectation> | undefined;
};
export type ExpectationKey = keyof Expectation;

export const EXPECTATION_KEYS = [...Object.keys(outcomeExpectation.shape), 'ops', 'xcm'];
export const EFFECTS = ['events', 'noEvents', 'changes'] as const;
export const OPERATION_ENDINGS = [
  'reverts',
  'traps',
  'rejected',
  'mayFail',
  'reason',
  'cost',
] as const;

/** The `expect` of something that these keys apply to. Any other key is refused. */
export function expectationOf(
  subject: string,
  keys: readonly ExpectationKey[],
): z.ZodType<Expectation, unknown> {
  const shape = {
    ...outcomeExpectation.shape,
    xcm: listOf(xcmExpectation)
      .describe('Every message that it sets off between chains, in order')
      .optional(),
    ops: z
      .lazy(() => byName(ofOperation))
      .describe('What is expected of each held operation, by its "as" label')
      .optional(),
  };
  const all = mapping(shape);
  const spelling = (): z.ZodType =>
    mapping(Object.fromEntries(keys.map((key) => [key, shape[key]])));
  return option(spelling, (input): Expectation => {
    const expectation = parseOptions(all, input);
    const key = Object.keys(expectation).find((given) => !keys.includes(given as ExpectationKey));
    if (key === undefined) return expectation;
    throw new InputError(`"${key}" cannot be expected of ${subject}`, {
      path: [key],
      hint: `It takes ${keys.join(', ')}.`,
    });
  });
}

const inBundle = expectationOf('an operation', [...OPERATION_ENDINGS, 'pooled', ...EFFECTS]);
const ofOperation: z.ZodType<OutcomeExpectation, unknown> = option(
  () => inBundle.nullable(),
  (input) => parseOptions(inBundle, input ?? {}),
);
