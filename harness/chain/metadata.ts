import {
  decAnyMetadata,
  unifyMetadata,
  type UnifiedMetadata,
} from '@polkadot-api/substrate-bindings';
import { fromHex } from '../base/bytes';
import { EnvironmentError, InputError } from '../base/errors';
import { describeInput, findByName, suggest } from '../base/text';
import { decode } from '../scale/decode';
import { Registry, type RawType } from '../scale/registry';
import type { Type, Value, Variant } from '../scale/types';
import { asFields, asInteger, asText } from '../scale/value';

type Pallet = UnifiedMetadata['pallets'][number];

export type StorageHasher =
  | 'Blake2128'
  | 'Blake2256'
  | 'Blake2128Concat'
  | 'Twox128'
  | 'Twox256'
  | 'Twox64Concat'
  | 'Identity';

export interface StorageItem {
  /** The pallet's storage prefix. */
  pallet: string;
  name: string;
  keys: { hasher: StorageHasher; type: Type }[];
  value: Type;
  /** What an absent entry reads as; `undefined` if it has no default. */
  fallback: Uint8Array | undefined;
}

/** A call, event or error of a pallet. */
export interface PalletVariant extends Variant {
  pallet: string;
  palletIndex: number;
}

export interface SignedExtension {
  name: string;
  /** What goes into the extrinsic. */
  explicit: Type;
  /** What is signed but not sent. */
  implicit: Type;
}

export interface RuntimeVersion {
  specName: string;
  specVersion: number;
  transactionVersion: number;
}

type Section = 'calls' | 'events' | 'errors';

/**
 * A runtime's description of itself. Names are `Pallet.item`, in snake or camel case;
 * an unknown one is an `InputError` that suggests the nearest.
 */
export class RuntimeMetadata {
  readonly version: RuntimeVersion;
  readonly #raw: UnifiedMetadata;
  readonly #registry: Registry;
  /** By kind and then by name, since joining the two for each look-up is slow. */
  readonly #found: Record<string, Map<string, unknown>> = {};

  /** `bytes` start with the magic number, as `state_getMetadata` gives them. */
  constructor(readonly bytes: Uint8Array) {
    try {
      this.#raw = unifyMetadata(decAnyMetadata(bytes));
    } catch (cause) {
      throw new EnvironmentError('The runtime has no metadata of version 14 to 16', { cause });
    }
    this.#registry = new Registry(this.#raw.lookup.map(toRawType), true);
    const version = asFields(this.constant('System.Version'));
    this.version = {
      specName: asText(version.spec_name),
      specVersion: Number(asInteger(version.spec_version)),
      transactionVersion: Number(asInteger(version.transaction_version)),
    };
  }

  get palletNames(): string[] {
    return this.#raw.pallets.map(({ name }) => name);
  }

  /** The prefix of the pallet and the name of each storage item. */
  get storageNames(): [pallet: string, item: string][] {
    return this.#raw.pallets.flatMap(({ storage }) =>
      (storage?.items ?? []).map(({ name }): [string, string] => [storage?.prefix ?? '', name]),
    );
  }

  hasPallet(name: string): boolean {
    return this.#raw.pallets.some((pallet) => pallet.name === name);
  }

  /** By its exact name. */
  has(kind: 'constant' | 'storage' | 'call', name: string): boolean {
    return this.#remember(`has ${kind}`, name, () => {
      const [palletName, itemName] = name.split('.');
      const pallet = this.#raw.pallets.find((each) => each.name === palletName);
      if (!pallet) return false;
      const items = { constant: pallet.constants, storage: pallet.storage?.items ?? [] };
      const among = kind === 'call' ? this.#variants(pallet, 'calls') : items[kind];
      return among.some((item) => item.name === itemName);
    });
  }

  constant(name: string): Value {
    return this.#remember('constant', name, () => {
      const [, { type, value }] = this.#find(name, 'constant', (pallet) => pallet.constants);
      return decode(this.#registry.get(type), fromHex(value));
    });
  }

  storage(name: string): StorageItem {
    return this.#remember('storage', name, () => {
      const [pallet, item] = this.#find(
        name,
        'storage item',
        (owner) => owner.storage?.items ?? [],
      );
      const common = {
        pallet: pallet.storage?.prefix ?? pallet.name,
        name: item.name,
        fallback: item.modifier === 0 ? undefined : fromHex(item.fallback),
      };
      if (item.type.tag === 'plain') {
        return { ...common, keys: [], value: this.#registry.get(item.type.value) };
      }
      const { hashers, key, value } = item.type.value;
      const whole = this.#registry.get(key);
      const parts = hashers.length > 1 && whole.kind === 'fields' ? whole.fields : [];
      const keys = hashers.map(({ tag }, at) => ({ hasher: tag, type: parts[at]?.type ?? whole }));
      return { ...common, keys, value: this.#registry.get(value) };
    });
  }

  call(name: string): PalletVariant {
    return this.#variant('calls', name);
  }

  event(name: string): PalletVariant {
    return this.#variant('events', name);
  }

  error(name: string): PalletVariant {
    return this.#variant('errors', name);
  }

  errorAt(palletIndex: number, errorIndex: number): PalletVariant | undefined {
    const pallet = this.#raw.pallets.find(({ index }) => index === palletIndex);
    return pallet && this.#variants(pallet, 'errors').find(({ index }) => index === errorIndex);
  }

  /** A type by its Rust path, such as `sp_runtime::DispatchError`. */
  type(path: string): Type {
    return this.#remember('type', path, () => {
      const entry = this.#raw.lookup.find((candidate) => candidate.path.join('::') === path);
      if (!entry) throw new EnvironmentError(`The runtime's metadata has no type ${path}`);
      return this.#registry.get(entry.id);
    });
  }

  /** The parts of a signed extrinsic. */
  get extrinsic(): { address: Type; signature: Type; call: Type; extensions: SignedExtension[] } {
    return this.#remember('extrinsic', '', () => {
      const { extrinsic, lookup } = this.#raw;
      // Version 14 names these only as the extrinsic type's parameters.
      const [address, call, signature] =
        'address' in extrinsic
          ? [extrinsic.address, extrinsic.call, extrinsic.signature]
          : (lookup[extrinsic.type]?.params.map(({ type }) => type) ?? []);
      const get = (id: number | undefined): Type => this.#registry.get(id ?? -1);
      const extensions = extrinsic.signedExtensions.map((extension) => ({
        name: extension.identifier,
        explicit: get(extension.type),
        implicit: get(extension.additionalSigned),
      }));
      return { address: get(address), signature: get(signature), call: get(call), extensions };
    });
  }

  #variant(section: Section, name: string): PalletVariant {
    return this.#remember(section, name, () => {
      const noun = section.slice(0, -1);
      return this.#find(name, noun, (pallet) => this.#variants(pallet, section))[1];
    });
  }

  #variants(pallet: Pallet, section: Section): PalletVariant[] {
    const id = pallet[section]?.type;
    const type = id === undefined ? undefined : this.#registry.get(id);
    const variants = type?.kind === 'enum' ? type.variants : [];
    return variants.map((each) => ({ ...each, pallet: pallet.name, palletIndex: pallet.index }));
  }

  #find<Item extends { name: string }>(
    name: string,
    noun: string,
    itemsOf: (pallet: Pallet) => Item[],
  ): [Pallet, Item] {
    const [palletName = '', itemName, ...extra] = name.split('.');
    if (itemName === undefined || extra.length > 0) {
      throw new InputError(`Expected a pallet and its ${noun}, found ${describeInput(name)}`, {
        hint: 'Join the two names with a dot.',
      });
    }
    const pallet = findByName(this.#raw.pallets, palletName);
    if (!pallet) {
      throw new InputError(`The runtime has no pallet ${describeInput(palletName)}`, {
        hint: suggest(palletName, this.palletNames),
      });
    }
    const items = itemsOf(pallet);
    const item = findByName(items, itemName);
    if (item) return [pallet, item];
    const names = items.map((candidate) => candidate.name);
    throw new InputError(`${pallet.name} has no ${noun} ${describeInput(itemName)}`, {
      hint: suggest(itemName, names),
    });
  }

  #remember<Result>(kind: string, name: string, compute: () => Result): Result {
    const known = (this.#found[kind] ??= new Map<string, unknown>());
    let found = known.get(name);
    if (found === undefined) known.set(name, (found = compute()));
    return found as Result;
  }
}

function toRawType({ id, path, def }: UnifiedMetadata['lookup'][number]): RawType {
  return { id, path, def: def.tag === 'primitive' ? { ...def, value: def.value.tag } : def };
}
