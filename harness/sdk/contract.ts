import type { Address } from '../base/address';
import { checkAddress, checkKeys, checkUnsigned, type Addressable } from '../base/arguments';
import { fromHex, type Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { findEvent, findMessage, type Abi, type Message } from '../contract/abi';
import { decodeEmission } from '../contract/events';
import { encodeInput } from '../contract/input';
import { decodeOutcome } from '../contract/outcome';
import type { LogJson } from '../protocol/bundler-json';
import type { Call } from '../protocol/calls';
import { describeType } from '../scale/describe';
import type { Fields, Value } from '../scale/types';
import type { Connection } from './client/connection';
import { ContractError, explainedDryRun } from './dry-run';

/** The shape of a contract's generated types. Without them, any message and argument compiles. */
export interface ContractTypes {
  messages: Record<string, { args: readonly unknown[]; returns: unknown }>;
  /** The fields of each event. */
  events: Record<string, unknown>;
}

export interface AnyContract extends ContractTypes {
  messages: Record<string, { args: readonly unknown[]; returns: Value }>;
  events: Record<string, Fields>;
}

type Messages<Types extends ContractTypes> = Types['messages'];

export type ContractCalls<Types extends ContractTypes> = {
  readonly [Name in keyof Messages<Types>]: (...args: Messages<Types>[Name]['args']) => Call;
};

export type ContractQueries<Types extends ContractTypes> = {
  readonly [Name in keyof Messages<Types>]: (
    ...args: Messages<Types>[Name]['args']
  ) => Promise<Messages<Types>[Name]['returns']>;
};

export interface MessageOptions {
  /** The balance that is sent along. */
  value?: bigint | undefined;
  /** The caller of a query. By default the contract itself, which cannot pay for storage. */
  from?: Addressable | undefined;
}

/** A message's input. A misfit names the message. */
export function encodeArguments(abi: Abi, message: Message, args: unknown): Uint8Array {
  try {
    return encodeInput(message, args);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const { hint, path } = cause;
    const name = typeof path[0] === 'number' ? message.args.fields[path[0]]?.name : path[0];
    const place = `${abi.contractName}.${message.name}${name ? `, argument ${name}` : ''}`;
    throw new InputError(`${place}: ${cause.message}`, { hint, path, cause });
  }
}

/** What `await`, JSON and test runners look for on any object. */
const PROBES = /^(then|toJSON|asymmetricMatch|nodeType|tagName|hasAttribute|[$@_]{2}.*)$/;

/** A function for each message, under any spelling that `findMessage` knows. */
function byMessage(abi: Abi, send: (message: Message, args: unknown[]) => unknown): object {
  const sender =
    (message: Message) =>
    (...args: unknown[]) =>
      send(message, args);
  const named = Object.fromEntries(abi.messages.map((message) => [message.name, sender(message)]));
  return new Proxy(named, {
    get: (target, name): unknown =>
      typeof name === 'symbol' || name in target || PROBES.test(name)
        ? Reflect.get(target, name)
        : sender(findMessage(abi, name)),
  });
}

/**
 * A deployed contract. `client.contract` makes one.
 *
 *     const call = token.calls.transfer(dave, 40n, '0x');
 *     const balance = await token.query.balanceOf(dave);
 */
export class Contract<Types extends ContractTypes = AnyContract> {
  /** Each message, as a call for an operation. Nothing is sent yet. */
  readonly calls: ContractCalls<Types>;
  /** Each message, as a dry run at the latest block. A revert is thrown as a `ContractError`. */
  readonly query: ContractQueries<Types>;
  readonly #connection: Connection;
  readonly #options: MessageOptions;

  constructor(
    connection: Connection,
    readonly abi: Abi,
    readonly address: Address,
    options: MessageOptions = {},
  ) {
    this.#connection = connection;
    this.#options = options;
    this.calls = byMessage(abi, (...sent) => this.#call(...sent)) as ContractCalls<Types>;
    this.query = byMessage(abi, (...sent) => this.#query(...sent)) as ContractQueries<Types>;
  }

  /** The same contract with a value or a caller: `vault.with({ value: UNIT }).calls.deposit()`. */
  with(options: MessageOptions): Contract<Types> {
    checkKeys(options, ['value', 'from']);
    if (options.value !== undefined) checkUnsigned(options.value, ['value'], 128);
    if (options.from !== undefined) checkAddress(options.from, ['from']);
    return new Contract(this.#connection, this.abi, this.address, { ...this.#options, ...options });
  }

  /** The fields of each such event that this contract emitted, in a receipt or a trial. */
  events<Name extends keyof Types['events'] & string>(
    { events }: { readonly events: readonly LogJson[] },
    name: Name,
  ): Types['events'][Name][] {
    const wanted = findEvent(this.abi, name);
    return events.flatMap(({ address, topics, data }) => {
      if (address !== this.address) return [];
      const event = decodeEmission(this.abi, { topics, data: fromHex(data) });
      return event?.spec === wanted ? [event.fields as Types['events'][Name]] : [];
    });
  }

  /** A session key's permission to send one message, moving up to `limit` with it. */
  permission(
    name: keyof Messages<Types> & string,
    limit = 0n,
  ): { target: Address; selector: Hex; limit: bigint } {
    const { selector } = findMessage(this.abi, name);
    return { target: this.address, selector, limit: checkUnsigned(limit, ['limit'], 128) };
  }

  #call(message: Message, args: unknown[]): Call & { data: Uint8Array } {
    const { value = 0n } = this.#options;
    if (value > 0n && !message.payable) {
      throw new InputError(`${this.abi.contractName}.${message.name} is not payable`, {
        path: ['value'],
        hint: 'Send it without a value.',
      });
    }
    return { to: this.address, value, data: encodeArguments(this.abi, message, args) };
  }

  async #query(message: Message, args: unknown[]): Promise<Value> {
    const { to, value, data: input } = this.#call(message, args);
    const origin = checkAddress(this.#options.from ?? to, ['from']);
    const { chain, catalog } = this.#connection;
    const raw = await explainedDryRun(await chain.state(), { origin, to, value, input }, catalog);
    const label = `${this.abi.contractName}.${message.name}`;
    const outcome = decodeOutcome(this.abi, message, raw);
    if (outcome.status !== 'returned') throw new ContractError(label, outcome, raw.trap);
    if (outcome.value !== undefined) return outcome.value;
    const type = describeType(message.returns);
    throw new InputError(`${label} returned ${outcome.data}, which is not a valid ${type}`, {
      hint: 'Check that the artifact is that of the contract at this address.',
    });
  }
}
