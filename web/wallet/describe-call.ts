// Calls in plain words. They are read back from the bytes that get signed, not from the form.

import {
  asFields,
  asInteger,
  asText,
  decodeCalls,
  decodeInput,
  toHex,
  type Abi,
  type Address,
  type Call,
  type Fields,
  type Message,
  type Value,
} from '../../harness/client';
import { decodeModularMessage, type Credential, type ModularMessage } from '../../harness/signers';
import { inChainPrefix } from './address-prefix';
import { formatAmount } from './amounts';
import { describeSession, shortName } from './describe-session';
import { describeValue } from './describe-value';
import type { Directory } from './directory';
import { count, formatDuration, listOf } from './words';

export interface CallWords {
  text: string;
  /** The particulars, such as a full address or the arguments. */
  detail?: string | undefined;
}

/** By a message's whole name, since another trait's `transfer` may do anything. */
type Phrases = Record<string, (args: Fields) => CallWords | string>;

function describeChange(
  message: ModularMessage,
  account: string,
  directory: Directory,
): CallWords | string {
  const label = (key: Credential): string => directory.labelOf(key);
  switch (message.name) {
    case 'addOwner':
      return `Add ${label(message.key)} as an owner`;
    case 'removeOwner':
      return `Remove ${label(message.key)} as an owner`;
    case 'setThreshold':
      return `Require ${count(message.threshold, 'owner')} to sign each operation`;
    case 'addSession': {
      const { allowed, fees, time } = describeSession(message.session, directory);
      const text = `Let the session key ${label(message.session.key)} ${allowed}`;
      return { text, detail: `${time} ${fees}` };
    }
    case 'removeSession':
      return `Revoke the session key ${label(message.key)}`;
    case 'setGuardians': {
      if (!message.guardians) return 'Remove all guardians';
      const { members, threshold, delay } = message.guardians;
      const names = members.map((member) => directory.nameOf(member));
      return {
        text: `Make ${listOf(names)} the ${names.length === 1 ? 'guardian' : 'guardians'}`,
        detail: `${threshold} of them can replace the owners, after a wait of ${formatDuration(delay)}`,
      };
    }
    case 'cancelRecovery':
      return 'Cancel the recovery';
    case 'approveRecovery': {
      const { members, threshold } = message.owners;
      return {
        text: `Approve handing ${account} to ${listOf(members.map(label))}`,
        detail: members.length > 1 ? `${threshold} of them must then sign` : undefined,
      };
    }
    case 'withdrawApproval':
      return `Withdraw the approval to recover ${account}`;
    case 'finishRecovery':
      return `Finish the recovery of ${account}`;
    case 'upgrade':
      return { text: `Replace the code of ${account}`, detail: toHex(message.codeHash) };
  }
}

function phrasesFor({ to, value = 0n }: Call, sender: Address, directory: Directory): Phrases {
  const name = (address: Value | undefined): string =>
    address === sender ? 'this account' : directory.nameOf(asText(address));
  if (to === directory.setup.entryPoint) {
    return {
      'StakeManager::deposit_to': ({ account }) =>
        `Add ${formatAmount(value, directory.native)} to the deposit of ${name(account)}`,
      ...(value === 0n && {
        'StakeManager::withdraw_to': (args) =>
          `Withdraw ${formatAmount(asInteger(args.amount), directory.native)} from the deposit to ${name(args.to)}`,
      }),
    };
  }
  // No other phrase mentions a value that is sent along.
  if (value > 0n) return {};
  const asset = directory.assetAt(to);
  if (!asset) return {};
  const amount = (args: Fields): string => formatAmount(asInteger(Object.values(args)[1]), asset);
  const party = (args: Fields): string => asText(Object.values(args)[0]);
  return {
    'PSP22::transfer': (args) => ({
      text: `Send ${amount(args)} to ${name(party(args))}`,
      detail: inChainPrefix(party(args)),
    }),
    'PSP22::approve': (args) => `Let ${name(party(args))} take up to ${amount(args)}`,
  };
}

/** What others than an account itself may send it. */
const FROM_OUTSIDE: unknown[] = ['approveRecovery', 'withdrawApproval', 'finishRecovery'];

/** Which message a call sends, as far as the wallet can tell. */
export function decodeCall(
  { to, data = new Uint8Array() }: Call,
  sender: Address,
  directory: Directory,
): { abi?: Abi; message?: Message; args?: Value } {
  // A guardian's browser has never heard of the account that it helps.
  const isAccount = to === sender || FROM_OUTSIDE.includes(decodeModularMessage(data)?.name);
  const abi = directory.at(to)?.abi ?? (isAccount ? directory.accountAbi : undefined);
  return abi ? { abi, ...decodeInput(abi.messages, data) } : {};
}

export function describeCall(call: Call, sender: Address, directory: Directory): CallWords {
  const { to, value = 0n, data = new Uint8Array() } = call;
  const name = directory.nameOf(to);
  if (data.length === 0)
    return {
      text: `Send ${formatAmount(value, directory.native)} to ${name}`,
      detail: inChainPrefix(to),
    };

  const paying = value > 0n ? `, sending ${formatAmount(value, directory.native)}` : '';
  const { abi, message, args } = decodeCall(call, sender, directory);
  if (!message || args === undefined) {
    const text = `Call ${name} with data that the wallet cannot read${paying}`;
    return { text, detail: toHex(data) };
  }
  const change = abi === directory.accountAbi && value === 0n && decodeModularMessage(data);
  const phrases = change
    ? { [message.name]: () => describeChange(change, name, directory) }
    : phrasesFor(call, sender, directory);
  const hasArgs = message.args.fields.length > 0;
  try {
    const phrase = Object.hasOwn(phrases, message.name) && phrases[message.name];
    const words = phrase && phrase(hasArgs ? asFields(args) : {});
    if (words) return typeof words === 'string' ? { text: words } : words;
  } catch {
    // A familiar name with other arguments gets the general wording.
  }
  return {
    text: `Call ${shortName(message)} on ${name}${paying}`,
    detail: hasArgs
      ? describeValue(args, message.args, directory).replace(/^\{ | \}$/g, '')
      : undefined,
  };
}

/** The calls in an operation's `callData`; `undefined` if it is not the standard `execute`. */
export function callsOf(callData: Uint8Array): Call[] | undefined {
  return callData.length === 0 ? [] : decodeCalls(callData);
}
