// A modular account's sessions. The contract takes each in a short form, which accounts of every
// release read, or as a policy, which adds a period, recipients and paymasters.

import { Bytes, enhanceCodec, Option, Struct, Vector } from 'scale-ts';
import type { Address } from '../../base/address';
import { fromHex, toHex, type Hex } from '../../base/bytes';
import { address, u128, u64 } from '../../protocol/codecs';
import { as, credential, type Credential } from './credential';

export interface Permission {
  /** The contract or the recipient. Only plain transfers may leave it out, and go to anyone. */
  readonly target?: Address | undefined;
  /** The message. Without one, this permits plain transfers. */
  readonly selector?: Hex | undefined;
  /** The only recipient or spender that the message may name. */
  readonly recipient?: Address | undefined;
  /** What such calls may move: their value, plus the amount of a PSP22 message or a withdrawal. */
  readonly limit: bigint;
}

export interface PaymasterLimit {
  readonly address: Address;
  /** What it may take from the account, in the asset that it is paid in. */
  readonly limit: bigint;
}

export interface Session {
  readonly key: Credential;
  /** Milliseconds since 1970; both ends are inclusive. */
  readonly validAfter: bigint;
  readonly validUntil?: bigint | undefined;
  /** Every limit renews after this many milliseconds, counted from `validAfter`. */
  readonly period?: bigint | undefined;
  /** What its operations' prefunds may add up to, whoever pays them. */
  readonly feeLimit: bigint;
  readonly permissions: readonly Permission[];
  /** Those that may charge the account. It may use any other that charges nothing. */
  readonly paymasters?: readonly PaymasterLimit[] | undefined;
}

/** A session as it was granted, and what it has spent of each limit. */
export interface SessionGrant {
  readonly policy: Session;
  /** When the present period began. */
  readonly since: bigint;
  readonly spent: {
    readonly fees: bigint;
    readonly permissions: readonly bigint[];
    readonly paymasters: readonly bigint[];
  };
}

const selector = enhanceCodec<Uint8Array, Hex>(Bytes(4), fromHex, toHex);
const call = { target: Option(address), selector: Option(selector) };
const window = { key: credential, validAfter: u64, validUntil: Option(u64) };

export const shortSession = as<Session>(
  Struct({ ...window, feeLimit: u128, permissions: Vector(Struct({ ...call, limit: u128 })) }),
);

export const policy = enhanceCodec(
  as<Session>(
    Struct({
      ...window,
      period: Option(u64),
      feeLimit: u128,
      permissions: Vector(Struct({ ...call, recipient: Option(address), limit: u128 })),
      paymasters: Vector(Struct({ address, limit: u128 })),
    }),
  ),
  (session: Session) => ({ ...session, paymasters: session.paymasters ?? [] }),
  (session): Session =>
    session.paymasters?.length ? session : { ...session, paymasters: undefined },
);

export const grants = as<readonly SessionGrant[]>(
  Vector(
    Struct({
      policy,
      since: u64,
      spent: Struct({ fees: u128, permissions: Vector(u128), paymasters: Vector(u128) }),
    }),
  ),
);

export function needsPolicy({ period, paymasters = [], permissions }: Session): boolean {
  const hasRecipient = permissions.some(({ recipient }) => recipient !== undefined);
  return period !== undefined || paymasters.length > 0 || hasRecipient;
}

export function unspent(session: Session): SessionGrant {
  const none = (limits: readonly unknown[] = []): bigint[] => limits.map(() => 0n);
  const { permissions, paymasters, validAfter: since } = session;
  const spent = { fees: 0n, permissions: none(permissions), paymasters: none(paymasters) };
  return { policy: session, since, spent };
}

/** The session, with what is left in place of each limit. */
export function leftOf({ policy: granted, spent }: SessionGrant): Session {
  const less = <Limited extends { limit: bigint }>(
    all: readonly Limited[],
    used: readonly bigint[],
  ): Limited[] => all.map((each, index) => ({ ...each, limit: each.limit - (used[index] ?? 0n) }));
  return {
    ...granted,
    feeLimit: granted.feeLimit - spent.fees,
    permissions: less(granted.permissions, spent.permissions),
    paymasters: granted.paymasters && less(granted.paymasters, spent.paymasters),
  };
}
