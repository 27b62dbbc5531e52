// Session keys that can cost more than their limits say.

import type { Permission, Session } from '../../../harness/signers';
import { givesAllowance, isCounted, permittedMessage, shortName } from '../describe-session';
import type { Directory } from '../directory';
import { warning, type Risk, type RiskContext } from './risk';

function risksOfPermission(permission: Permission, directory: Directory): Risk[] {
  const { target, selector, recipient } = permission;
  if (!target || !selector) return [];
  if (givesAllowance(permission) && recipient !== directory.setup.tokenPaymaster) {
    const text = 'Revoking the key does not take back an allowance that it has given.';
    return [warning('An allowance outlasts the session', text)];
  }
  const message = permittedMessage(permission, directory);
  const isHarmless = message && (!message.mutates || message.args.fields.length === 0);
  if (isCounted(permission) || isHarmless) return [];
  const name = `${message ? shortName(message) : selector} on ${directory.nameOf(target)}`;
  const text =
    'The key may send it with any arguments. The limit counts only what is sent along, and not what the contract then moves for the account.';
  return [warning(`No limit bounds what ${name} does`, text)];
}

export async function risksOfOldCode(
  context: Pick<RiskContext, 'client' | 'directory' | 'account'>,
): Promise<Risk[]> {
  const { client, directory, account } = context;
  const { factory, latestAccountCodeHash } = directory.setup;
  const codeHash = (await client.chain.codeHashAt(account.address)) ?? factory.accountCodeHash;
  if (codeHash === latestAccountCodeHash) return [];
  const text =
    'In earlier releases no limit bounds what a key withdraws from the deposit, or pays a paymaster in tokens.';
  return [warning("This account does not run today's code", text)];
}

export async function risksOfSession(session: Session, context: RiskContext): Promise<Risk[]> {
  const { permissions, validUntil, period } = session;
  const isEndless = validUntil === undefined && period !== undefined;
  const text = 'Its limits renew and it never ends, so in time it can spend all that it may touch.';
  return [
    ...permissions.flatMap((permission) => risksOfPermission(permission, context.directory)),
    ...(isEndless ? [warning('This key has no limit in all', text)] : []),
    ...(await risksOfOldCode(context)),
  ];
}
