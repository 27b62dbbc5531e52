// Draws a value of any ABI type.

import { toAddress, type Address } from '../../base/address';
import { wholeToken } from '../../base/amount';
import { toHex } from '../../base/bytes';
import { isNullable, type IntegerType, type Type, type Value } from '../../scale/types';
import type { Random } from '../random';
import type { Dictionary } from './dictionary';
import { converted, isIn, itemOf, type Parameter, type Range, rangeOf } from './slots';

export interface Sources {
  readonly random: Random;
  readonly dictionary: Dictionary;
  /** The integer constants in the contracts' code. */
  readonly constants: readonly bigint[];
  /** Those who act, and the contracts that they act on. */
  readonly parties: readonly Address[];
  readonly others: readonly Address[];
}

export const ZERO_ADDRESS = toAddress(new Uint8Array(32));

const [SECOND, MINUTE, HOUR, DAY] = [1000n, 60_000n, 3_600_000n, 86_400_000n];
export const YEAR = 365n * DAY;
const SPANS = [SECOND, MINUTE, HOUR, DAY, 7n * DAY, 30n * DAY, YEAR];
const TEXTS = ['', 'a', 'b', 'test', 'Hello, world', ' ', '0', 'é∑🙂', 'x'.repeat(70)];
/** Below this depth, a type that contains itself is drawn as small as it can be. */
const MAX_NESTING = 6;

const signedOffset = (random: Random): bigint => random.pick([-1n, 1n]);

function span(random: Random): bigint {
  return random.pick(SPANS) * BigInt(1 + (random.chance(0.5) ? 0 : random.below(12)));
}

/** Any size is as likely as any other. */
function anySize(random: Random, most: bigint): bigint {
  return random.bits(1 + random.below(most.toString(2).length));
}

function boundary(random: Random, [least, most]: Range): bigint {
  if (random.chance(0.6))
    return random.pick([least, least + 1n, most, most, most - 1n, most / 2n + 1n]);
  return (1n << BigInt(8 << random.below(5))) - BigInt(random.below(2));
}

function integerCandidate(sources: Sources, type: IntegerType, range: Range, now: bigint): bigint {
  const { random, dictionary, constants } = sources;
  const [least, most] = range;
  const roll = random.below(100);
  if (roll < 28) return BigInt(random.below(random.chance(0.6) ? 4 : 20));
  if (roll < 38) return BigInt(1 + random.below(9)) * 10n ** BigInt(1 + random.below(5));
  if (roll < 47) return boundary(random, range);
  if (roll < 57 && constants.length > 0) {
    const constant = random.pick(constants) + (random.chance(0.2) ? signedOffset(random) : 0n);
    return type.signed ? BigInt.asIntN(type.bits, constant) : constant;
  }
  const known = roll < 72 ? dictionary.pick(type)?.value : undefined;
  if (typeof known === 'bigint') return known + (random.chance(0.2) ? signedOffset(random) : 0n);
  if (roll < 80 && type.bits > 64) return (BigInt(1 + random.below(100)) * wholeToken()) / 10n;
  if (roll < 80 && type.bits === 64) return (random.chance(0.7) ? now : 0n) + span(random);
  const size = anySize(random, most - least);
  return least >= 0n ? least + size : size * signedOffset(random);
}

function integer(sources: Sources, type: IntegerType, range: Range, now: bigint): bigint {
  for (let tries = 0; tries < 3; tries++) {
    const value = integerCandidate(sources, type, range, now);
    if (isIn(value, range)) return value;
  }
  const [least, most] = range;
  return least + (sources.random.bits(type.bits + 8) % (most - least + 1n));
}

function lengthOf(random: Random, depth: number, long: number): number {
  if (depth > MAX_NESTING) return 0;
  return random.below(depth < 2 && random.chance(0.1) ? long : 4);
}

function bytes({ random }: Sources, length: number): Value {
  const filler = random.pick([0, 0, 1, 255, undefined, undefined, undefined]);
  return toHex(filler === undefined ? random.bytes(length) : new Uint8Array(length).fill(filler));
}

function ofType(sources: Sources, type: Type, now: bigint, depth: number): Value {
  const { random, dictionary } = sources;
  const inner = (of: Type): Value => ofType(sources, of, now, depth + 1);
  const known = (chance: number): Value | undefined => {
    const found = random.chance(chance) ? dictionary.pick(type) : undefined;
    return found && converted(found, { name: '', type });
  };
  switch (type.kind) {
    case 'unit':
      return null;
    case 'bool':
      return random.chance(0.5);
    case 'integer':
      return integer(sources, type, rangeOf(type), now);
    case 'char':
      return random.pick([...'aZ0 é🙂']);
    case 'string':
      return known(0.3) ?? random.pick(TEXTS);
    case 'address':
      return known(0.08) ?? random.pick(random.chance(0.88) ? sources.parties : sources.others);
    case 'bytes': {
      const length = random.chance(0.2)
        ? random.pick([4, 32, 33, 64, 65])
        : lengthOf(random, 0, 200);
      return known(0.3) ?? bytes(sources, type.length ?? length);
    }
    case 'bits':
      return bytes(sources, type.wordBytes * random.below(3));
    case 'list':
    case 'map': {
      const length =
        (type.kind === 'list' ? type.length : undefined) ?? lengthOf(random, depth, 20);
      return Array.from({ length }, () => inner(itemOf(type)));
    }
    case 'option': {
      if (depth > MAX_NESTING || random.chance(0.3)) return null;
      return isNullable(type.some) ? { Some: inner(type.some) } : inner(type.some);
    }
    case 'fields':
      return fieldsOf(type, inner);
    case 'enum': {
      if (depth > MAX_NESTING) return simplest(type, sources.parties);
      const variant = random.pick(type.variants);
      return variant.payload.kind === 'unit'
        ? variant.name
        : { [variant.name]: inner(variant.payload) };
    }
  }
}

function fieldsOf({ fields }: Type & { kind: 'fields' }, make: (type: Type) => Value): Value {
  if (fields.some(({ name }) => name === undefined)) return fields.map(({ type }) => make(type));
  return Object.fromEntries(fields.map(({ name = '', type }) => [name, make(type)]));
}

/** Whether the type has a value that does not hold a value of one of the types around it. */
export function hasValue(type: Type, around: readonly Type[] = []): boolean {
  if (around.includes(type)) return false;
  const has = (inner: Type): boolean => hasValue(inner, [...around, type]);
  if (type.kind === 'enum') return type.variants.some(({ payload }) => has(payload));
  if (type.kind === 'fields') return type.fields.every((field) => has(field.type));
  return type.kind === 'list' && type.length ? has(type.item) : true;
}

/** Zero, nothing, the first variant or the first party. */
export function simplest(type: Type, parties: readonly Address[], around: Type[] = []): Value {
  const inner = (of: Type): Value => simplest(of, parties, [...around, type]);
  switch (type.kind) {
    case 'unit':
    case 'option':
      return null;
    case 'bool':
      return false;
    case 'integer':
      return 0n;
    case 'char':
      return 'a';
    case 'string':
      return '';
    case 'address':
      return parties[0] ?? ZERO_ADDRESS;
    case 'bytes':
      return toHex(new Uint8Array(type.length ?? 0));
    case 'bits':
      return '0x';
    case 'map':
      return [];
    case 'list':
      return Array.from({ length: type.length ?? 0 }, () => inner(type.item));
    case 'fields':
      return fieldsOf(type, inner);
    case 'enum': {
      const variant = type.variants.find(({ payload }) => hasValue(payload, [...around, type]));
      if (!variant) return null;
      return variant.payload.kind === 'unit'
        ? variant.name
        : { [variant.name]: inner(variant.payload) };
    }
  }
}

/** `now` is the chain's time. */
export function draw(sources: Sources, { type, range, role }: Parameter, now: bigint): Value {
  const { random } = sources;
  if (type.kind !== 'integer' || !range) return ofType(sources, type, now, 0);
  const [least, most] = range;
  switch (role) {
    case 'choice':
      return BigInt(random.below(Number(most) + 1));
    case 'wait':
      return random.chance(0.8) ? 0n : span(random);
    case 'blocks':
      return most === 0n || random.chance(0.85) ? 0n : anySize(random, most / 16n);
    case 'payment':
      if (random.chance(0.1)) return 0n;
      return random.chance(0.4)
        ? (BigInt(1 + random.below(20)) * wholeToken()) % (most + 1n)
        : integer(sources, type, range, now);
    default:
      return random.chance(0.2) ? random.pick([least, most]) : integer(sources, type, range, now);
  }
}
