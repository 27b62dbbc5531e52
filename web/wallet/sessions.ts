import { InputError, selectorOf } from '../../harness/client';
import type { Permission, Session } from '../../harness/signers';
import { parseAmount, parsePositiveAmount } from './amounts';
import type { Directory } from './directory';
import { parsePositiveDuration } from './words';

/** What the form for a session key holds. */
export interface SessionDraft {
  /** `transfer` for the chain's own currency, or else a contract's address. */
  scope: string;
  recipient: string;
  /** Of a contract that is no token. */
  selector: string;
  limit: string;
  feeLimit: string;
  lifetime: string;
}

function permissionOf(draft: SessionDraft, directory: Directory): Permission {
  const { scope, recipient, limit } = draft;
  if (scope === 'transfer') {
    const target = recipient.trim() ? directory.parse(recipient, 'recipient') : undefined;
    return { target, limit: parsePositiveAmount(limit, directory.native, 'limit') };
  }
  const token = directory.assetAt(scope);
  if (token) {
    const selector = selectorOf('PSP22::transfer');
    return { target: scope, selector, limit: parsePositiveAmount(limit, token, 'limit') };
  }
  const message = directory.at(scope)?.abi?.messages.find((it) => it.selector === draft.selector);
  if (!message) throw new InputError('Choose a message', { path: ['selector'] });
  return {
    target: scope,
    selector: message.selector,
    limit: parseAmount(limit, directory.native, 'limit'),
  };
}

/** `now` is the chain's time. */
export function sessionTerms(
  draft: SessionDraft,
  directory: Directory,
  now: number,
): Omit<Session, 'key'> {
  return {
    permissions: [permissionOf(draft, directory)],
    feeLimit: parsePositiveAmount(draft.feeLimit, directory.native, 'feeLimit'),
    validAfter: 0n,
    validUntil: BigInt(now + parsePositiveDuration(draft.lifetime, 'lifetime')),
  };
}
