// The interface that Polkadot browser extensions put into a page, as `window.injectedWeb3`.

import { secp256k1 } from '@noble/curves/secp256k1';
import { addressBytes, parseAddress } from '../../base/address';
import { equalBytes, fromHex, fromText } from '../../base/bytes';
import { DevnetError, InputError, messageOf } from '../../base/errors';
import { blake2_256 } from '../../base/hash';
import { KEY_SCHEMES, type KeyScheme } from '../../base/keys';
import { textSigner, type ExtensionKey, type ExtensionSigner } from './extension-key';

interface Injected {
  accounts: { get(): Promise<{ address: string; name?: string; type?: string }[]> };
  signer: ExtensionSigner;
}

type Providers = Record<string, { enable?(application: string): Promise<Injected> }>;

export interface InjectedAccount {
  /** The name under which its extension is injected, such as `polkadot-js`. */
  readonly extension: string;
  /** As the extension spells it, which may be with another chain's prefix. */
  readonly address: string;
  readonly name: string;
  readonly scheme: KeyScheme;
}

const ECDSA_SIZE = 65;
const REVEAL = 'Show this site my public key. This signature allows nothing.';

function providers(): Providers {
  return (globalThis as { injectedWeb3?: Providers }).injectedWeb3 ?? {};
}

/** Extensions give no codes, so a user's refusal looks like any other failure. */
function failed(what: string, hint: string): (cause: unknown) => never {
  return (cause) => {
    throw new DevnetError(`${what}: ${messageOf(cause)}`, { hint, cause });
  };
}

async function enable(extension: string, application: string): Promise<Injected> {
  const provider = providers()[extension];
  if (!provider?.enable) {
    const hint = 'Install or turn on the extension that holds this key, and reload the page.';
    throw new DevnetError(`This browser has no extension ${extension}`, { hint });
  }
  const hint = "Allow this site in the extension's settings, and try again.";
  return provider.enable(application).catch(failed(`${extension} gave no access`, hint));
}

async function accountsOf(extension: string, application: string): Promise<InjectedAccount[]> {
  const all = await (await enable(extension, application)).accounts.get();
  return all.flatMap(({ address, name, type = 'sr25519' }) => {
    const scheme = KEY_SCHEMES.find((it) => it === type);
    return scheme && parseAddress(address)
      ? { extension, address, name: name || address, scheme }
      : [];
  });
}

/**
 * Asks the page's extensions for access, and gives the accounts that the user shares, but for
 * Ethereum's. `application` is the name that their prompts show.
 *
 *     const [first] = await extensionAccounts('My wallet');
 */
export async function extensionAccounts(application: string): Promise<InjectedAccount[]> {
  const names = Object.keys(providers());
  if (names.length === 0) {
    const hint = 'Install one, such as polkadot.js, Talisman or SubWallet, and reload the page.';
    throw new DevnetError('This browser has no Polkadot extension', { hint });
  }
  const answers = await Promise.allSettled(names.map((name) => accountsOf(name, application)));
  const accounts = answers.flatMap((it) => (it.status === 'fulfilled' ? it.value : []));
  if (accounts.length > 0) return accounts;
  const refusal = answers.find((it) => it.status === 'rejected');
  const hint = 'Create an account in the extension, and let this site see it.';
  throw refusal ? refusal.reason : new DevnetError('The extension shares no account', { hint });
}

async function signRaw(
  { extension, address }: InjectedAccount,
  application: string,
  text: string,
): Promise<string> {
  const { signer } = await enable(extension, application);
  const hint = 'Nothing was sent. Try again, and confirm it there.';
  return textSigner(signer, address)(text).catch(failed(`${extension} did not sign`, hint));
}

/**
 * The public key of an extension's account. The address of an ecdsa key is only its hash, so for
 * that the extension is asked for a signature.
 *
 *     const publicKey = await extensionPublicKey(account, 'My wallet');
 */
export async function extensionPublicKey(
  account: InjectedAccount,
  application: string,
): Promise<Uint8Array> {
  const id = addressBytes(account.address);
  if (account.scheme !== 'ecdsa') return id;
  const signature = fromHex(await signRaw(account, application, REVEAL)).subarray(-ECDSA_SIZE);
  const publicKey = secp256k1.Signature.fromBytes(signature.subarray(0, -1), 'compact')
    .addRecoveryBit(signature.at(-1) ?? 0)
    .recoverPublicKey(blake2_256(fromText(`<Bytes>${REVEAL}</Bytes>`)))
    .toBytes(true);
  if (equalBytes(blake2_256(publicKey), id)) return publicKey;
  throw new InputError(
    `${account.extension} signed with another key than that of ${account.address}`,
  );
}

/**
 * An extension's account as an owner that can sign. The extension is asked at each signature.
 *
 *     const owner = extensionKey({ ...account, publicKey }, 'My wallet');
 */
export function extensionKey(
  account: InjectedAccount & { readonly publicKey: Uint8Array },
  application: string,
): ExtensionKey {
  const { scheme, publicKey } = account;
  return { scheme, publicKey, signRaw: (text) => signRaw(account, application, text) };
}
