import type * as z from 'zod';
import { UNIT } from '../../base/amount';
import { InputError } from '../../base/errors';
import { amount, listOf, mapping, text, timeOffset, within } from '../../options/options';
import type { KindContext } from './kind';

const DEFAULT_FEE_LIMIT = 10n * UNIT;
const ANYONE = '*';

const permission = mapping({
  call: text.describe('May send this message: contract.message'),
  transfer: text.describe(`May transfer to this recipient; "${ANYONE}" is anyone`),
  limit: amount.describe("In all: the calls' value plus a PSP22 message's tokens; by default 0"),
}).partial();

export const session = mapping({
  key: text.describe('The session key'),
  allow: listOf(permission).describe('The calls that it may make'),
  validAfter: timeOffset.describe('It starts this long from now').optional(),
  validUntil: timeOffset.describe('It ends this long from now').optional(),
  feeLimit: amount.describe('What its prefunds may add up to; by default 10 UNIT').optional(),
});

function permissionArgument(given: z.output<typeof permission>, context: KindContext): unknown {
  const { call, transfer, limit = 0n } = given;
  if (call !== undefined && transfer === undefined) {
    const { to, selector } = within(['call'], () => context.selector(call));
    return { target: to, selector, limit };
  }
  if (transfer !== undefined && call === undefined) {
    const to = transfer === ANYONE ? null : within(['transfer'], () => context.address(transfer));
    return { target: to, selector: null, limit };
  }
  throw new InputError('A permission takes either "call" or "transfer"', {
    hint: 'Write { call: token.transfer, limit: 100 } or { transfer: dave, limit: 1 UNIT }.',
  });
}

/** The contract's `Session`, but for its key. */
export function sessionTerms(
  given: z.output<typeof session>,
  context: KindContext,
  now: number,
): Record<string, unknown> {
  const at = (offset?: number): number | null =>
    offset === undefined ? null : Math.max(0, now + offset);
  const [start, end] = [at(given.validAfter) ?? 0, at(given.validUntil)];
  if (end !== null && end < start) {
    throw new InputError('The session ends before it starts', {
      path: ['validUntil'],
      hint: 'Both times count from now.',
    });
  }
  return {
    valid_after: start,
    valid_until: end,
    fee_limit: given.feeLimit ?? DEFAULT_FEE_LIMIT,
    permissions: given.allow.map((allowed, index) =>
      within(['allow', index], () => permissionArgument(allowed, context)),
    ),
  };
}
