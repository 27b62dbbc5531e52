import { fromHex, toHex } from '../base/bytes';
import { isMapping } from '../base/mapping';
import type { Artifact } from '../contract/artifact';
import type { Registry } from '../scale/registry';
import { ADDRESS_TYPE, UNIT_TYPE, unsigned, type Type } from '../scale/types';

/** A value with a key of its own: the contract's root struct, a `Lazy` or a `Mapping`. */
export interface StorageCell {
  /** Such as `balances` or `data.allowances`. The root struct is `self`. */
  name: string;
  type: Type;
}

export const ROOT_CELL = 'self';
const ROOT_KEY_LENGTH = 4;
/** Solang lays these out as structs. */
const SPELT_OUT = new Map<unknown, Type>([
  ['U256', unsigned(256)],
  ['AccountId', ADDRESS_TYPE],
]);

const cellsByArtifact = new WeakMap<Artifact, Map<string, StorageCell>>();

function part(layout: unknown, name: string): Record<string, unknown> | undefined {
  const found = isMapping(layout) ? layout[name] : undefined;
  return isMapping(found) ? found : undefined;
}

/** Collects the cells under a layout, and gives the type of what it keeps in the cell around it. */
class LayoutReader {
  readonly cells = new Map<string, StorageCell>();

  constructor(private readonly registry: Registry) {}

  read(layout: unknown, path: string[]): Type {
    const [root, leaf, struct] = ['root', 'leaf', 'struct'].map((name) => part(layout, name));
    const [array, enumeration] = [part(layout, 'array'), part(layout, 'enum')];
    if (leaf) return this.registry.get(Number(leaf.ty));
    if (struct) return SPELT_OUT.get(struct.name) ?? this.#fields(struct.fields, path);
    if (array) return this.#array(array, path);
    if (enumeration) return this.#enum(enumeration, path);
    if (root) {
      const cell = { name: path.join('.') || ROOT_CELL, type: this.read(root.layout, path) };
      const key = fromHex(String(root.root_key));
      // ink! 5 spells a key as it is stored, while ink! 4 and Solang spell it as a number.
      this.cells.set(toHex(key), cell);
      const reversed = toHex(key.toReversed());
      if (!this.cells.has(reversed)) this.cells.set(reversed, cell);
    }
    return UNIT_TYPE;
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

function cellsOf(artifact: Artifact): Map<string, StorageCell> {
  const known = cellsByArtifact.get(artifact);
  if (known) return known;
  const reader = new LayoutReader(artifact.abi.registry);
  try {
    reader.read(artifact.abi.storageLayout, []);
  } catch {
    // A contract runs without a sound layout, so its keys just go unnamed.
    reader.cells.clear();
  }
  cellsByArtifact.set(artifact, reader.cells);
  return reader.cells;
}

/** The cell that a storage key belongs to, and the rest of the key: a mapping's own. */
export function findCell(
  artifact: Artifact,
  key: Uint8Array,
): (StorageCell & { subKey: Uint8Array }) | undefined {
  const cell = cellsOf(artifact).get(toHex(key.subarray(0, ROOT_KEY_LENGTH)));
  const rest = key.subarray(ROOT_KEY_LENGTH);
  // Solang pads the number of a slot to 32 bytes.
  const padding = key.length === 32 && rest.every((byte) => byte === 0);
  if (!cell || (cell.name === ROOT_CELL && rest.length > 0)) return undefined;
  return { ...cell, subKey: padding ? rest.subarray(0, 0) : rest };
}

export function storageFieldName(artifact: Artifact, key: Uint8Array): string | undefined {
  return findCell(artifact, key)?.name;
}
