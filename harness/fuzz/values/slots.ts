// The parts of a typed value, each of which can be drawn, changed or simplified by itself.

import { addressBytes, toAddress } from '../../base/address';
import { fromHex, fromText, toHex, toText } from '../../base/bytes';
import { isNullable, type IntegerType, type Type, type Value } from '../../scale/types';
import { asVariant } from '../../scale/value';

export type Range = readonly [least: bigint, most: bigint];

/** Something that is drawn for an action. */
export interface Parameter {
  readonly name: string;
  readonly type: Type;
  /** Narrows an integer. */
  readonly range?: Range | undefined;
  /** A `choice` is an index into a list, so no arithmetic applies to it. */
  readonly role?: 'choice' | 'payment' | 'wait' | 'blocks';
}

/** Leads into a value. */
export type ValuePath = readonly (string | number)[];

export interface Slot extends Parameter {
  readonly path: ValuePath;
  readonly value: Value;
}

type Parts = Record<string | number, Value>;

/** Adds a value and all that is inside it. A part is named after the nearest field around it. */
export function addSlots(slots: Slot[], slot: Slot): Slot[] {
  const { type, value, path } = slot;
  const add = (inner: Type, key: string | number, name = slot.name): unknown =>
    addSlots(slots, {
      name,
      type: inner,
      path: [...path, key],
      value: (value as Parts)[key] ?? null,
    });
  slots.push(slot);
  if (type.kind === 'fields') {
    type.fields.forEach(({ name, type: inner }, index) =>
      add(inner, Array.isArray(value) ? index : (name ?? index), name),
    );
  } else if (type.kind === 'list' || type.kind === 'map') {
    for (const index of (value as Value[]).keys()) add(itemOf(type), index);
  } else if (type.kind === 'option' && value !== null) {
    if (isNullable(type.some)) add(type.some, 'Some');
    else addSlots(slots, { name: slot.name, type: type.some, path, value });
  } else if (type.kind === 'enum' && typeof value !== 'string') {
    const { name } = asVariant(value);
    const variant = type.variants.find((each) => each.name === name);
    if (variant) add(variant.payload, name);
  }
  return slots;
}

/** A map is a list of pairs. */
export function itemOf(type: Type & { kind: 'list' | 'map' }): Type {
  if (type.kind === 'list') return type.item;
  return { kind: 'fields', fields: [{ type: type.key }, { type: type.value }] };
}

export function slotsOf(parameters: readonly Parameter[], values: readonly Value[]): Slot[] {
  const slots: Slot[] = [];
  parameters.forEach(({ name, type, range, role }, index) => {
    const slot = { name, type, range, path: [index], value: values[index] ?? null };
    addSlots(slots, role ? { ...slot, role } : slot);
  });
  return slots;
}

export function replaced<Whole>(whole: Whole, path: ValuePath, part: unknown, depth = 0): Whole {
  const key = path[depth];
  if (key === undefined) return part as Whole;
  const inner = replaced((whole as Parts)[key], path, part, depth + 1);
  return (
    Array.isArray(whole) ? whole.with(Number(key), inner) : { ...whole, [key]: inner }
  ) as Whole;
}

export const isWithin = (path: ValuePath, outer: ValuePath): boolean =>
  outer.every((key, depth) => path[depth] === key);

const ranges = new Map<number, Range>();

export function rangeOf({ bits, signed }: IntegerType): Range {
  const key = signed ? -bits : bits;
  let range = ranges.get(key);
  if (!range) {
    const span = 1n << BigInt(bits);
    ranges.set(key, (range = signed ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n]));
  }
  return range;
}

export const isIn = (value: bigint, [least, most]: Range): boolean =>
  value >= least && value <= most;

/** The bytes of an address, of text or of bytes. */
export function bytesOf({ type, value }: Pick<Slot, 'type' | 'value'>): Uint8Array | undefined {
  if (typeof value !== 'string') return undefined;
  if (type.kind === 'address') return addressBytes(value);
  if (type.kind === 'string') return fromText(value);
  return type.kind === 'bytes' ? fromHex(value) : undefined;
}

/** The value of a type that has these bytes, if there is one. */
export function fromBytes(type: Type, bytes: Uint8Array): Value | undefined {
  if (type.kind === 'address') return bytes.length === 32 ? toAddress(bytes) : undefined;
  if (type.kind === 'string') return toText(bytes);
  const fits = type.kind === 'bytes' && (type.length ?? bytes.length) === bytes.length;
  return fits ? toHex(bytes) : undefined;
}

/** A value as one for another slot, if it can be that. */
export function converted(from: Pick<Slot, 'type' | 'value'>, to: Parameter): Value | undefined {
  const { type } = to;
  if (type.kind === 'integer') {
    const { value } = from;
    return typeof value === 'bigint' && isIn(value, to.range ?? rangeOf(type)) ? value : undefined;
  }
  if (from.type === type) return from.value;
  const bytes = bytesOf(from);
  return bytes && fromBytes(type, bytes);
}
