// Calls that succeed, and leave funds where nobody can get them back, or let another take them.

import type { Address, Call } from '../../../harness/client';
import { formatAmount } from '../amounts';
import type { Directory } from '../directory';
import { addressArgument, amountArgument, sendsMessage } from '../draws';
import { isEntity, kindOf } from './address-kind';
import { refusal, warning, type Risk, type RiskContext } from './risk';

/** The place of the recipient among a message's arguments. */
const RECIPIENTS = {
  'PSP22::transfer': 0,
  'PSP22::transfer_from': 1,
  'StakeManager::withdraw_to': 0,
  'StakeManager::withdraw_stake': 0,
};

const ALLOWANCES = ['PSP22::approve', 'PSP22::increase_allowance'];

/** Whom a call hands funds to without running their code. */
function recipientOf(call: Call, directory: Directory): Address | undefined {
  if (!call.data?.length) return call.to;
  if (call.value && sendsMessage(call, 'StakeManager::deposit_to')) {
    const holder = addressArgument(call, 0);
    // A paymaster pays fees from its deposit, so that is not lost.
    return holder && !isEntity(holder, directory) ? holder : undefined;
  }
  const [, at] = Object.entries(RECIPIENTS).find(([name]) => sendsMessage(call, name)) ?? [];
  return at === undefined ? undefined : addressArgument(call, at);
}

function lossAt(service: Address, directory: Directory): Risk {
  if (service === directory.setup.entryPoint) {
    const text =
      'It would not count as a deposit, and nobody could take it out. To add to the deposit, choose Top up in the wallet.';
    return refusal('A transfer to the EntryPoint would be lost', text);
  }
  const name = `${directory.assetAt(service) ? 'the token contract ' : ''}${directory.nameOf(service)}`;
  const text = 'That contract is no account, and has no way to give it back to you.';
  return refusal(`A transfer to ${name} would be lost`, text);
}

async function riskAt(address: Address, context: RiskContext): Promise<Risk[]> {
  const { directory } = context;
  const kind = await kindOf(address, context);
  if (kind === 'service') return [lossAt(address, directory)];
  if (kind !== 'contract') return [];
  const title = `${directory.nameOf(address)} is a contract`;
  const text = 'Unless it has a message that sends funds on, what you send there is lost for good.';
  return [warning(title, text)];
}

function riskOfAllowance(call: Call, directory: Directory): Risk[] {
  if (!ALLOWANCES.some((name) => sendsMessage(call, name))) return [];
  const [spender, amount] = [addressArgument(call, 0), amountArgument(call)];
  // An allowance of nothing takes one back.
  if (!spender || !amount || spender === directory.setup.tokenPaymaster) return [];
  const asset = directory.assetAt(call.to) ?? { symbol: directory.nameOf(call.to), decimals: 0 };
  const text = `This allows it ${formatAmount(amount, asset)}, which it can take at any time without asking you, until you approve 0.`;
  return [warning(`${directory.nameOf(spender)} can then take your tokens`, text)];
}

export async function risksToFunds(context: RiskContext): Promise<Risk[]> {
  const { calls, directory } = context;
  const recipients = new Set(calls.flatMap((call) => recipientOf(call, directory) ?? []));
  const losses = await Promise.all([...recipients].map((address) => riskAt(address, context)));
  return [...losses.flat(), ...calls.flatMap((call) => riskOfAllowance(call, directory))];
}
