// The inputs and outputs of `modular_account`, for a wallet that does not load its metadata.

import { bool, Bytes, Enum, enhanceCodec, Option, Struct, u8, Vector, type Codec } from 'scale-ts';
import type { Address } from '../../base/address';
import { fromHex, toHex, type Hex } from '../../base/bytes';
import {
  address,
  bytes,
  decodeWith,
  messageInput,
  selectorOf,
  u128,
  u64,
} from '../../protocol/codecs';
import type { Passkey } from '../signers/passkey';

/** An owner or a session key. An sr25519 or ecdsa `KeyPair` has these fields too. */
export type Credential =
  | { readonly scheme: 'sr25519' | 'ecdsa'; readonly publicKey: Uint8Array }
  | ({ readonly scheme: 'passkey' } & Passkey);

export interface Permission {
  /** The contract or the recipient. Only plain transfers may leave it out, and go to anyone. */
  readonly target?: Address | undefined;
  /** The message. Without one, this permits plain transfers. */
  readonly selector?: Hex | undefined;
  /** What such calls may still move in all: their value, plus the tokens of a PSP22 message. */
  readonly limit: bigint;
}

export interface Session {
  readonly key: Credential;
  /** Milliseconds since 1970; both ends are inclusive. */
  readonly validAfter: bigint;
  readonly validUntil?: bigint | undefined;
  /** What its operations' prefunds may still add up to, whoever pays them. */
  readonly feeLimit: bigint;
  readonly permissions: readonly Permission[];
}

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

/** scale-ts knows neither `readonly` nor optional fields. */
function as<Value>(codec: unknown): Codec<Value> {
  return codec as Codec<Value>;
}

const keyOfSize = (size: number): Codec<{ publicKey: Uint8Array }> =>
  Struct({ publicKey: Bytes(size) });

const taggedCredential = Enum({
  sr25519: keyOfSize(32),
  ecdsa: keyOfSize(33),
  passkey: Struct({
    publicKey: Bytes(64),
    rpIdHash: Bytes(32),
    requiresVerification: bool,
    credentialId: bytes,
  }),
});

const credential = enhanceCodec(
  as<{ tag: Credential['scheme']; value: Omit<Credential, 'scheme'> }>(taggedCredential),
  (value: Credential) => ({ tag: value.scheme, value }),
  ({ tag, value }) => ({ scheme: tag, ...value }) as Credential,
);
const credentials = as<readonly Credential[]>(Vector(credential));
const selector = enhanceCodec<Uint8Array, Hex>(Bytes(4), fromHex, toHex);
const session = as<Session>(
  Struct({
    key: credential,
    validAfter: u64,
    validUntil: Option(u64),
    feeLimit: u128,
    permissions: Vector(
      Struct({ target: Option(address), selector: Option(selector), limit: u128 }),
    ),
  }),
);
const sessions = as<readonly Session[]>(Vector(session));
const guardians = as<Guardians | undefined>(
  Option(Struct({ members: Vector(address), threshold: u8, delay: u64 })),
);
const owners = as<Owners>(Struct({ members: credentials, threshold: u8 }));
const recoveries = as<readonly Recovery[]>(
  Vector(Struct({ owners, approvals: Vector(address), readyAt: Option(u64) })),
);

const input = (label: string, ...args: Uint8Array[]): Uint8Array =>
  messageInput(selectorOf(label), ...args);

/** The constructor's input, from which the account's address follows: see `counterfactualAccount`. */
export function encodeModularAccount(settings: ModularAccountSettings): Uint8Array {
  return input(
    'new',
    address.enc(settings.entryPoint),
    owners.enc({ members: settings.owners, threshold: settings.threshold ?? 1 }),
    guardians.enc(settings.guardians),
    sessions.enc(settings.sessions ?? []),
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
  addSession: (added: Session): Uint8Array => input('add_session', session.enc(added)),
  removeSession: (key: Credential): Uint8Array => input('remove_session', credential.enc(key)),
  setGuardians: (chosen?: Guardians): Uint8Array => input('set_guardians', guardians.enc(chosen)),
  cancelRecovery: (): Uint8Array => input('cancel_recovery'),
  approveRecovery: (next: Owners): Uint8Array => input('approve_recovery', owners.enc(next)),
  withdrawApproval: (): Uint8Array => input('withdraw_approval'),
  finishRecovery: (): Uint8Array => input('finish_recovery'),
};

export interface ModularAccountState {
  readonly owners: readonly Credential[];
  readonly threshold: number;
  readonly sessions: readonly Session[];
  readonly guardians: Guardians | undefined;
  readonly recoveries: readonly Recovery[];
}

/** Reads a deployed account. `query` dry-runs an input on it, and gives the raw output. */
export async function readModularAccount(
  query: (input: Uint8Array) => Promise<Uint8Array>,
): Promise<ModularAccountState> {
  // The first byte is ink!'s own `Ok`.
  const read = async <Value>(label: string, codec: Codec<Value>): Promise<Value> =>
    decodeWith(codec, (await query(input(label))).subarray(1));
  return {
    owners: await read('owners', credentials),
    threshold: await read('threshold', u8),
    sessions: await read('sessions', sessions),
    guardians: await read('guardians', guardians),
    recoveries: await read('recoveries', recoveries),
  };
}
