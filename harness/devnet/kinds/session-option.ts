import type * as z from 'zod';
import type { Address } from '../../base/address';
import { wholeToken } from '../../base/amount';
import { toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { amount, duration, listOf, mapping, text, timeOffset, within } from '../../options/options';
import { selectorOf } from '../../protocol/codecs';
import type { KindContext } from './kind';

const ANYONE = '*';

// The contract checks these too, but in the first operation: too late to tell a line.
const DEPOSITS = ['StakeManager::deposit_to', 'StakeManager::withdraw_to'];
const OF_ENTRY_POINT = [...DEPOSITS, 'NonceManager::increment_nonce'];
const TOKENS = ['transfer', 'transfer_from', 'approve', 'increase_allowance'];
const WITH_RECIPIENT = [...TOKENS.map((name) => `PSP22::${name}`), ...DEPOSITS];

const permission = mapping({
  call: text.describe('May send this message: contract.message'),
  to: text.describe('The only recipient or spender that the message may name'),
  paymaster: text.describe('May use this paymaster, though it charges the account'),
  transfer: text.describe(`May transfer to this recipient; "${ANYONE}" is anyone`),
  limit: amount.describe('The most value or tokens that this permission allows; by default 0'),
}).partial();

export const session = mapping({
  key: text.describe('The session key'),
  allow: listOf(permission).describe('The calls that it may make'),
  validAfter: timeOffset.describe('It starts this long from now').optional(),
  validUntil: timeOffset.describe('It ends this long from now').optional(),
  period: duration.describe('Its limits renew this often, from its start').optional(),
  feeLimit: amount.describe('What its prefunds may add up to; by default 1 UNIT').optional(),
});

type Permission = z.output<typeof permission>;
type Session = z.output<typeof session>;

/** Whether the contract's short form of a session cannot say this one. */
export function needsPolicy({ period, allow }: Session): boolean {
  return period !== undefined || allow.some((it) => (it.to ?? it.paymaster) !== undefined);
}

function checkPermission({ call, transfer, paymaster, to }: Permission): void {
  if ([call, transfer, paymaster].filter((it) => it !== undefined).length !== 1) {
    throw new InputError('A permission takes either "call" or "transfer", or else "paymaster"', {
      hint: 'Write { call: token.transfer, limit: 100 } or { transfer: dave, limit: 1 UNIT }.',
    });
  }
  if (to !== undefined && call === undefined) {
    const hint = 'A plain transfer\'s recipient goes after "transfer".';
    throw new InputError('"to" goes only with "call"', { path: ['to'], hint });
  }
}

function ruleOf(given: Permission, context: KindContext, isFull: boolean): unknown {
  const { call, transfer = ANYONE, to, limit = 0n } = given;
  const addressOf = (key: string, name: string): Address =>
    within([key], () => context.address(name));
  const rest = {
    ...(isFull && { recipient: to === undefined ? null : addressOf('to', to) }),
    limit,
  };
  if (call === undefined) {
    const target = transfer === ANYONE ? null : addressOf('transfer', transfer);
    return { target, selector: null, ...rest };
  }
  const { to: target, selector } = within(['call'], () => context.selector(call));
  const isOneOf = (labels: string[]): boolean => labels.map(selectorOf).includes(toHex(selector));
  if (to !== undefined && !isOneOf(WITH_RECIPIENT)) {
    const hint = `It can for ${WITH_RECIPIENT.join(', ')}.`;
    throw new InputError(`The account cannot tell the recipient of ${call}`, {
      path: ['to'],
      hint,
    });
  }
  if (target === context.domain.entryPoint && !isOneOf(OF_ENTRY_POINT)) {
    const hint = `Of the EntryPoint's messages, it may send ${OF_ENTRY_POINT.join(', ')}.`;
    throw new InputError(`No session key may send ${call}`, { path: ['call'], hint });
  }
  return { target, selector, ...rest };
}

/** The contract's `Policy`, or unless `isFull` its `Session`, but for the key. */
export function sessionTerms(
  given: Session,
  context: KindContext,
  { now, isFull }: { now: number; isFull: boolean },
): Record<string, unknown> {
  const { period = null, allow } = given;
  const at = (offset?: number): number | null =>
    offset === undefined ? null : Math.max(0, now + offset);
  const [start, end] = [at(given.validAfter) ?? (period ? now : 0), at(given.validUntil)];
  if (end !== null && end < start) {
    throw new InputError('The session ends before it starts', {
      path: ['validUntil'],
      hint: 'Both times count from now.',
    });
  }
  if (period === 0) {
    const hint = 'Write, say, 1d, or leave it out for limits that never renew.';
    throw new InputError('The period is zero', { path: ['period'], hint });
  }
  const permissions: unknown[] = [];
  const paymasters: unknown[] = [];
  allow.forEach((allowed, index) =>
    within(['allow', index], () => {
      checkPermission(allowed);
      const { paymaster, limit = 0n } = allowed;
      if (paymaster === undefined) return permissions.push(ruleOf(allowed, context, isFull));
      const address = within(['paymaster'], () => context.address(paymaster));
      return paymasters.push({ address, limit });
    }),
  );
  return {
    valid_after: start,
    valid_until: end,
    // A session key can take all of this for itself, so the default is small.
    fee_limit: given.feeLimit ?? wholeToken(),
    permissions,
    ...(isFull && { period, paymasters }),
  };
}
