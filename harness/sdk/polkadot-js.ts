// Takes polkadot.js's objects by their shape, so it loads none of polkadot.js and runs in browsers.

import { addressBytes, toAddress, type Address } from '../base/address';
import { InputError } from '../base/errors';
import { KEY_SCHEMES, type KeyPair, type KeyScheme } from '../base/keys';
import { describeInput } from '../base/text';
import { textSigner, type ExtensionSigner } from './signers/extension-key';

/** What `contract.tx.transfer(…)` and `api.tx.balances.transferKeepAlive(…)` give. */
export interface Extrinsic {
  readonly method: {
    readonly section: string;
    readonly method: string;
    readonly args: readonly { toString(): string; toU8a(isBare?: boolean): Uint8Array }[];
  };
}

const TRANSFERS = ['balances.transferKeepAlive', 'balances.transferAllowDeath'];

/**
 * A `ContractPromise` message or a balance transfer, as one of an operation's calls. Its weight and
 * deposit limits are left out, since the bundler estimates the operation's own.
 * @example await account.send({ calls: [callOf(token.tx['psp22::transfer']({}, dave, 40, []))] });
 */
export function callOf(extrinsic: Extrinsic): { to: Address; value: bigint; data?: Uint8Array } {
  const { section, method, args } = (extrinsic as Partial<Extrinsic> | undefined)?.method ?? {};
  const name = `${section}.${method}`;
  const [dest, value, , , data] = args ?? [];
  if (!dest || !value || (name !== 'contracts.call' && !TRANSFERS.includes(name))) {
    const found = section === undefined ? describeInput(extrinsic) : name;
    throw new InputError(`Expected a contract's message or a balance transfer, found ${found}`, {
      hint: 'Give what contract.tx.<message>(options, …) returns, without signing or awaiting it.',
    });
  }
  const call = { to: toAddress(addressBytes(dest.toString())), value: BigInt(value.toString()) };
  return data ? { ...call, data: Uint8Array.from(data.toU8a(true)) } : call;
}

/** A pair of a `Keyring`. */
export interface KeyringPair {
  readonly type: string;
  readonly address: string;
  readonly publicKey: Uint8Array;
  readonly isLocked: boolean;
  sign(message: Uint8Array): Uint8Array;
}

/** An account that a browser extension lists. */
export interface ExtensionAccount {
  readonly address: string;
  /** By default sr25519. */
  readonly type?: string | undefined;
  /** Needed for ecdsa, whose address is only a hash of it. */
  readonly publicKey?: Uint8Array | undefined;
}

export type { ExtensionSigner };

export interface ExtensionOwner extends Pick<KeyPair, 'scheme' | 'publicKey'> {
  signRaw(text: string): Promise<string>;
}

function schemeOf(type: unknown): KeyScheme {
  const scheme = KEY_SCHEMES.find((each) => each === type);
  if (scheme) return scheme;
  throw new InputError(`Expected a key of ${KEY_SCHEMES.join(', ')}, found ${describeInput(type)}`);
}

function pairOwner(pair: KeyringPair): KeyPair {
  if (typeof pair?.sign !== 'function') {
    throw new InputError(`Expected a keyring pair, found ${describeInput(pair)}`, {
      hint: "An extension's account needs the extension's signer as well: ownerOf(account, signer).",
    });
  }
  if (pair.isLocked)
    throw new InputError(`The pair of ${pair.address} is locked`, { hint: 'Unlock it first.' });
  return {
    scheme: schemeOf(pair.type),
    publicKey: Uint8Array.from(pair.publicKey),
    address: toAddress(addressBytes(pair.address)),
    sign: (message) => Uint8Array.from(pair.sign(message)),
  };
}

function extensionOwner(account: ExtensionAccount, signer: ExtensionSigner): ExtensionOwner {
  const { address, type = 'sr25519' } = account;
  const scheme = schemeOf(type);
  const signRaw = textSigner(signer, address);
  const publicKey = account.publicKey ?? (scheme === 'ecdsa' ? undefined : addressBytes(address));
  if (!publicKey) {
    throw new InputError(`The ecdsa account ${address} needs its publicKey`, {
      hint: 'An extension tells only the address, which for ecdsa is a hash. Use an sr25519 or ed25519 account.',
    });
  }
  return { scheme, publicKey, signRaw };
}

/**
 * A keyring pair, or a browser extension's account with its signer, as the owner of a smart account.
 * @example await client.simpleAccount({ owner: ownerOf(keyring.addFromUri('//Bob')) });
 */
export function ownerOf(pair: KeyringPair): KeyPair;
export function ownerOf(account: ExtensionAccount, signer: ExtensionSigner): ExtensionOwner;
export function ownerOf(
  key: KeyringPair | ExtensionAccount,
  signer?: ExtensionSigner,
): KeyPair | ExtensionOwner {
  return signer ? extensionOwner(key, signer) : pairOwner(key as KeyringPair);
}
