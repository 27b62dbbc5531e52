import { parseAddress, type Address } from '../base/address';
import { InputError } from '../base/errors';
import { DEV_NAMES, devKey, type KeyPair, type KeyScheme } from '../base/keys';
import { describeInput, suggest } from '../base/text';
import type { Bundle } from '../contract/bundle';
import type { AddressBook } from '../scale/types';
import type { Account } from './account';
import type { Section } from './declarations';
import type { Factory, Paymaster } from './entities';

/** What a name stands for. Accounts, paymasters, factories and aggregators are contracts too. */
export interface Named {
  readonly name: string;
  readonly address: Address;
  readonly key?: (scheme?: KeyScheme) => KeyPair;
  readonly bundle?: Bundle;
  readonly account?: Account;
  readonly paymaster?: Paymaster;
  readonly factory?: Factory;
  /** How it was declared, from which a saved devnet makes its signer again. */
  readonly declaration?: { readonly section: Section; readonly input: unknown } | undefined;
  /** The devnet made it up, and a declaration may take its name. */
  readonly isImplicit?: boolean | undefined;
}

type Role = 'key' | 'bundle' | 'account' | 'paymaster' | 'factory';

const ROLES: Record<Role, string> = {
  key: 'key',
  bundle: 'contract',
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

/** The names of a devnet's keys and contracts. */
export class Names implements AddressBook {
  #named = new Map<string, Named>(DEV_NAMES.map((name) => [name, developmentKey(name)]));
  #byAddress: Map<Address, Named> | undefined;

  resolve(name: string): Address | undefined {
    return this.#named.get(name)?.address;
  }

  names(): Iterable<string> {
    return this.#named.keys();
  }

  find(name: string): Named | undefined {
    const address = this.#named.has(name) ? undefined : parseAddress(name);
    return address ? this.at(address) : this.#named.get(name);
  }

  /** What is at an address, under the last name that it was given. */
  at(address: Address): Named | undefined {
    this.#byAddress ??= new Map([...this.#named.values()].map((named) => [named.address, named]));
    return this.#byAddress.get(address);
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
          ? suggest(name, this.names())
          : 'An address is SS58 with a valid checksum, or 32 bytes of hex.',
    });
  }

  /** What has this name, which must be able to play this role. */
  get<Wanted extends Role>(role: Wanted, name: string): Named & Required<Pick<Named, Wanted>> {
    const named = this.find(name);
    if (named && role in named) return named as Named & Required<Pick<Named, Wanted>>;
    const able = [...this.#named.values()].flatMap((other) => (role in other ? other.name : []));
    const nearest = suggest(name, able);
    if (!named) {
      // "Unknown key" alone would read as a key of the file.
      const where = role === 'key' ? ' where a signer is due' : '';
      throw new InputError(`Unknown ${ROLES[role]} ${describeInput(name)}${where}`, {
        hint: nearest,
      });
    }
    throw new InputError(`${describeInput(name)} is no ${ROLES[role]}`, {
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
    this.#named.set(named.name, named);
    this.#byAddress?.set(named.address, named);
  }

  /** Keeps a name for traces, but leaves it free: its contract could not be deployed. */
  recall(named: Named): void {
    if (!this.at(named.address)) this.#byAddress?.set(named.address, named);
  }

  /** The names as they are now, whatever is added to these later. */
  copy(): Names {
    const copy = new Names();
    copy.#named = new Map(this.#named);
    return copy;
  }

  /** Returns the function that brings back the names as they are now. */
  save(): () => void {
    const saved = new Map(this.#named);
    return () => {
      this.#named = new Map(saved);
      this.#byAddress = undefined;
    };
  }
}
