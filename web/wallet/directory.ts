import {
  DEV_NAMES,
  devKey,
  EnvironmentError,
  InputError,
  parseAbi,
  parseAddress,
  printable,
  selectorOf,
  toHex,
  type Abi,
  type Address,
  type AddressBook,
} from '../../harness/client';
import type { Credential } from '../../harness/signers';
import type { ConsoleSetup } from '../../harness/serve/console/protocol';
import { type Asset } from './amounts';
import { devNameOf, extensionKeyOf, fingerprintOf } from './keys';
import type { Saved } from './vault';
import { shorten } from './words';

export interface Entry {
  name: string;
  address: Address;
  abi?: Abi | undefined;
}

/** A directory is made anew with each change to the vault, and parsing is most of that. */
const abis = new WeakMap<object, Abi>();

function abiOf(metadata: unknown): Abi | undefined {
  if (typeof metadata !== 'object' || metadata === null) return undefined;
  try {
    const abi = abis.get(metadata) ?? parseAbi(metadata);
    abis.set(metadata, abi);
    return abi;
  } catch {
    // Saved metadata may have been damaged since. The contract can be added again.
    return undefined;
  }
}

const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

function numbered(name: string, isTaken: (wanted: string) => boolean): string {
  const stem = printable(name);
  let unique = stem;
  for (let number = 2; isTaken(unique); number++) unique = `${stem} ${number}`;
  return unique;
}

export function isToken({ abi }: Pick<Entry, 'abi'>): boolean {
  const has = (label: string): boolean =>
    abi?.messages.some(({ selector }) => selector === selectorOf(label)) ?? false;
  return has('PSP22::balance_of') && has('PSP22::transfer');
}

/** What the wallet knows of addresses: their names, their ABIs, and which are tokens. */
export class Directory implements AddressBook {
  /** No two have the same name or address. */
  readonly entries: Entry[] = [];
  readonly assets: Asset[];
  readonly accountAbi: Abi;

  constructor(
    readonly setup: ConsoleSetup,
    private readonly saved: Saved,
    /** The chain's own currency. */
    readonly native: Asset,
  ) {
    const { named, metadata, factory, token } = setup;
    const accountAbi = abiOf(metadata[factory.accountCodeHash]);
    if (!accountAbi) throw new EnvironmentError("The devnet did not send the account's metadata");
    this.accountAbi = accountAbi;
    // The first to take a name keeps it, so no upload can pass for the EntryPoint or for alice.
    for (const name of DEV_NAMES) this.#add({ name, address: devKey(name).address });
    for (const { name, address, codeHash } of named) {
      this.#add({ name: this.#unused(name), address, abi: abiOf(codeHash && metadata[codeHash]) });
    }
    for (const { name, address } of saved.accounts) {
      this.#add({ name: this.#unused(name), address, abi: this.accountAbi });
    }
    for (const { name, address, metadata } of saved.contracts) {
      this.#add({ name: this.#unmistakable(name), address, abi: abiOf(metadata) });
    }
    const others = this.entries.filter((it) => isToken(it) && it.address !== token.address);
    this.assets = [
      native,
      { symbol: token.symbol, decimals: token.decimals, token: token.address },
      ...others.map(({ name, address }) => ({ symbol: name, decimals: 0, token: address })),
    ];
  }

  /** Case counts only between names that differ in nothing else. */
  resolve(name: string): Address | undefined {
    const alike = this.entries.filter((entry) => isSameName(entry.name, name));
    return alike.find((entry) => alike.length === 1 || entry.name === name)?.address;
  }

  names(): string[] {
    return this.entries.map(({ name }) => name);
  }

  at(address: Address): Entry | undefined {
    return this.entries.find((entry) => entry.address === address);
  }

  /** Its name, or else the ends of the address. */
  nameOf(address: Address): string {
    return this.at(address)?.name ?? shorten(address);
  }

  /** The token at an address, or without one the chain's own currency. */
  assetAt(address: Address | undefined): Asset | undefined {
    return this.assets.find(({ token }) => token === address);
  }

  labelOf(credential: Credential): string {
    const label =
      this.saved.labels[toHex(credential.publicKey)] ??
      devNameOf(credential) ??
      extensionKeyOf(credential, this.saved)?.name;
    const name = this.nameOf(fingerprintOf(credential));
    return printable(label ?? (credential.scheme === 'passkey' ? `Passkey ${name}` : name));
  }

  /** Reads what was typed in a field. An address comes first, so no name can stand in for one. */
  parse(text: string, field: string): Address {
    const address = parseAddress(text.trim()) ?? this.resolve(text.trim());
    if (address) return address;
    throw new InputError(text.trim() ? 'That is no address or known name' : 'Enter an address', {
      path: [field],
      hint: 'Paste an SS58 address, or type a name such as dave.',
    });
  }

  #add({ name, address, abi }: Entry): void {
    const known = this.at(address);
    if (known) known.abi ??= abi;
    else
      this.entries.push({
        name: parseAddress(name) ? shorten(address) : printable(name),
        address,
        abi,
      });
  }

  /** The name, with a number if another has exactly that one. */
  #unused(name: string): string {
    return numbered(name, (wanted) => this.names().includes(wanted));
  }

  /** The name, with a number if it could pass for another name or for a currency. */
  #unmistakable(name: string): string {
    const taken = [this.native.symbol, this.setup.token.symbol, ...this.names()];
    return numbered(name, (wanted) => taken.some((it) => isSameName(it, wanted)));
  }
}
