import { toAddress } from '../../base/address';
import type { Type, Value } from '../../scale/types';

function sampleOf(type: Type, depth: number): Value {
  const inner = (part: Type): Value => sampleOf(part, depth + 1);
  // Only a type that contains itself goes this deep.
  if (depth > 16) return null;
  switch (type.kind) {
    case 'unit':
      return null;
    case 'bool':
      return false;
    case 'char':
    case 'string':
      return '1';
    case 'integer':
      return 1n;
    case 'address':
      return toAddress(new Uint8Array(32));
    case 'bits':
      return '0x';
    case 'bytes':
      return `0x${'00'.repeat(type.length ?? 0)}`;
    case 'list':
      return Array.from({ length: type.length ?? 0 }, () => inner(type.item));
    case 'map':
      return [];
    case 'option':
      return inner(type.some);
    case 'fields':
      return type.fields.some(({ name }) => name === undefined)
        ? type.fields.map((field) => inner(field.type))
        : Object.fromEntries(type.fields.map((field) => [field.name ?? '', inner(field.type)]));
    case 'enum': {
      const [first] = type.variants;
      return first ? { [first.name]: inner(first.payload) } : null;
    }
  }
}

/** Stands for a result that is not there yet, so that later steps can be checked against its type. */
export class Placeholder {
  constructor(private readonly type: Type) {}

  /** Some value of the type. */
  sample(): Value {
    return sampleOf(this.type, 0);
  }

  /** Its fields or variants; for a list, the item that is asked for. */
  parts(wanted: string): Record<string, Placeholder> {
    const { type } = this;
    const of = (parts: [string, Type][]): Record<string, Placeholder> =>
      Object.fromEntries(parts.map(([name, part]) => [name, new Placeholder(part)]));
    switch (type.kind) {
      case 'option':
        return new Placeholder(type.some).parts(wanted);
      case 'fields':
        return of(type.fields.map((field, index) => [field.name ?? String(index), field.type]));
      case 'enum':
        return of(type.variants.map(({ name, payload }) => [name, payload]));
      case 'list':
        return of([[/^\d+$/.test(wanted) ? wanted : '0', type.item]]);
      default:
        return {};
    }
  }
}
