// Calls that succeed, and leave funds where nobody can get them back.

import type { Address, Call } from '../../../harness/client';
import type { Directory } from '../directory';
import { addressArgument, sendsMessage } from '../draws';
import { refusal, warning, type Risk, type RiskContext } from './risk';

/** The place of the recipient among a message's arguments. */
const RECIPIENTS = {
  'PSP22::transfer': 0,
  'PSP22::transfer_from': 1,
  'StakeManager::withdraw_to': 0,
  'StakeManager::withdraw_stake': 0,
};

/** Whom a call hands funds to without running their code. */
function recipientOf(call: Call): Address | undefined {
  if (!call.data?.length) return call.to;
  const [, at] = Object.entries(RECIPIENTS).find(([name]) => sendsMessage(call, name)) ?? [];
  return at === undefined ? undefined : addressArgument(call, at);
}

/** What the recipient is, if that is something with no way to hand funds back to their sender. */
function deadEndAt(address: Address, directory: Directory): string | undefined {
  const { entryPoint, named } = directory.setup;
  if (address === entryPoint) return 'the EntryPoint';
  const name = directory.nameOf(address);
  if (directory.assetAt(address)) return `the token contract ${name}`;
  const isEntity = named.some((it) => it.address === address && it.isEntity);
  return isEntity ? name : undefined;
}

async function riskAt(address: Address, context: RiskContext): Promise<Risk[]> {
  const { client, directory } = context;
  const deadEnd = deadEndAt(address, directory);
  if (deadEnd) {
    const text =
      address === directory.setup.entryPoint
        ? 'It would not count as a deposit, and nobody could take it out. To add to the deposit, choose Top up in the wallet.'
        : 'That contract is no account, and has no way to give it back to you.';
    return [refusal(`A transfer to ${deadEnd} would be lost`, text)];
  }
  const codeHash = await client.chain.codeHashAt(address);
  const isAccount =
    codeHash === directory.setup.factory.accountCodeHash ||
    directory.at(address)?.abi?.messages.some(({ name }) => name === 'Account::validate_user_op');
  if (!codeHash || isAccount) return [];
  const title = `${directory.nameOf(address)} is a contract`;
  const text = 'Unless it has a message that sends funds on, what you send there is lost for good.';
  return [warning(title, text)];
}

export async function risksToFunds(context: RiskContext): Promise<Risk[]> {
  const recipients = new Set(context.calls.flatMap((call) => recipientOf(call) ?? []));
  return (await Promise.all([...recipients].map((address) => riskAt(address, context)))).flat();
}
