import type { Type } from './types';

/**
 * A type's name for messages, as Rust would write it.
 *
 *     describeType(message.returns); // Option<AccountId>
 */
export function describeType(type: Type, depth = 0): string {
  if (depth > 4) return '…';
  const inner = (part: Type): string => describeType(part, depth + 1);
  switch (type.kind) {
    case 'unit':
      return '()';
    case 'bool':
    case 'char':
      return type.kind;
    case 'string':
      return 'String';
    case 'address':
      return 'AccountId';
    case 'bits':
      return 'BitVec';
    case 'integer':
      return `${type.signed ? 'i' : 'u'}${type.bits}`;
    case 'bytes':
      return type.length === undefined ? 'Vec<u8>' : `[u8; ${type.length}]`;
    case 'list':
      return type.length === undefined
        ? `Vec<${inner(type.item)}>`
        : `[${inner(type.item)}; ${type.length}]`;
    case 'map':
      return `BTreeMap<${inner(type.key)}, ${inner(type.value)}>`;
    case 'option':
      return `Option<${inner(type.some)}>`;
    case 'enum':
      return type.name;
    case 'fields':
      return type.name ?? describeFields(type, depth);
  }
}

/** Such as `(to: AccountId, value: u128)`. */
export function describeFields({ fields }: Type & { kind: 'fields' }, depth = 0): string {
  const parts = fields.map(
    ({ name, type }) => (name ? `${name}: ` : '') + describeType(type, depth + 1),
  );
  return `(${parts.join(', ')})`;
}
