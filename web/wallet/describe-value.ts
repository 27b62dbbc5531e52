import { isNullable, printable, type Type, type Value } from '../../harness/client';
import { inChainPrefix } from './address-prefix';
import type { Directory } from './directory';

type Names = Pick<Directory, 'at'>;

function describeFields(value: Value, { fields }: Type & { kind: 'fields' }, names: Names): string {
  const parts = fields.map(({ name, type }, at) =>
    Array.isArray(value)
      ? describeValue(value[at] ?? null, type, names)
      : `${printable(name ?? '')}: ${describeValue(partOf(value, name ?? ''), type, names)}`,
  );
  return Array.isArray(value) ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`;
}

function partOf(value: Value, name: string): Value {
  return (value as Record<string, Value>)[name] ?? null;
}

/**
 * A decoded value on one line. Only its type tells an address, which gets its name, from a string,
 * which gets quotes.
 */
export function describeValue(value: Value, type: Type, names: Names): string {
  switch (type.kind) {
    case 'string':
    case 'char':
      return printable(JSON.stringify(value));
    case 'address':
      return names.at(value as string)?.name ?? inChainPrefix(value as string);
    case 'unit':
      return '()';
    case 'option':
      if (value === null) return 'None';
      return isNullable(type.some)
        ? `Some(${describeValue(partOf(value, 'Some'), type.some, names)})`
        : describeValue(value, type.some, names);
    case 'list':
      return `[${(value as Value[]).map((item) => describeValue(item, type.item, names)).join(', ')}]`;
    case 'map': {
      const item: Type = { kind: 'fields', fields: [{ type: type.key }, { type: type.value }] };
      return describeValue(value, { kind: 'list', item }, names);
    }
    case 'fields':
      return describeFields(value, type, names);
    case 'enum': {
      if (typeof value === 'string') return printable(value);
      const [name = ''] = Object.keys(value as object);
      const payload = type.variants.find((it) => it.name === name)?.payload ?? { kind: 'unit' };
      return `${printable(name)}(${describeValue(partOf(value, name), payload, names)})`;
    }
    default:
      return String(value as bigint | boolean | string);
  }
}
