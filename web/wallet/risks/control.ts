// Calls that succeed, and lock the account or hand it to someone else.

import { toAddress, type Address, type Call } from '../../../harness/client';
import {
  decodeModularMessage,
  type Credential,
  type ModularMessage,
} from '../../../harness/signers';
import { inChainPrefix } from '../address-prefix';
import { fingerprintOf, sameKey } from '../keys';
import { ownershipOf, signersAmong } from '../ownership';
import { count, listOf } from '../words';
import { risksOfGuardians } from './guardians';
import { refusal, warning, type Risk, type RiskContext } from './risk';
import { risksOfSession } from './sessions';

type Sent = ModularMessage & { to: Address };

const CHANGES_OWNERS: Sent['name'][] = ['addOwner', 'removeOwner', 'setThreshold'];

function messagesIn(calls: readonly Call[]): Sent[] {
  return calls.flatMap(({ to, data }) => {
    const message = data && decodeModularMessage(data);
    return message ? { ...message, to } : [];
  });
}

async function risksOfOwner(key: Credential, context: RiskContext): Promise<Risk[]> {
  const { client, directory, account, saved } = context;
  const name = directory.labelOf(key);
  if (key.scheme === 'sr25519' && (await client.chain.codeHashAt(toAddress(key.publicKey)))) {
    const text = 'An owner must be a key. A smart account can be a guardian instead.';
    return [refusal(`${name} is a contract, which has no key to sign with`, text)];
  }
  if (signersAmong([key], account.address, saved).length > 0) return [];
  const text = `This browser cannot sign with that key. Whoever can has an owner's full say over the account and its funds. Check that it is ${inChainPrefix(fingerprintOf(key))}.`;
  return [warning(`${name} becomes an owner`, text)];
}

function risksOfLocking(own: readonly Sent[], { state, account, saved }: RiskContext): Risk[] {
  let { owners, threshold } = state;
  for (const message of own) {
    if (message.name === 'addOwner') owners = [...owners, message.key];
    if (message.name === 'removeOwner') owners = owners.filter((it) => !sameKey(it, message.key));
    if (message.name === 'setThreshold') threshold = message.threshold;
  }
  const usable = signersAmong(owners, account.address, saved).length;
  // The account itself refuses a threshold above the number of owners.
  if (usable >= threshold || threshold > owners.length) return [];
  const rescue = state.guardians
    ? 'only the guardians can unlock it'
    : 'its funds are lost for good';
  const text = `Each operation will need ${count(threshold, 'signature')} in one browser, and this one is known to have ${usable || 'none'}. Unless you can sign with the rest, the account is locked, and ${rescue}.`;
  return [warning('This can lock you out of the account', text)];
}

function risksToRecoveries({ state, directory }: RiskContext): Risk[] {
  const proposed = state.recoveries.flatMap(({ owners }) => owners.members);
  if (proposed.length === 0) return [];
  const names = listOf(proposed.map((owner) => directory.labelOf(owner)));
  const text = `The guardians' approvals of ${names} are dropped, and the wait would start anew.`;
  return [warning('This also cancels the recovery that is under way', text)];
}

async function risksOfMessage(message: Sent, context: RiskContext): Promise<Risk[]> {
  const { directory, account, saved } = context;
  if (message.name === 'approveRecovery') {
    const keys = inChainPrefix(listOf(message.owners.members.map(fingerprintOf)));
    const text = `With enough approvals, every present owner is replaced. Check with the owner, in person or by phone, that the new key is ${keys}.`;
    return [warning(`This helps to give ${directory.nameOf(message.to)} away`, text)];
  }
  const isOwn = message.to === account.address;
  const isSaved = isOwn || saved.accounts.some(({ address }) => address === message.to);
  if (message.name === 'finishRecovery' && isSaved) {
    const name = isOwn ? 'the account' : directory.nameOf(message.to);
    return [warning(`This gives ${name} away`, 'Every present owner is replaced.')];
  }
  if (!isOwn) return [];
  switch (message.name) {
    case 'addOwner':
      return risksOfOwner(message.key, context);
    case 'setGuardians':
      return risksOfGuardians(message.guardians, context);
    case 'addSession':
      return risksOfSession(message.session, context);
    case 'upgrade': {
      const text = 'The new code has full control. If it is faulty or hostile, all is lost.';
      return [warning("This replaces the account's code", text)];
    }
    default:
      return [];
  }
}

function risksOfLoss({ state, account, saved }: RiskContext): Risk[] {
  if (ownershipOf(state.owners, account.address, saved) !== 'lost') return [];
  const text = 'Its owners were replaced, so the keys that this browser had will not be accepted.';
  return [warning('You no longer own this account', text)];
}

export async function risksToControl(context: RiskContext): Promise<Risk[]> {
  const { address } = context.account;
  const messages = messagesIn(context.calls);
  const own = messages.filter(({ to }) => to === address);
  const changesOwners = own.some(({ name }) => CHANGES_OWNERS.includes(name));
  const cancels = changesOwners || own.some(({ name }) => name === 'setGuardians');
  return [
    ...risksOfLoss(context),
    ...(changesOwners ? risksOfLocking(own, context) : []),
    ...(await Promise.all(messages.map((it) => risksOfMessage(it, context)))).flat(),
    ...(cancels ? risksToRecoveries(context) : []),
  ];
}
