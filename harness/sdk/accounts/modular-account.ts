// The inputs and outputs of `modular_account`, for a wallet that does not load its metadata.

import { Bytes, Option, Struct, u8, Vector, type Codec } from 'scale-ts';
import type { Address } from '../../base/address';
import { concat, toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { address, decodeWith, messageInput, selectorOf, u64 } from '../../protocol/codecs';
import { as, credential, type Credential } from './credential';
import { grants, leftOf, needsPolicy, policy, shortSession } from './session';
import type { Session, SessionGrant } from './session';

export type { Credential } from './credential';
export type { Permission, Session, SessionGrant } from './session';

export interface Guardians {
  readonly members: readonly Address[];
  readonly threshold: number;
  /** In milliseconds. */
  readonly delay: bigint;
}

export interface Owners {
  readonly members: readonly Credential[];
  readonly threshold: number;
}

/** New owners that some guardians back. */
export interface Recovery {
  readonly owners: Owners;
  readonly approvals: readonly Address[];
  /** When it can be finished. Set while it has enough approvals. */
  readonly readyAt?: bigint | undefined;
}

export interface ModularAccountSettings {
  readonly entryPoint: Address;
  readonly owners: readonly Credential[];
  /** By default 1. */
  readonly threshold?: number | undefined;
  readonly guardians?: Guardians | undefined;
  readonly sessions?: readonly Session[] | undefined;
}

const credentials = as<readonly Credential[]>(Vector(credential));
const sessions = as<readonly Session[]>(Vector(shortSession));
const policies = as<readonly Session[]>(Vector(policy));
const guardians = as<Guardians | undefined>(
  Option(Struct({ members: Vector(address), threshold: u8, delay: u64 })),
);
const owners = as<Owners>(Struct({ members: credentials, threshold: u8 }));
const recoveries = as<readonly Recovery[]>(
  Vector(Struct({ owners, approvals: Vector(address), readyAt: Option(u64) })),
);

const input = (label: string, ...args: Uint8Array[]): Uint8Array =>
  messageInput(selectorOf(label), ...args);

/**
 * The constructor's input, from which the account's address follows: see `counterfactualAccount`.
 *
 *     const input = encodeModularAccount({ entryPoint, owners: [devKey('bob')] });
 */
export function encodeModularAccount(settings: ModularAccountSettings): Uint8Array {
  const given = settings.sessions ?? [];
  const isShort = !given.some(needsPolicy);
  return input(
    isShort ? 'new' : 'with_policies',
    address.enc(settings.entryPoint),
    owners.enc({ members: settings.owners, threshold: settings.threshold ?? 1 }),
    guardians.enc(settings.guardians),
    (isShort ? sessions : policies).enc(given),
  );
}

/**
 * The input of each message. The account sends these to itself, as calls of an operation; but a
 * guardian sends `approveRecovery` and `withdrawApproval`, and anyone `finishRecovery`.
 */
export const modularMessages = {
  addOwner: (owner: Credential): Uint8Array => input('add_owner', credential.enc(owner)),
  removeOwner: (owner: Credential): Uint8Array => input('remove_owner', credential.enc(owner)),
  setThreshold: (threshold: number): Uint8Array => input('set_threshold', u8.enc(threshold)),
  addSession: (added: Session): Uint8Array =>
    needsPolicy(added)
      ? input('add_session_policy', policy.enc(added))
      : input('add_session', shortSession.enc(added)),
  removeSession: (key: Credential): Uint8Array => input('remove_session', credential.enc(key)),
  setGuardians: (chosen?: Guardians): Uint8Array => input('set_guardians', guardians.enc(chosen)),
  cancelRecovery: (): Uint8Array => input('cancel_recovery'),
  approveRecovery: (next: Owners): Uint8Array => input('approve_recovery', owners.enc(next)),
  withdrawApproval: (): Uint8Array => input('withdraw_approval'),
  finishRecovery: (): Uint8Array => input('finish_recovery'),
};

/** One of `modularMessages` with its arguments, or `upgrade`. */
export type ModularMessage =
  | { readonly name: 'addOwner' | 'removeOwner' | 'removeSession'; readonly key: Credential }
  | { readonly name: 'setThreshold'; readonly threshold: number }
  | { readonly name: 'addSession'; readonly session: Session }
  | { readonly name: 'setGuardians'; readonly guardians: Guardians | undefined }
  | { readonly name: 'approveRecovery'; readonly owners: Owners }
  | { readonly name: 'cancelRecovery' | 'withdrawApproval' | 'finishRecovery' }
  | { readonly name: 'upgrade'; readonly codeHash: Uint8Array };

const DECODERS: [label: string, name: ModularMessage['name'], args: Record<string, unknown>][] = [
  ['add_owner', 'addOwner', { key: credential }],
  ['remove_owner', 'removeOwner', { key: credential }],
  ['set_threshold', 'setThreshold', { threshold: u8 }],
  ['add_session', 'addSession', { session: shortSession }],
  ['add_session_policy', 'addSession', { session: policy }],
  ['remove_session', 'removeSession', { key: credential }],
  ['set_guardians', 'setGuardians', { guardians }],
  ['cancel_recovery', 'cancelRecovery', {}],
  ['approve_recovery', 'approveRecovery', { owners }],
  ['withdraw_approval', 'withdrawApproval', {}],
  ['finish_recovery', 'finishRecovery', {}],
  ['upgrade', 'upgrade', { codeHash: Bytes(32) }],
];

/**
 * What an input would change of an account, for a wallet to show before it is signed.
 * `undefined` for any other input.
 *
 *     const message = decodeModularMessage(call.data);
 */
export function decodeModularMessage(data: Uint8Array): ModularMessage | undefined {
  const selector = toHex(data.subarray(0, 4));
  const [, name, args] = DECODERS.find(([label]) => selectorOf(label) === selector) ?? [];
  if (!args) return undefined;
  try {
    const codec = as<object>(Struct(args as Parameters<typeof Struct>[0]));
    // scale-ts reads bytes that are cut off without a word. It then takes this extra one too.
    const decoded = decodeWith(codec, concat(data.subarray(4), Uint8Array.of(0)));
    const isWhole = 4 + codec.enc(decoded).length <= data.length;
    return isWhole ? ({ name, ...decoded } as ModularMessage) : undefined;
  } catch {
    return undefined;
  }
}

export interface ModularAccountState {
  readonly owners: readonly Credential[];
  readonly threshold: number;
  /** Each with what is left of its limits. */
  readonly sessions: readonly Session[];
  readonly guardians: Guardians | undefined;
  readonly recoveries: readonly Recovery[];
}

/** Dry-runs an input on a deployed account, and gives the raw output. */
type Query = (input: Uint8Array) => Promise<Uint8Array>;

async function read<Value>(query: Query, label: string, codec: Codec<Value>): Promise<Value> {
  const output = await query(input(label));
  // The first byte is ink!'s own `Ok`.
  if (output[0] === 0) return decodeWith(codec, output.subarray(1));
  throw new InputError(`The account has no message "${label}"`, {
    hint: 'Check that it is a modular account, and upgrade it if its code is old.',
  });
}

/**
 * Each session as it was granted, and what it has spent in the present period.
 *
 *     const [{ policy, spent }] = await readSessionGrants(query);
 */
export function readSessionGrants(query: Query): Promise<readonly SessionGrant[]> {
  return read(query, 'session_policies', grants);
}

async function readSessions(query: Query): Promise<readonly Session[]> {
  const short = await read(query, 'sessions', sessions);
  if (short.length === 0) return short;
  // An account of release 0.1.0 has only the short form, and `query` may throw for the other.
  return readSessionGrants(query).then(
    (all) => all.map(leftOf),
    () => short,
  );
}

/**
 * Reads a deployed account. `query` dry-runs an input on it, and gives the raw output.
 *
 *     const { owners, sessions } = await readModularAccount(query);
 */
export async function readModularAccount(query: Query): Promise<ModularAccountState> {
  return {
    owners: await read(query, 'owners', credentials),
    threshold: await read(query, 'threshold', u8),
    sessions: await readSessions(query),
    guardians: await read(query, 'guardians', guardians),
    recoveries: await read(query, 'recoveries', recoveries),
  };
}
