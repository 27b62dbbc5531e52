// Reads and writes a contract's storage by the names of its fields.

import { parseAddress } from '../base/address';
import { unknownKey } from '../base/arguments';
import { concat, fromHex, isHex, toHex } from '../base/bytes';
import { InputError, type Path } from '../base/errors';
import { isMapping } from '../base/mapping';
import { describeInput, findByName, suggest } from '../base/text';
import { bytes as rawBytes, expected, parseOptions, within } from '../options/options';
import { tryDecode } from '../scale/decode';
import { describeType } from '../scale/describe';
import { encode } from '../scale/encode';
import { ADDRESS_TYPE, BYTES_TYPE, UNIT_TYPE, unsigned } from '../scale/types';
import type { AddressBook, Type, Value } from '../scale/types';
import { asFields } from '../scale/value';
import type { Artifact } from './artifact';
import { cellsOf, isSolang, type StorageCell } from './storage-layout';

/** One value in storage: all that is under a key, or a field that is packed in there. */
export interface StorageField {
  /** Such as `balances[dave]`. */
  readonly label: string;
  /** As the contract gives it. */
  readonly key: Uint8Array;
  /** Of all that is under the key. Without one, those are raw bytes. */
  readonly stored: Type | undefined;
  /** The names that lead from there to this field. */
  readonly inner: readonly string[];
  readonly type: Type;
  /** Solang's metadata describes a mapping as one value, under a key that never holds anything. */
  readonly mayBeMapping?: boolean;
}

/** What a scenario says of a field, and the path to that. */
export interface FieldInput {
  readonly field: StorageField;
  readonly input: unknown;
  readonly path: Path;
}

/** A point on the way from a contract to one of its fields. */
interface Position {
  readonly label: string;
  /** The fields so far, as long as cells can lie below them. */
  readonly path?: readonly string[] | undefined;
  readonly field?: StorageField | undefined;
  /** A mapping whose key is not complete yet, with the parts that it has. */
  readonly open?: { readonly cell: StorageCell; readonly parts: readonly Uint8Array[] } | undefined;
}

const SOLANG_MAPPINGS =
  "Solang's metadata describes a mapping as one value. Use a raw key, or query the contract.";

function whole(label: string, key: Uint8Array, stored: Type | undefined): StorageField {
  return { label, key, stored, inner: [], type: stored ?? BYTES_TYPE };
}

/** A tuple is given a part at a time: `{ alice: { bob: 5 } }`. */
function keyParts(type: Type): Type[] {
  return type.kind === 'fields' ? type.fields.flatMap((field) => keyParts(field.type)) : [type];
}

const ownFields = (type: Type | undefined): { name: string; type: Type }[] =>
  type?.kind === 'fields'
    ? type.fields.flatMap((field) => (field.name ? [{ ...field, name: field.name }] : []))
    : [];

/** Finds the fields of one contract. Whatever names none is an `InputError`. */
export class StorageFields {
  readonly #cells: readonly StorageCell[];

  constructor(
    private readonly artifact: Artifact | undefined,
    private readonly book: AddressBook,
  ) {
    this.#cells = artifact ? cellsOf(artifact) : [];
  }

  /** The field at the end of these names and keys, such as `['balances', 'dave']`. */
  find(steps: readonly unknown[]): StorageField {
    const end = steps.reduce<Position>(
      (position, step, index) => within([index], () => this.#step(position, step)),
      this.#enter([], ''),
    );
    return this.#fieldAt(end, undefined);
  }

  /** Each field that a nested mapping names. The keys in `comparisons` belong to a value. */
  expand(input: unknown, comparisons: readonly string[] = []): FieldInput[] {
    const visit = (position: Position, part: unknown, path: Path): FieldInput[] => {
      const entries = isMapping(part) ? Object.entries(part) : [];
      if (
        entries.length === 0 ||
        this.#isValue(
          position,
          entries.map(([step]) => step),
          comparisons,
        )
      ) {
        const field = within(path, () => this.#fieldAt(position, part));
        return [{ field, input: part, path }];
      }
      return entries.flatMap(([step, inner]) => {
        const next = within([...path, step], () => this.#step(position, step));
        return visit(next, inner, [...path, step]);
      });
    };
    return visit(this.#enter([], ''), input, []);
  }

  /** Whether a mapping is a value or a comparison, and not the way to further fields. */
  #isValue(position: Position, steps: readonly string[], comparisons: readonly string[]): boolean {
    const { field, open, path } = position;
    if (!field || path?.length === 0) return false;
    if (open) {
      // In ink! 4 the cell may be a mapping or a single value, and only these keys can tell.
      const isKey = (step: string): boolean =>
        !!(this.#guessKey(step) ?? this.#child(position, step)) || /^\d/.test(step);
      const isScalar = /^(integer|bool|address|string)$/.test(field.type.kind);
      return isScalar ? steps.every((step) => comparisons.includes(step)) : !steps.some(isKey);
    }
    const isWhole = field.inner.length === 0 && this.#cellsBelow(path).length === 0;
    return isWhole || !steps.some((step) => this.#child(position, step));
  }

  #fieldAt({ label, field, open }: Position, input: unknown): StorageField {
    if (field && field.type !== UNIT_TYPE && label !== '') return field;
    const what = open ? `the keys of ${label}` : `the fields of ${label || 'the contract'}`;
    throw expected(what, input, `Write { ${open ? 'key' : 'field'}: value }.`);
  }

  #cellsBelow(path: readonly string[] | undefined): StorageCell[] {
    const isBelow = (cell: StorageCell): boolean =>
      !!path && cell.path.length > path.length && path.every((name, at) => cell.path[at] === name);
    return this.#cells.filter(isBelow);
  }

  #children({ path, field }: Position): { name: string; type?: Type }[] {
    const cells = this.#cellsBelow(path).map((cell) => cell.path[path?.length ?? 0] ?? '');
    const own = ownFields(field?.type);
    const others = [...new Set(cells)].filter((name) => !own.some((each) => each.name === name));
    return [...own, ...others.map((name) => ({ name }))];
  }

  #child(position: Position, step: unknown): { name: string; type?: Type } | undefined {
    return findByName(this.#children(position), String(step));
  }

  /** The position of the cell with this path, if there is one. */
  #enter(path: readonly string[], label: string): Position {
    const cell = this.#cells.find((each) => each.path.join() === path.join());
    if (!cell) return { label, path };
    const fromSolang = !!this.artifact && isSolang(this.artifact);
    if (fromSolang && !/^(integer|bool|address)$/.test(cell.type.kind)) {
      throw new InputError(
        `${label} is ${describeType(cell.type)}, which Solang lays out in its own way`,
        {
          hint: 'Only its integer, boolean and address fields can be named. Use a raw key.',
        },
      );
    }
    const field = /^(value|unknown)$/.test(cell.shape)
      ? { ...whole(label, cell.key, cell.type), mayBeMapping: fromSolang }
      : undefined;
    return { label, path, field, open: cell.shape === 'value' ? undefined : { cell, parts: [] } };
  }

  #step(position: Position, step: unknown): Position {
    const { label, path, field, open } = position;
    if (path?.length === 0 && isHex(step))
      return { label: step, field: whole(step, fromHex(step), undefined) };
    const child = this.#child(position, step);
    if (!child && open) return this.#entry(label, open, step);
    if (!child) throw this.#unknown(position, step);
    const { name, type } = child;
    const below = { label: label ? `${label}.${name}` : name, path: path && [...path, name] };
    if (!field || !type) return this.#enter(below.path ?? [], below.label);
    return {
      ...below,
      field: { ...field, label: below.label, inner: [...field.inner, name], type },
    };
  }

  #entry(
    owner: string,
    { cell, parts: given }: NonNullable<Position['open']>,
    step: unknown,
  ): Position {
    if (cell.shape === 'vector' && step === 'len') {
      return { label: `${owner}.len`, field: whole(`${owner}.len`, cell.key, unsigned(32)) };
    }
    const label = `${owner}[${String(step)}]`;
    const types = cell.keyType && keyParts(cell.keyType);
    const type = types?.[given.length];
    const part = type ? encode(type, step, this.book) : this.#guessKey(step);
    if (!part) {
      throw new InputError(
        `The metadata does not say how to encode ${describeInput(step)} as a key of ${owner}`,
        {
          hint: `The metadata of ink! 4 has no types for keys. Give an address, the encoded key in hex, or a name. ${suggest(String(step), this.book.names())}`,
        },
      );
    }
    const parts = [...given, part];
    const field = whole(label, concat(cell.key, ...parts), cell.type);
    if (!types) return { label, field, open: { cell, parts } };
    return parts.length < types.length ? { label, open: { cell, parts } } : { label, field };
  }

  /** The bytes of a key whose type is not known, if its spelling tells them. */
  #guessKey(step: unknown): Uint8Array | undefined {
    if (isHex(step)) return fromHex(step);
    const address = this.book.resolve(String(step)) ?? parseAddress(String(step));
    return address === undefined ? undefined : encode(ADDRESS_TYPE, address);
  }

  #unknown(position: Position, step: unknown): InputError {
    const names = this.#children(position).map(({ name }) => name);
    const owner = position.label || (this.artifact?.name ?? 'The contract');
    if (position.field?.mayBeMapping) {
      return new InputError(`The metadata does not say how to find an entry of ${owner}`, {
        hint: SOLANG_MAPPINGS,
      });
    }
    const lack = position.label
      ? 'It is a single value.'
      : 'No layout of its storage is known. Use a raw key in hex.';
    return new InputError(`${owner} has no field ${describeInput(step)}`, {
      hint: names.length > 0 ? suggest(String(step), names) : lack,
    });
  }
}

function decodeStored({ label, stored }: StorageField, bytes: Uint8Array): Value {
  const value = stored ? tryDecode(stored, bytes) : toHex(bytes);
  if (value !== undefined) return value;
  throw new InputError(`The storage that holds ${label} does not fit the contract's metadata`, {
    hint: 'Other code may have written it. Use a raw key in hex.',
  });
}

/** The field's value, given what is under its key. It is `null` if nothing is. */
export function decodeField(field: StorageField, bytes: Uint8Array | undefined): Value {
  if (!bytes && field.mayBeMapping) {
    throw new InputError(`${field.label} was never written, or it is a mapping`, {
      hint: SOLANG_MAPPINGS,
    });
  }
  if (!bytes) return null;
  return field.inner.reduce(
    (value, name) => asFields(value)[name] ?? null,
    decodeStored(field, bytes),
  );
}

/**
 * Checks a field's new value, and gives the function from the old bytes under its key to the new.
 * `null` removes a value that has a key to itself, and a struct keeps the fields that are not named.
 */
export function fieldWriter(
  field: StorageField,
  input: unknown,
  book: AddressBook,
): (old: Uint8Array | undefined) => Uint8Array | undefined {
  const { stored, inner, type } = field;
  if (input === null && inner.length === 0) return () => undefined;
  if (!stored) {
    const raw = parseOptions(rawBytes, input);
    return () => raw;
  }
  const partial = inner.reduceRight((part, name) => ({ [name]: part }), input);
  checkPartial(type, input, book);
  return (old) => encode(stored, merge(stored, old && decodeStored(field, old), partial), book);
}

function checkPartial(type: Type, input: unknown, book: AddressBook): void {
  const fields = ownFields(type);
  if (fields.length === 0 || !isMapping(input)) return void encode(type, input, book);
  for (const [name, part] of Object.entries(input)) {
    const field = findByName(fields, name);
    if (!field)
      throw unknownKey(
        name,
        fields.map((each) => each.name),
      );
    within([name], () => checkPartial(field.type, part, book));
  }
}

function merge(type: Type, old: Value | undefined, input: unknown): unknown {
  const fields = ownFields(type);
  if (fields.length === 0 || !isMapping(input) || !isMapping(old)) return input;
  const changes = Object.entries(input).map(([key, part]) => {
    const { name = key, type: own = UNIT_TYPE } = findByName(fields, key) ?? {};
    return [name, merge(own, old[name], part)] as const;
  });
  return { ...old, ...Object.fromEntries(changes) };
}
