import { InputError, selectorOf, type Address, type Call, type Client } from '../../harness/client';
import { decodeModularMessage, OWNERS_NONCE_KEY } from '../../harness/signers';
import type { Permission, Session } from '../../harness/signers';
import { parseAmount, parsePositiveAmount } from './amounts';
import type { Directory } from './directory';
import { formatDuration, formatTime, parsePositiveDuration } from './words';

/** What the form for a session key holds. Those that may be left empty say so. */
export interface SessionDraft {
  /** `transfer` for the chain's own currency, or else a contract's address. */
  scope: string;
  /** Empty for anyone. */
  recipient: string;
  /** Of a contract that is no token. */
  selector: string;
  /** Empty for a message that gets nothing sent along. */
  limit: string;
  feeLimit: string;
  /** What it may pay the token paymaster. Empty if it may not use that. */
  tokenFeeLimit: string;
  lifetime: string;
  /** Empty if the limits never renew. */
  period: string;
}

export interface Timing {
  /** The chain's time. */
  now: number;
  /** The bundler takes an operation only if it stays valid for this long. */
  minValidity: number;
}

export async function readTiming(client: Client): Promise<Timing> {
  const [now, policy] = await Promise.all([client.now(), client.bundler.request('aa_getPolicy')]);
  return { now: Number(now), minValidity: Number(policy.minValidity) };
}

function permissionOf(draft: SessionDraft, directory: Directory): Permission {
  const { scope, limit } = draft;
  const asset = directory.assetAt(scope === 'transfer' ? undefined : scope);
  if (asset) {
    const to = draft.recipient.trim() ? directory.parse(draft.recipient, 'recipient') : undefined;
    const where = asset.token
      ? { target: asset.token, selector: selectorOf('PSP22::transfer'), recipient: to }
      : { target: to };
    return { ...where, limit: parsePositiveAmount(limit, asset, 'limit') };
  }
  const message = directory.at(scope)?.abi?.messages.find((it) => it.selector === draft.selector);
  if (!message) throw new InputError('Choose a message', { path: ['selector'] });
  const along = parseAmount(limit.trim() || '0', directory.native, 'limit');
  return { target: scope, selector: message.selector, limit: along };
}

/** Each such operation approves the paymaster for its own fee, so the key must be allowed that too. */
function tokenPaymentOf(
  { tokenFeeLimit }: SessionDraft,
  { setup }: Directory,
): Pick<Session, 'permissions' | 'paymasters'> {
  if (!tokenFeeLimit.trim()) return { permissions: [] };
  const { token, tokenPaymaster: address } = setup;
  const limit = parsePositiveAmount(tokenFeeLimit, token, 'tokenFeeLimit');
  const selector = selectorOf('PSP22::approve');
  return {
    permissions: [{ target: token.address, selector, recipient: address, limit }],
    paymasters: [{ address, limit }],
  };
}

function parseWindow(text: string, field: string, { minValidity }: Timing): number {
  const duration = parsePositiveDuration(text, field);
  if (duration > minValidity) return duration;
  throw new InputError(`Enter more than ${formatDuration(minValidity)}`, {
    path: [field],
    hint: 'The bundler takes no operation that would expire sooner.',
  });
}

export function sessionTerms(
  draft: SessionDraft,
  directory: Directory,
  timing: Timing,
): Omit<Session, 'key'> {
  const permission = permissionOf(draft, directory);
  const feeLimit = parsePositiveAmount(draft.feeLimit, directory.native, 'feeLimit');
  const { permissions, paymasters } = tokenPaymentOf(draft, directory);
  const validUntil = BigInt(timing.now + parseWindow(draft.lifetime, 'lifetime', timing));
  const period = draft.period.trim() ? parseWindow(draft.period, 'period', timing) : undefined;
  return {
    ...{ permissions: [permission, ...permissions], feeLimit, paymasters, validUntil },
    // Periods count from the start.
    ...(period ? { period: BigInt(period), validAfter: BigInt(timing.now) } : { validAfter: 0n }),
  };
}

/** When its limits next renew, if they do before it ends. */
export function renewalOf(session: Session, now: number): bigint | undefined {
  const { validAfter, validUntil, period } = session;
  if (period === undefined || now < validAfter) return undefined;
  const next = BigInt(now) + period - ((BigInt(now) - validAfter) % period);
  return validUntil === undefined || next <= validUntil ? next : undefined;
}

/** Why the bundler would refuse whatever the key signs just now. */
export function problemOf(session: Session, { now, minValidity }: Timing): string | undefined {
  const { validAfter, validUntil = Infinity } = session;
  if (validUntil < now) return 'Expired';
  if (now < validAfter) return `Not valid before ${formatTime(validAfter)}`;
  if (validUntil < now + minValidity) return 'Ends too soon for the bundler';
  const isRenewing = (renewalOf(session, now) ?? Infinity) <= now + minValidity;
  return isRenewing ? 'Paused until its limits renew' : undefined;
}

/** A revocation takes the nonce that no session key can use, so a key that has leaked cannot block it. */
export function nonceKeyFor(calls: readonly Call[], account: Address): bigint | undefined {
  const revokes = ({ to, data }: Call): boolean =>
    to === account && data !== undefined && decodeModularMessage(data)?.name === 'removeSession';
  return calls.some(revokes) ? OWNERS_NONCE_KEY : undefined;
}
