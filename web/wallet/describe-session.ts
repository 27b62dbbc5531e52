// What a session key may do, in words.

import { printable, selectorOf, type Message } from '../../harness/client';
import type { Permission, Session, SessionGrant } from '../../harness/signers';
import { AS_BALANCE, formatAmount, type Asset } from './amounts';
import type { Directory } from './directory';
import { formatDuration, formatTime, listOf } from './words';

type Phrase = (amount: string, party: string) => string;

const allow: Phrase = (amount, party) => `let ${party} take up to ${amount}`;

/** The messages whose amounts the account counts against a limit, by their selectors. */
const COUNTED = new Map<string, Phrase>([
  [selectorOf('PSP22::transfer'), (amount, party) => `send up to ${amount} to ${party}`],
  [
    selectorOf('PSP22::transfer_from'),
    (amount, party) => `send up to ${amount} of what others allow the account to ${party}`,
  ],
  [selectorOf('PSP22::approve'), allow],
  [selectorOf('PSP22::increase_allowance'), allow],
  [
    selectorOf('StakeManager::withdraw_to'),
    (amount, party) => `withdraw up to ${amount} from the deposit to ${party}`,
  ],
  [
    selectorOf('StakeManager::deposit_to'),
    (amount, party) => `add up to ${amount} to the deposit of ${party}`,
  ],
]);

export const isCounted = ({ selector = '0x' }: Permission): boolean => COUNTED.has(selector);

export const givesAllowance = ({ selector = '0x' }: Permission): boolean =>
  COUNTED.get(selector) === allow;

/** A message's name without its trait. */
export function shortName({ name }: Message): string {
  return printable(name.slice(name.lastIndexOf(':') + 1));
}

export function permittedMessage(
  { target = '', selector }: Permission,
  directory: Directory,
): Message | undefined {
  return directory.at(target)?.abi?.messages.find((it) => it.selector === selector);
}

/** For a token that the wallet does not know. */
const unitsOf = (name: string): Asset => ({ symbol: `units of ${name}`, decimals: 0 });

/** A limit, or with `spent` what is left of it. */
function limitText(limit: bigint, spent: bigint, asset: Asset): string {
  const whole = formatAmount(limit, asset);
  return spent === 0n ? whole : `${formatAmount(limit - spent, asset, AS_BALANCE)} (of ${whole})`;
}

function describePermission(permission: Permission, directory: Directory, spent = 0n): string {
  const { target, selector, recipient, limit } = permission;
  const nameOf = (party?: string): string => (party ? directory.nameOf(party) : 'anyone');
  const native = limitText(limit, spent, directory.native);
  if (!target || !selector) return `send up to ${native} to ${nameOf(target)}`;
  const phrase = COUNTED.get(selector);
  if (phrase) {
    const token = directory.assetAt(target) ?? unitsOf(nameOf(target));
    const isNative = target === directory.setup.entryPoint;
    return phrase(isNative ? native : limitText(limit, spent, token), nameOf(recipient));
  }
  const message = permittedMessage(permission, directory);
  const along = limit > 0n ? `, sending up to ${native} along` : '';
  return `call ${message ? shortName(message) : selector} on ${nameOf(target)}${along}`;
}

const NOTHING_SPENT = { fees: 0n, permissions: [], paymasters: [] };

/** With `spent`, the amounts are what is left. */
export function describeSession(
  session: Session,
  directory: Directory,
  spent: SessionGrant['spent'] = NOTHING_SPENT,
): { allowed: string; fees: string; time: string } {
  const { permissions, paymasters = [], feeLimit, validAfter, validUntil, period } = session;
  const { tokenPaymaster, token } = directory.setup;
  const calls = permissions.map((it, at) =>
    describePermission(it, directory, spent.permissions[at]),
  );
  const charges = paymasters.map(({ address, limit }, at) => {
    const asset = address === tokenPaymaster ? token : unitsOf('its token');
    const amount = limitText(limit, spent.paymasters[at] ?? 0n, asset);
    return `, and may pay ${directory.nameOf(address)} up to ${amount}`;
  });
  const times = [
    validAfter > 0n && `from ${formatTime(validAfter)}`,
    validUntil === undefined ? 'with no end' : `until ${formatTime(validUntil)}`,
  ];
  const renewal = period === undefined ? '' : ` Its limits renew every ${formatDuration(period)}.`;
  return {
    allowed: listOf(calls) || 'make no calls',
    fees: `It has ${limitText(feeLimit, spent.fees, directory.native)} for fees${charges.join('')}.`,
    time: `Valid ${times.filter(Boolean).join(' ')}.${renewal}`,
  };
}
