// Calls in plain words. They are read back from the bytes that get signed, not from the form.

import {
  addressBytes,
  asFields,
  asInteger,
  asList,
  asText,
  asVariant,
  decodeCalls,
  decodeInput,
  fromHex,
  parseAddress,
  printable,
  toHex,
  type Abi,
  type Address,
  type Call,
  type Fields,
  type Message,
  type Value,
} from '../../harness/client';
import type { Credential } from '../../harness/signers';
import { formatAmount } from './amounts';
import { describeValue } from './describe-value';
import type { Directory } from './directory';
import { count, formatDuration, formatTime, listOf } from './words';

export interface CallWords {
  text: string;
  /** The particulars, such as a full address or the arguments. */
  detail?: string | undefined;
}

/** A message's name without its trait. */
export function shortName({ name }: Message): string {
  return printable(name.slice(name.lastIndexOf(':') + 1));
}

interface PermissionFields {
  target?: Address | undefined;
  selector?: string | undefined;
  limit: bigint;
}

export function describePermission(permission: PermissionFields, directory: Directory): string {
  const { target, selector, limit } = permission;
  const name = target === undefined ? 'anyone' : directory.nameOf(target);
  if (target === undefined || selector === undefined) {
    return `send up to ${formatAmount(limit, directory.native)} to ${name}`;
  }
  const message = directory.at(target)?.abi?.messages.find((it) => it.selector === selector);
  const asset = directory.assetAt(target);
  if (asset && message?.name === 'PSP22::transfer') {
    return `send up to ${formatAmount(limit, asset)} to anyone`;
  }
  const moves =
    limit > 0n ? `, moving up to ${formatAmount(limit, asset ?? directory.native)}` : '';
  return `call ${message ? shortName(message) : selector} on ${name}${moves}`;
}

function keyName(value: Value | undefined, directory: Directory): string {
  const { name, payload } = asVariant(value);
  const key = asText(name === 'Passkey' ? asFields(payload).public_key : payload);
  const publicKey = parseAddress(key) ? addressBytes(key) : fromHex(key);
  return directory.labelOf({ scheme: name.toLowerCase(), publicKey } as Credential);
}

/** By a message's whole name, since another trait's `transfer` may do anything. */
type Phrases = Record<string, (args: Fields) => CallWords | string>;

function accountPhrases(directory: Directory, account: string): Phrases {
  const key = (value: Value | undefined): string => keyName(value, directory);
  return {
    add_owner: ({ owner }) => `Add ${key(owner)} as an owner`,
    remove_owner: ({ owner }) => `Remove ${key(owner)} as an owner`,
    set_threshold: ({ threshold }) =>
      `Require ${count(Number(threshold), 'owner')} to sign each operation`,
    add_session({ session }) {
      const { key: added, permissions, valid_until: end, fee_limit: fees } = asFields(session);
      const allowed = asList(permissions).map((each) => {
        const { target, selector, limit } = asFields(each);
        const given = { target: target ?? undefined, selector: selector ?? undefined, limit };
        return describePermission(given as PermissionFields, directory);
      });
      const until = typeof end === 'bigint' ? `Until ${formatTime(end)}` : 'With no end';
      return {
        text: `Let the session key ${key(added)} ${listOf(allowed) || 'make no calls'}`,
        detail: `${until}, and with fees of up to ${formatAmount(asInteger(fees), directory.native)} in all`,
      };
    },
    remove_session: (args) => `Revoke the session key ${key(args.key)}`,
    set_guardians({ guardians }) {
      if (guardians === null) return 'Remove all guardians';
      const { members, threshold, delay } = asFields(guardians);
      const names = asList(members).map((member) => directory.nameOf(asText(member)));
      return {
        text: `Make ${listOf(names)} the ${names.length === 1 ? 'guardian' : 'guardians'}`,
        detail: `${asInteger(threshold)} of them can replace the owners, after a wait of ${formatDuration(asInteger(delay))}`,
      };
    },
    cancel_recovery: () => 'Cancel the recovery',
    approve_recovery: ({ owners }) =>
      `Approve handing ${account} to ${listOf(asList(owners).map(key))}`,
    withdraw_approval: () => `Withdraw the approval to recover ${account}`,
    finish_recovery: () => `Finish the recovery of ${account}`,
  };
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
      detail: party(args),
    }),
    'PSP22::approve': (args) => `Let ${name(party(args))} take up to ${amount(args)}`,
  };
}

/** Which message a call sends, as far as the wallet can tell. */
export function decodeCall(
  { to, data = new Uint8Array() }: Call,
  sender: Address,
  directory: Directory,
): { abi?: Abi; message?: Message; args?: Value } {
  const abi = directory.at(to)?.abi ?? (to === sender ? directory.accountAbi : undefined);
  return abi ? { abi, ...decodeInput(abi.messages, data) } : {};
}

export function describeCall(call: Call, sender: Address, directory: Directory): CallWords {
  const { to, value = 0n, data = new Uint8Array() } = call;
  const name = directory.nameOf(to);
  if (data.length === 0)
    return { text: `Send ${formatAmount(value, directory.native)} to ${name}`, detail: to };

  const paying = value > 0n ? `, sending ${formatAmount(value, directory.native)}` : '';
  const { abi, message, args } = decodeCall(call, sender, directory);
  if (!message || args === undefined) {
    const text = `Call ${name} with data that the wallet cannot read${paying}`;
    return { text, detail: toHex(data) };
  }
  const phrases =
    abi === directory.accountAbi && value === 0n
      ? accountPhrases(directory, name)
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
