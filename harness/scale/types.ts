/** A type of a runtime's or a contract's metadata. Types refer to each other, also in cycles. */
export type Type =
  | { kind: 'bool' | 'char' | 'string' | 'address' | 'unit' }
  | IntegerType
  | { kind: 'bytes'; length?: number }
  | { kind: 'list'; item: Type; length?: number }
  | { kind: 'map'; key: Type; value: Type }
  | { kind: 'option'; some: Type }
  | { kind: 'fields'; name?: string; fields: Field[] }
  | EnumType
  | { kind: 'bits'; wordBytes: number };

export interface IntegerType {
  kind: 'integer';
  bits: number;
  signed: boolean;
  compact: boolean;
}

/** The fields of a struct or a list of arguments have names; those of a tuple have none. */
export interface Field {
  name?: string | undefined;
  type: Type;
}

export interface EnumType {
  kind: 'enum';
  name: string;
  variants: Variant[];
}

export interface Variant {
  name: string;
  index: number;
  /** `unit` without fields, the field's own type for a single unnamed one, otherwise `fields`. */
  payload: Type;
  docs: string[];
}

/**
 * A decoded value, spelt as scenario files spell it.
 *
 * | Type                  | Value                             |
 * | --------------------- | --------------------------------- |
 * | integer               | bigint                            |
 * | bytes, bits           | hex                               |
 * | address               | SS58 with prefix 42               |
 * | unit, `None`          | null                              |
 * | `Some(x)`, `Newtype(x)` | x; `{ Some: x }` if x can be null |
 * | struct                | object                            |
 * | list, tuple           | array                             |
 * | map                   | array of `[key, value]`           |
 * | enum                  | `'Name'` or `{ Name: payload }`   |
 */
export type Value = null | boolean | bigint | string | Value[] | { [name: string]: Value };

/** The fields of an event or a struct. */
export type Fields = Record<string, Value>;

/** Gives the address for a name such as `alice`, where an account id is due. */
export interface AddressBook {
  resolve(name: string): string | undefined;
  names(): Iterable<string>;
}

export const UNIT_TYPE: Type = { kind: 'unit' };
export const ADDRESS_TYPE: Type = { kind: 'address' };
export const BYTES_TYPE: Type = { kind: 'bytes' };

export function unsigned(bits: number): IntegerType {
  return { kind: 'integer', bits, signed: false, compact: false };
}

/**
 * Whether `null` is a value of the type, in which case `Some` around it must be spelt out.
 *
 *     const isOptional = isNullable(field.type);
 */
export function isNullable(type: Type): boolean {
  return type.kind === 'option' || type.kind === 'unit';
}

/** How deep a value may nest, in either direction. */
export const MAX_DEPTH = 128;
