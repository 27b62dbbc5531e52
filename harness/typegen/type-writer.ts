import { isNullable, type EnumType, type Type } from '../scale/types';

/** What an argument may be, or what decoding gives. See `encode` and `Value` in `scale/`. */
export type Direction = 'input' | 'output';

/** Every generated file starts with these. */
export const PRELUDE = [
  '/** Text such as `1.5 UNIT` or `0xff` is taken too. */',
  'export type Integer = bigint | number | `${number}${string}`;',
  'export type Bytes = `0x${string}` | Uint8Array | { text: string };',
  '/** An address, or on a devnet a name. */',
  'export type AccountId = string | Uint8Array | { readonly address: string };',
];

const HEX = '`0x${string}`';
const SCALARS = {
  bool: ['boolean', 'boolean'],
  char: ['string', 'string'],
  string: ['string', 'string'],
  unit: ['null', 'null'],
  address: ['AccountId', 'string'],
  integer: ['Integer', 'bigint'],
  bytes: ['Bytes', HEX],
  bits: ['Bytes', HEX],
} as const;

/** A longer array is typed as a list of any length. */
const MAX_TUPLE = 16;

const isIdentifier = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

/** An artifact's names and docs are its author's text, and never become code. */
export const key = (name: string): string => (isIdentifier(name) ? name : JSON.stringify(name));

export function comment(docs: readonly string[]): string[] {
  const text = docs.join(' ').replace(/\s+/g, ' ').replaceAll('*/', '* /').trim();
  return text ? [`/** ${text} */`] : [];
}

/** Spells the types of several contracts in TypeScript, giving each struct and enum a name. */
export class TypeWriter {
  readonly declarations: string[] = [];
  readonly #taken = new Set([
    'Integer',
    'Bytes',
    'AccountId',
    'Uint8Array',
    'Record',
    'ReadonlyMap',
  ]);
  readonly #named = { input: new Map<Type, string>(), output: new Map<Type, string>() };

  /** A type's name that no other has. */
  claim(...words: string[]): string {
    const parts = words.flatMap((word) => word.split(/[^A-Za-z0-9]+/));
    const joined = parts.map((part) => part.charAt(0).toUpperCase() + part.slice(1)).join('');
    const base = isIdentifier(joined) ? joined : `Contract${joined}`;
    let name = base;
    for (let count = 2; this.#taken.has(name); count++) name = `${base}${count}`;
    this.#taken.add(name);
    return name;
  }

  /** `owner` is the name of the contract's own type. */
  write(type: Type, direction: Direction, owner: string): string {
    const inner = (part: Type): string => this.write(part, direction, owner);
    const isInput = direction === 'input';
    const readonly = isInput ? 'readonly ' : '';
    switch (type.kind) {
      case 'list':
        return type.length !== undefined && type.length <= MAX_TUPLE
          ? `${readonly}[${Array<string>(type.length).fill(inner(type.item)).join(', ')}]`
          : `${readonly}(${inner(type.item)})[]`;
      case 'map': {
        const pair = `${inner(type.key)}, ${inner(type.value)}`;
        if (!isInput) return `[${pair}][]`;
        return `readonly (readonly [${pair}])[] | ReadonlyMap<${pair}>`;
      }
      case 'option':
        return `${isNullable(type.some) ? `{ Some: ${inner(type.some)} }` : inner(type.some)} | null`;
      case 'fields': {
        const spell = (): string =>
          type.fields.some(({ name }) => name === undefined)
            ? `${readonly}[${type.fields.map((field) => inner(field.type)).join(', ')}]`
            : this.object(type.fields, direction, owner);
        return type.name ? this.#declare(type, [owner, type.name], direction, spell) : spell();
      }
      case 'enum':
        return this.#declare(type, [owner, type.name], direction, () => variantsOf(type, inner));
      default:
        return SCALARS[type.kind][isInput ? 0 : 1];
    }
  }

  /** Named fields, as an object type. */
  object(
    fields: readonly { name?: string | undefined; type: Type }[],
    direction: Direction,
    owner: string,
  ): string {
    const members = fields.map(
      ({ name = '', type }) => `${key(name)}: ${this.write(type, direction, owner)}`,
    );
    return members.length > 0 ? `{ ${members.join('; ')} }` : 'Record<string, never>';
  }

  /** The name comes first, so that a type can contain itself. */
  #declare(type: Type, words: string[], direction: Direction, spell: () => string): string {
    const known = this.#named[direction].get(type);
    if (known) return known;
    const name = this.claim(...words, direction === 'input' ? 'Input' : '');
    this.#named[direction].set(type, name);
    this.declarations.push(`export type ${name} = ${spell()};`);
    return name;
  }
}

function variantsOf({ variants }: EnumType, write: (type: Type) => string): string {
  const spelt = variants.map(({ name, payload }) =>
    payload.kind === 'unit' ? JSON.stringify(name) : `{ ${key(name)}: ${write(payload)} }`,
  );
  return spelt.join(' | ') || 'never';
}
