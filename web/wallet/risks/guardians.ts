// Guardians who could not help, or against whom the owners could not act.

import type { Abi, Address } from '../../../harness/client';
import type { Guardians } from '../../../harness/signers';
import { formatDuration } from '../words';
import { kindOf } from './address-kind';
import { refusal, warning, type Risk, type RiskContext } from './risk';

const SHORT_DELAY = 3_600_000n;

/** To pass a call on, as a multisig does, a contract must be told more than a few numbers. */
function mayPassCallsOn({ messages }: Abi): boolean {
  const isFigure = (kind: string): boolean => kind === 'integer' || kind === 'bool';
  return messages.some(
    ({ mutates, args }) => mutates && !args.fields.every(({ type }) => isFigure(type.kind)),
  );
}

async function risksOfGuardian(guardian: Address, context: RiskContext): Promise<Risk[]> {
  const { directory, account } = context;
  if (guardian === account.address) {
    return [refusal('An account cannot be its own guardian', 'Choose a key or another account.')];
  }
  const kind = await kindOf(guardian, context);
  if (kind === 'key' || kind === 'account') return [];
  const { abi } = directory.at(guardian) ?? {};
  const name = directory.nameOf(guardian);
  if (kind === 'service' || (abi && !mayPassCallsOn(abi))) {
    const text =
      'It is a contract that makes no calls for anyone. Choose a key or a smart account.';
    return [refusal(`${name} can never approve a recovery`, text)];
  }
  const text = 'It is a contract, and no smart account. It can approve only if it passes calls on.';
  return [warning(`${name} may be unable to approve a recovery`, text)];
}

export async function risksOfGuardians(
  guardians: Guardians | undefined,
  context: RiskContext,
): Promise<Risk[]> {
  if (!guardians) {
    const text = 'If every owner is then lost, so is the account, with all that it holds.';
    return context.state.guardians ? [warning('Nobody could recover the account', text)] : [];
  }
  const { members, delay } = guardians;
  const risks = (await Promise.all(members.map((it) => risksOfGuardian(it, context)))).flat();
  if (delay >= SHORT_DELAY) return risks;
  const text = 'The guardians could take the account before you notice.';
  return [...risks, warning(`You would have only ${formatDuration(delay)} to cancel`, text)];
}
