// Where a contract keeps its fields, by the `storage` section of its metadata.

import { concat, fromHex } from '../base/bytes';
import { isMapping } from '../base/mapping';
import { memoize } from '../base/memo';
import { ADDRESS_TYPE, UNIT_TYPE, unsigned, type Type } from '../scale/types';
import type { Artifact } from './artifact';

/** A value with a key of its own: the contract's root struct, a `Lazy` or a `Mapping`. */
export interface StorageCell {
  /** The fields that lead to it. The root struct has none. */
  readonly path: readonly string[];
  /** Its key; for a mapping, what the keys of its entries start with. */
  readonly key: Uint8Array;
  /** Of its value; for a mapping, of each entry's. */
  readonly type: Type;
  /** ink! 4 does not say whether a cell is a mapping, so there it is `unknown`. */
  readonly shape: 'value' | 'mapping' | 'vector' | 'unknown';
  /** Of a mapping's keys or a vector's indices. */
  readonly keyType?: Type;
}

/** Solang pads the number of a slot to this many bytes. */
const SLOT_LENGTH = 32;
/** Solang lays these out as structs. */
const SPELT_OUT = new Map<unknown, Type>([
  ['U256', unsigned(256)],
  ['AccountId', ADDRESS_TYPE],
]);

export const isSolang = ({ language }: Artifact): boolean => language.startsWith('Solidity');

function part(layout: unknown, name: string): Record<string, unknown> | undefined {
  const found = isMapping(layout) ? layout[name] : undefined;
  return isMapping(found) ? found : undefined;
}

/** Collects the cells under a layout, and gives the type of what it keeps in the cell around it. */
class LayoutReader {
  readonly cells: StorageCell[] = [];
  readonly #metadata: Record<string, unknown>;

  constructor(private readonly artifact: Artifact) {
    this.#metadata = isMapping(artifact.metadata) ? artifact.metadata : {};
  }

  read(layout: unknown, path: string[]): Type {
    const [root, leaf, struct] = ['root', 'leaf', 'struct'].map((name) => part(layout, name));
    const [array, enumeration] = [part(layout, 'array'), part(layout, 'enum')];
    if (leaf) return this.artifact.abi.registry.get(Number(leaf.ty));
    if (struct) return SPELT_OUT.get(struct.name) ?? this.#fields(struct.fields, path);
    if (array) return this.#array(array, path);
    if (enumeration) return this.#enum(enumeration, path);
    if (root) {
      const type = this.read(root.layout, path);
      this.cells.push({ path, key: this.#key(root), type, ...this.#shape(root, path) });
    }
    return UNIT_TYPE;
  }

  #key({ root_key: spelt }: Record<string, unknown>): Uint8Array {
    // ink! 5 spells a key as it is stored, while ink! 4 and Solang spell it as a number.
    const isNumber = String(this.#metadata.version) === '4';
    const key = isNumber ? fromHex(String(spelt)).toReversed() : fromHex(String(spelt));
    return isSolang(this.artifact) ? concat(key, new Uint8Array(SLOT_LENGTH - key.length)) : key;
  }

  #shape({ ty }: Record<string, unknown>, path: string[]): Pick<StorageCell, 'shape' | 'keyType'> {
    if (path.length === 0 || isSolang(this.artifact)) return { shape: 'value' };
    const { types } = this.#metadata;
    const entry: unknown =
      Array.isArray(types) && types.filter(isMapping).find(({ id }) => id === ty);
    const { path: typePath, params } = part(entry, 'type') ?? {};
    const name: unknown = Array.isArray(typePath) && typePath.at(-1);
    if (name === 'Lazy') return { shape: 'value' };
    if (name === 'StorageVec') return { shape: 'vector', keyType: unsigned(32) };
    const key: unknown = name === 'Mapping' && Array.isArray(params) && params[0];
    if (!isMapping(key)) return { shape: 'unknown' };
    return { shape: 'mapping', keyType: this.artifact.abi.registry.get(Number(key.type)) };
  }

  #array({ layout, len }: Record<string, unknown>, path: string[]): Type {
    const [item, length] = [this.read(layout, path), Number(len)];
    const isByte = item.kind === 'integer' && item.bits === 8;
    return isByte ? { kind: 'bytes', length } : { kind: 'list', item, length };
  }

  #fields(list: unknown, path: string[]): Type {
    const fields = (Array.isArray(list) ? list : [])
      .filter(isMapping)
      .map(({ name, layout }) => ({
        name: String(name),
        type: this.read(layout, [...path, String(name)]),
      }))
      .filter(({ type }) => type !== UNIT_TYPE);
    const [first, ...others] = fields;
    if (!first) return UNIT_TYPE;
    return first.name === '0' && others.length === 0 ? first.type : { kind: 'fields', fields };
  }

  #enum(layout: Record<string, unknown>, path: string[]): Type {
    const variants = Object.entries(part(layout, 'variants') ?? {}).map(([index, variant]) => ({
      name: isMapping(variant) ? String(variant.name) : index,
      index: Number(index),
      payload: this.#fields(isMapping(variant) ? variant.fields : [], path),
      docs: [],
    }));
    const some = layout.name === 'Option' ? variants[1]?.payload : undefined;
    return some ? { kind: 'option', some } : { kind: 'enum', name: String(layout.name), variants };
  }
}

/** None, if the layout is missing or damaged: a contract runs without one. */
export const cellsOf = memoize((artifact: Artifact): readonly StorageCell[] => {
  const reader = new LayoutReader(artifact);
  try {
    reader.read(artifact.abi.storageLayout, []);
    return reader.cells;
  } catch {
    return [];
  }
});
