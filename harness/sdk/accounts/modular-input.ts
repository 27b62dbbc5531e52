// What a wallet says of owners, sessions and guardians, checked and in the contract's terms. A
// misspelt limit must not become no limit.

import {
  checkAddress,
  checkBytes,
  checkKeys,
  checkList,
  checkUnsigned,
} from '../../base/arguments';
import { wrongArgument, type Addressable } from '../../base/arguments';
import { isHex, type Hex } from '../../base/bytes';
import type { Path } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import type { ExtensionKey } from '../signers/extension-key';
import type { Passkey } from '../signers/passkey';
import type { Credential, Guardians, Permission, Session } from './modular-account';

/** A key or a passkey, with or without the means to sign. */
export type Owner = KeyPair | ExtensionKey | Passkey | Credential;

export interface PermissionOptions {
  /** The contract or the recipient. Only plain transfers may leave it out, and go to anyone. */
  readonly target?: Addressable | undefined;
  /** The message, as `contract.permission` gives it. Without one, this permits plain transfers. */
  readonly selector?: Hex | undefined;
  /** The only recipient or spender that the message may name. */
  readonly recipient?: Addressable | undefined;
  readonly limit: bigint;
}

export interface SessionOptions extends Pick<Session, 'validUntil' | 'period' | 'feeLimit'> {
  readonly key: Owner;
  /** By default it is valid at once. */
  readonly validAfter?: bigint | undefined;
  readonly permissions: readonly PermissionOptions[];
  readonly paymasters?: Session['paymasters'];
}

export interface GuardiansOptions extends Omit<Guardians, 'members'> {
  readonly members: readonly Addressable[];
}

const KEY_SIZES: Record<string, number> = { sr25519: 32, ed25519: 32, ecdsa: 33, passkey: 64 };

/**
 * The public part of a key or a passkey, as an account stores it.
 *
 *     const input = modularMessages.addOwner(credentialOf(passkey));
 */
export function credentialOf(owner: Owner, path: Path = ['owner']): Credential {
  const given = Object(owner) as Partial<Passkey & { scheme: string }>;
  const scheme = given.rpIdHash ? 'passkey' : (given.scheme ?? '');
  if (!Object.hasOwn(KEY_SIZES, scheme)) throw wrongArgument(path, 'a key or a passkey', owner);
  const publicKey = checkBytes(given.publicKey, [...path, 'publicKey'], KEY_SIZES[scheme]);
  if (scheme !== 'passkey') return { scheme, publicKey } as Credential;
  return {
    scheme,
    publicKey,
    rpIdHash: checkBytes(given.rpIdHash, [...path, 'rpIdHash'], 32),
    requiresVerification: given.requiresVerification !== false,
    credentialId: checkBytes(given.credentialId, [...path, 'credentialId']),
  };
}

export function credentialsOf(owners: readonly Owner[]): Credential[] {
  const all = checkList(owners, 'keys and passkeys', ['owners']);
  return all.map((owner, index) => credentialOf(owner, ['owners', index]));
}

export function thresholdOf(threshold: number): number {
  return Number(checkUnsigned(threshold, ['threshold'], 8));
}

function permissionOf(options: PermissionOptions, index: number): Permission {
  const path = ['permissions', index];
  checkKeys(options, ['target', 'selector', 'recipient', 'limit'], path);
  const { selector } = options;
  if (selector !== undefined && !(isHex(selector) && selector.length === 10)) {
    throw wrongArgument([...path, 'selector'], '4 bytes of hex', selector);
  }
  const party = (key: 'target' | 'recipient'): string | undefined =>
    options[key] === undefined ? undefined : checkAddress(options[key], [...path, key]);
  const limit = checkUnsigned(options.limit, [...path, 'limit'], 128);
  return { target: party('target'), selector, recipient: party('recipient'), limit };
}

export function sessionOf(options: SessionOptions): Session {
  const times = ['validAfter', 'validUntil', 'period'] as const;
  checkKeys(options, ['key', 'permissions', 'feeLimit', 'paymasters', ...times]);
  const [validAfter = 0n, validUntil, period] = times.map((key) =>
    options[key] === undefined ? undefined : checkUnsigned(options[key], [key], 64),
  );
  const paymasters = options.paymasters && checkList(options.paymasters, 'limits', ['paymasters']);
  return {
    key: credentialOf(options.key, ['key']),
    ...{ validAfter, validUntil, period },
    feeLimit: checkUnsigned(options.feeLimit, ['feeLimit'], 128),
    permissions: checkList(options.permissions, 'permissions', ['permissions']).map(permissionOf),
    paymasters: paymasters?.map((each, index) => ({
      address: checkAddress(each, ['paymasters', index]),
      limit: checkUnsigned(each.limit, ['paymasters', index, 'limit'], 128),
    })),
  };
}

export function guardiansOf(options: GuardiansOptions | undefined): Guardians | undefined {
  if (options === undefined) return undefined;
  checkKeys(options, ['members', 'threshold', 'delay']);
  const members = checkList(options.members, 'addresses', ['members']);
  return {
    members: members.map((member, index) => checkAddress(member, ['members', index])),
    threshold: thresholdOf(options.threshold),
    delay: checkUnsigned(options.delay, ['delay'], 64),
  };
}
