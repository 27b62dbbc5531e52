import { parseAddress, type Address } from '../base/address';
import type { Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { DEV_NAMES, devKey, type KeyPair, type KeyScheme } from '../base/keys';
import { describeInput, suggest } from '../base/text';
import type { Artifact } from '../contract/artifact';
import { CodeRegistry } from '../contract/code-registry';
import type { AddressBook } from '../scale/types';
import type { Section, Factory, Paymaster, Account } from './roles';

/** What a name stands for. Accounts, paymasters, factories and aggregators are contracts too. */
export interface Named {
  readonly name: string;
  readonly address: Address;
  readonly key?: (scheme?: KeyScheme) => KeyPair;
  readonly artifact?: Artifact;
  readonly account?: Account;
  readonly paymaster?: Paymaster;
  readonly factory?: Factory;
  /** How it was declared, from which a saved devnet makes its signer again. */
  readonly declaration?: { readonly section: Section; readonly input: unknown } | undefined;
  /** The devnet made it up, and a declaration may take its name. */
  readonly isImplicit?: boolean | undefined;
  /** In a scenario's preflight: an earlier step will put this artifact here, whatever is there now. */
  readonly isPlanned?: boolean;
  /** The chain that it is on, if that is another than the one that was asked. */
  readonly chain?: string;
}

/** The names of a network's other chains. */
export interface OtherNames {
  find(name: string): Named | undefined;
  at(address: Address): Named | undefined;
}

type Role = 'key' | 'artifact' | 'account' | 'paymaster' | 'factory';

type InRole<Wanted extends Role> = Named & Required<Pick<Named, Wanted>>;

const ROLES: Record<Role, string> = {
  key: 'key',
  artifact: 'contract',
  account: 'smart account',
  paymaster: 'paymaster',
  factory: 'factory',
};
const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_-]{0,38}$/u;

function adviceFor(role: Role, { account, key, name }: Named): string | undefined {
  if (role === 'key' && account) return 'A smart account acts through an "op".';
  if (role !== 'account' || !key) return undefined;
  return `A key acts through a "call". For an "op", declare an account with "owner: ${name}".`;
}

/** Deriving a key takes milliseconds, so each waits until it is used. */
function developmentKey(name: string): Named {
  return {
    name,
    key: (scheme) => devKey(name, scheme),
    get address() {
      return devKey(name).address;
    },
  };
}

/** Puts a name among those of its address. One that was given again keeps its place. */
function addByAddress(groups: Map<Address, Named[]>, named: Named): void {
  const group = groups.get(named.address) ?? [];
  const place = group.findIndex(({ name }) => name === named.name);
  const all = place < 0 ? [...group, named] : group.with(place, named);
  groups.set(
    named.address,
    all.sort((a, b) => Number(!!a.isImplicit) - Number(!!b.isImplicit)),
  );
}

/** The names of a devnet's keys and contracts, and the artifacts of its code. */
export class Names implements AddressBook {
  #named = new Map<string, Named>(DEV_NAMES.map((name) => [name, developmentKey(name)]));
  #byAddress: Map<Address, Named[]> | undefined;
  /** Contracts that could not be deployed. */
  #recalled: Named[] = [];
  #code = new CodeRegistry();
  /** Is asked for a name or an address that this chain lacks. */
  others: OtherNames | undefined;

  get code(): CodeRegistry {
    return this.#code;
  }

  resolve(name: string): Address | undefined {
    return this.#byName(name)?.address;
  }

  names(): Iterable<string> {
    return this.#named.keys();
  }

  /** What is named on this chain. */
  own(): Named[] {
    return [...this.#named.values()];
  }

  #byName(name: string): Named | undefined {
    return this.#named.get(name) ?? this.others?.find(name);
  }

  find(name: string): Named | undefined {
    const address = this.#named.has(name) ? undefined : parseAddress(name);
    return address ? this.at(address) : this.#byName(name);
  }

  /** Every name of an address, in the order in which they were given. Made-up ones come last. */
  allAt(address: Address): readonly Named[] {
    if (!this.#byAddress) {
      this.#byAddress = new Map();
      for (const named of this.#named.values()) addByAddress(this.#byAddress, named);
    }
    const own =
      this.#byAddress.get(address) ?? this.#recalled.filter((it) => it.address === address);
    const other = own.length === 0 && this.others?.at(address);
    return other ? [other] : own;
  }

  /** What is at an address, under its first name: a second one renames nothing. */
  at(address: Address): Named | undefined {
    return this.allAt(address)[0];
  }

  /**
   * The artifacts that may describe a contract, best first: those of these code hashes, and then
   * those that were declared for its address, the latest first.
   */
  *artifactsFor(address: Address, codeHashes: readonly Hex[]): Generator<Artifact, undefined> {
    const declared = this.allAt(address).flatMap(({ artifact }) => artifact ?? []);
    for (const hash of codeHashes) {
      const artifact = declared.find(({ codeHash }) => codeHash === hash) ?? this.#code.find(hash);
      if (artifact) yield artifact;
    }
    yield* declared.reverse();
  }

  /** The artifact that best describes a contract. There is no code hash for a contract that is not deployed yet. */
  artifactFor(address: Address, codeHash: Hex | undefined): Artifact | undefined {
    return this.artifactsFor(address, codeHash ? [codeHash] : []).next().value;
  }

  /** The name of an address, or else the address. */
  nameOf(address: Address): string {
    return this.at(address)?.name ?? address;
  }

  /** Puts names in place of the addresses in a text. */
  inText(text: string): string {
    return text.replace(/\b5[1-9A-HJ-NP-Za-km-z]{47}\b/g, (address) => this.nameOf(address));
  }

  /** The address for a name, SS58 in any prefix, or hex. */
  address(name: string): Address {
    const address = this.resolve(name) ?? parseAddress(name);
    if (address) return address;
    throw new InputError(`Unknown name ${describeInput(name)}`, {
      hint:
        name.length < 40
          ? name.includes('@')
            ? 'After the @ comes the chain that the account is from, as in wallet@a.'
            : suggest(name, this.names())
          : 'An address is SS58 with a valid checksum, or 32 bytes of hex.',
    });
  }

  /** What has this name, or another name of its address, if it has this role. */
  findAs<Wanted extends Role>(role: Wanted, name: string): InRole<Wanted> | undefined {
    const hasRole = (named: Named): named is InRole<Wanted> => role in named;
    const named = this.find(name);
    // A key signs on any chain.
    if (named?.chain !== undefined && role !== 'key' && role in named) {
      throw new InputError(`${describeInput(name)} is on the chain ${named.chain}`, {
        hint: `A step that uses it needs "chain: ${named.chain}". An account or contract on another chain reaches it only by XCM.`,
      });
    }
    return named && (hasRole(named) ? named : this.allAt(named.address).find(hasRole));
  }

  /** What has this name, which must have this role. */
  get<Wanted extends Role>(role: Wanted, name: string): InRole<Wanted> {
    const found = this.findAs(role, name);
    if (found) return found;
    const named = this.find(name);
    const able = [...this.#named.values()].flatMap((other) => (role in other ? other.name : []));
    const nearest = suggest(name, able);
    if (!named) {
      // "Unknown key" alone would read as a key of the file.
      const where = role === 'key' ? ' where a signer is expected' : '';
      throw new InputError(`Unknown ${ROLES[role]} ${describeInput(name)}${where}`, {
        hint: nearest,
      });
    }
    throw new InputError(`${describeInput(name)} is not a ${ROLES[role]}`, {
      hint: adviceFor(role, named) ?? nearest,
    });
  }

  /** The key of this name, or its namesake in another scheme. */
  key(name: string, scheme?: KeyScheme): KeyPair {
    return this.get('key', name).key(scheme);
  }

  /** Refuses a name that is malformed or taken. */
  checkFree(name: string): void {
    if (!NAME.test(name)) {
      throw new InputError(`${describeInput(name)} cannot be a name`, {
        hint: 'Use up to 39 letters, digits, _ and -, starting with a letter.',
      });
    }
    if (this.#named.has(name) && !this.#named.get(name)?.isImplicit) {
      throw new InputError(`The name ${describeInput(name)} is taken`, { hint: 'Choose another.' });
    }
  }

  add(named: Named): void {
    const previous = this.#named.get(named.name);
    this.#named.set(named.name, named);
    if (this.#byAddress && previous && previous.address !== named.address)
      this.#byAddress = undefined;
    if (this.#byAddress) addByAddress(this.#byAddress, named);
    if (named.artifact) this.#code.add(named.artifact);
  }

  /** Lets traces name a contract that failed to deploy, and leaves its name free. */
  recall(named: Named): void {
    this.#recalled.push(named);
    if (named.artifact) this.#code.add(named.artifact);
  }

  /** The names as they are now, whatever is added to these later. */
  copy(): Names {
    const copy = new Names();
    copy.#named = new Map(this.#named);
    copy.#code = this.#code.copy();
    copy.others = this.others;
    return copy;
  }

  /** Returns the function that brings back the names as they are now. */
  save(): () => void {
    const [saved, artifacts] = [new Map(this.#named), this.#code.copy()];
    return () => {
      this.#named = new Map(saved);
      this.#byAddress = undefined;
      this.#recalled = [];
      this.#code = artifacts.copy();
    };
  }
}
