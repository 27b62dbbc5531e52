// Makes a target of each message that `fuzz` names.

import type { Address } from '../base/address';
import { InputError } from '../base/errors';
import { balanceOf } from '../chain/accounts';
import { findMessage } from '../contract/abi';
import { calleeOf } from '../devnet/actions/call';
import type { Callee } from '../devnet/callee';
import type { DevnetContext } from '../devnet/context';
import type { Names } from '../devnet/names';
import { within } from '../options/options';
import { unsigned, type Type, type Value } from '../scale/types';
import { choice, type Parameter, type Target, type WrittenStep } from './plan';
import { hasValue } from './values/draw';
import { spell } from './values/spell';

const DEFAULT_SENDERS = ['alice', 'bob', 'eve'];
/** A message that only reads is tried for what it returns, and for its panics. */
const READING_WEIGHT = 0.15;
/** A payment is at most this share of the richest sender's balance, so that it can go on paying. */
const PAYMENT_SHARE = 64n;

interface DrawnCall {
  readonly from: string;
  readonly isOperation: boolean | undefined;
  readonly value: bigint | undefined;
  readonly args: Value[];
}

export interface MessageChoice {
  /** Contracts, or single messages. */
  readonly fuzz: readonly string[];
  readonly except?: readonly string[] | undefined;
  /** Keys call, and accounts send operations. */
  readonly from?: readonly string[] | undefined;
}

type ContractMessage = Callee & { to: Address };

function messagesOf(names: Names, target: string): ContractMessage[] {
  const [contract = ''] = target.split('.', 1);
  const { address: to, artifact } = names.get('artifact', contract);
  const { abi } = artifact;
  const labelOf = (name: string): string => {
    const short = name.slice(name.lastIndexOf(':') + 1);
    const isUnique = abi.messages.filter((it) => it.name.replace(/.*:/, '') === short).length === 1;
    return `${contract}.${isUnique ? short : name}`;
  };
  const messages =
    target === contract ? abi.messages : [findMessage(abi, calleeOf(names, target).message.name)];
  return messages.map((message) => ({ label: labelOf(message.name), to, abi, message }));
}

const isSame = (a: ContractMessage, b: ContractMessage): boolean =>
  a.to === b.to && a.message.selector === b.message.selector;

function chosenMessages(names: Names, { fuzz, except = [] }: MessageChoice): ContractMessage[] {
  const named = fuzz.flatMap((target, at) => within(['fuzz', at], () => messagesOf(names, target)));
  const left = except.flatMap((target, at) =>
    within(['except', at], () => {
      const messages = messagesOf(names, target);
      if (messages.some((message) => named.some((other) => isSame(message, other))))
        return messages;
      throw new InputError(`${target} is not among what is fuzzed`, {
        hint: 'Remove it from "except".',
      });
    }),
  );
  return named.filter(
    (message, at) =>
      named.findIndex((other) => isSame(message, other)) === at &&
      !left.some((other) => isSame(message, other)) &&
      hasValue(message.message.args),
  );
}

/** Arguments go by name where there are several, since a reader cannot tell them apart otherwise. */
function writtenArgs(
  type: Type & { kind: 'fields' },
  args: readonly Value[],
  names: Names,
): unknown {
  const spelt = type.fields.map((field, at) => spell(field.type, args[at] ?? null, names));
  const isNamed = type.fields.length > 1 && type.fields.every(({ name }) => name);
  return isNamed ? Object.fromEntries(type.fields.map(({ name }, at) => [name, spelt[at]])) : spelt;
}

function targetOf(
  callee: ContractMessage,
  senders: readonly string[],
  payment: Parameter,
  names: Names,
): Target {
  const { label, message } = callee;
  const isAccount = senders.map((name) => !names.findAs('key', name));
  const read = (values: readonly Value[]): DrawnCall => ({
    from: senders[Number(values[0])] as string,
    isOperation: isAccount[Number(values[0])],
    value: message.payable ? (values[1] as bigint) : undefined,
    args: values.slice(message.payable ? 2 : 1),
  });
  return {
    name: label,
    weight: message.mutates || message.payable ? 1 : READING_WEIGHT,
    parameters: [
      choice('from', senders.length),
      ...(message.payable ? [payment] : []),
      ...message.args.fields.map(({ name = '', type }) => ({ name, type })),
    ],
    run(simulator, values) {
      const { from, isOperation, value, args } = read(values);
      if (!isOperation) return simulator.call({ callee, from, args, value });
      return simulator.op({ op: from, calls: [{ call: label, args, value }] });
    },
    write(values): WrittenStep[] {
      const { from, isOperation, value, args } = read(values);
      const rest = {
        ...(args.length > 0 && { args: writtenArgs(message.args, args, names) }),
        ...(value ? { value: spell(payment.type, value, names) } : {}),
      };
      return [
        isOperation
          ? { op: from, calls: [{ call: label, ...rest }] }
          : { call: label, from, ...rest },
      ];
    },
  };
}

/** Whatever is unknown is an `InputError` with its path. */
export async function messageTargets(
  { names, chain }: DevnetContext,
  chosen: MessageChoice,
): Promise<{
  targets: Target[];
  parties: string[];
  senders: readonly string[];
  payment: Parameter;
}> {
  const { from: senders = DEFAULT_SENDERS } = chosen;
  if (senders.length === 0) {
    throw new InputError('The fuzzer has no caller to act as', {
      path: ['from'],
      hint: 'Name a key or an account.',
    });
  }
  const state = await chain.state();
  let richest = 0n;
  for (const [at, name] of senders.entries()) {
    const sender = within(
      ['from', at],
      () => names.findAs('account', name) ?? names.get('key', name),
    );
    const balance = await balanceOf(state, sender.address);
    const share = sender.key ? balance / PAYMENT_SHARE : balance;
    if (share > richest) richest = share;
  }
  const messages = chosenMessages(names, chosen);
  const payment: Parameter = {
    name: 'value',
    type: unsigned(128),
    range: [0n, richest],
    role: 'payment',
  };
  return {
    senders,
    payment,
    targets: messages.map((message) => targetOf(message, senders, payment, names)),
    parties: [...new Set([...senders, ...messages.map(({ to }) => names.nameOf(to))])],
  };
}
