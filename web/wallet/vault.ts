import * as z from 'zod';
import { fromHex, isHex, parseAddress, toHex, type Address } from '../../harness/client';
import type { Credential } from '../../harness/signers';
import { save } from './storage';
import { Store } from './store';

const VERSION = 1;

const address = z.string().refine((text) => parseAddress(text) === text);
const bytes = z.codec(z.string().refine(isHex), z.custom<Uint8Array>(), {
  decode: fromHex,
  encode: toHex,
});

const sized = (size: number): typeof bytes => bytes.refine((value) => value.length === size);

const credential: z.ZodType<Credential> = z.discriminatedUnion('scheme', [
  z.object({ scheme: z.literal('sr25519'), publicKey: sized(32) }),
  z.object({ scheme: z.literal('ed25519'), publicKey: sized(32) }),
  z.object({ scheme: z.literal('ecdsa'), publicKey: sized(33) }),
  z.object({
    scheme: z.literal('passkey'),
    publicKey: sized(64),
    rpIdHash: sized(32),
    requiresVerification: z.boolean(),
    credentialId: bytes,
  }),
]);

const ownership = z.object({ owners: z.array(credential), threshold: z.number() });

const account = z.object({
  address,
  name: z.string(),
  /** What it is deployed with. Unknown for an account that was joined later. */
  founders: ownership.optional(),
  /** The owners that are to join its first passkey, and the threshold for them all. */
  joining: ownership.optional(),
  /** This browser may have passkeys for it that are neither in `labels` nor in `held`. */
  hasUnnotedKeys: z.boolean().optional(),
});

/** A key whose secret is in a browser extension. */
const extensionKey = z.object({
  extension: z.string(),
  /** As the extension spells it. */
  address: z.string(),
  name: z.string(),
  scheme: z.enum(['sr25519', 'ed25519', 'ecdsa']),
  publicKey: bytes,
});

const contents = z.object({
  version: z.literal(VERSION),
  accounts: z.array(account),
  current: address.optional(),
  /** The names of keys, by public key, and of accounts that were signed out of, by address. */
  labels: z.record(z.string(), z.string()),
  /** By account, the public keys that this browser has added to it or signed in with. */
  held: z.record(z.string(), z.array(z.string())).optional(),
  /** The secret of each session key. A production wallet would encrypt these. */
  sessionSeeds: z.array(bytes),
  contracts: z.array(z.object({ address, name: z.string(), metadata: z.unknown() })),
  extensionKeys: z.array(extensionKey).default([]),
});

export type Saved = z.output<typeof contents>;
export type SavedAccount = z.output<typeof account>;
export type SavedContract = Saved['contracts'][number];
export type SavedExtensionKey = z.output<typeof extensionKey>;

/** The first release, which wrote no `extensionKeys`, kept no note of a passkey without a name. */
function read(text: string): Saved {
  const json: unknown = JSON.parse(text);
  const saved = contents.parse(json);
  if ('extensionKeys' in (json as object)) return saved;
  return { ...saved, accounts: saved.accounts.map((it) => ({ ...it, hasUnnotedKeys: true })) };
}

const EMPTY: Saved = {
  version: VERSION,
  accounts: [],
  labels: {},
  sessionSeeds: [],
  contracts: [],
  extensionKeys: [],
};

/** What this browser remembers. None of it is needed to get back into an account. */
export class Vault extends Store<Saved> {
  constructor(
    private readonly storage: Pick<Storage, 'getItem' | 'setItem'>,
    private readonly key: string,
  ) {
    super(EMPTY);
    this.reload();
  }

  /** What cannot be read is set aside, not overwritten. A tab stays with the account that it shows. */
  reload(): void {
    const text = this.storage.getItem(this.key);
    try {
      const saved = text === null ? EMPTY : read(text);
      const own = saved.accounts.find((it) => it.address === this.get().current);
      this.set(own ? { ...saved, current: own.address } : saved);
    } catch {
      this.storage.setItem(`${this.key} unreadable`, text ?? '');
      this.set(EMPTY);
    }
  }

  /** Saves an account, and makes it the current one. */
  open(opened: SavedAccount): void {
    this.#change(({ accounts }) => ({
      accounts: [...without(accounts, opened.address), opened],
      current: opened.address,
    }));
  }

  select(current: Address): void {
    this.#change(() => ({ current }));
  }

  /** Only its name is kept, for when it is opened again. */
  forget({ address: forgotten, name }: SavedAccount): void {
    this.#change((saved) => {
      const accounts = without(saved.accounts, forgotten);
      const labels = { ...saved.labels, [forgotten]: name };
      const current = saved.current === forgotten ? accounts.at(-1)?.address : saved.current;
      return { accounts, labels, current };
    });
  }

  label({ publicKey }: Pick<Credential, 'publicKey'>, label: string): void {
    this.#change(({ labels }) => ({ labels: { ...labels, [toHex(publicKey)]: label } }));
  }

  /** Notes that this browser's user can sign with these keys, which own the account or may come to. */
  hold(account: Address, ...keys: Pick<Credential, 'publicKey'>[]): void {
    const added = keys.map(({ publicKey }) => toHex(publicKey));
    this.#change(({ held }) => ({
      held: { ...held, [account]: [...new Set([...(held?.[account] ?? []), ...added])] },
    }));
  }

  addSessionSeed(seed: Uint8Array): void {
    this.#change(({ sessionSeeds }) => ({ sessionSeeds: [...sessionSeeds, seed] }));
  }

  addContract(added: SavedContract): void {
    this.#change(({ contracts }) => ({ contracts: [...without(contracts, added.address), added] }));
  }

  removeContract(removed: Address): void {
    this.#change(({ contracts }) => ({ contracts: without(contracts, removed) }));
  }

  addExtensionKey(key: SavedExtensionKey): void {
    this.#change(({ extensionKeys }) => ({
      extensionKeys: [...without(extensionKeys, key.address), key],
    }));
  }

  #change(change: (saved: Saved) => Partial<Saved>): void {
    const next = { ...this.get(), ...change(this.get()) };
    save(this.storage, this.key, JSON.stringify(contents.encode(next)));
    this.set(next);
  }
}

function without<Item extends { address: Address }>(items: Item[], gone: Address): Item[] {
  return items.filter((item) => item.address !== gone);
}

/** A credential as text, for a link. */
export function credentialToText(value: Credential): string {
  return JSON.stringify(credential.encode(value));
}

export function credentialFromText(text: string): Credential | undefined {
  try {
    return credential.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
