import { isNullable, type Type } from '../../harness/client';
import { refuseComma } from './amounts';

type Path = readonly (string | number)[];

/** How a scenario file gives text for bytes, which is what the encoder's hint advises. */
const AS_TEXT = /^\{\s*text:\s*(.*?)\s*\}$/s;

function scalarOf(type: Type, typed: string, path: Path): unknown {
  if (type.kind === 'string' || type.kind === 'char') return typed;
  const text = typed.trim();
  if (type.kind === 'integer') refuseComma(text, path);
  const [, inner] = (type.kind === 'bytes' && AS_TEXT.exec(text)) || [];
  return inner === undefined ? text : { text: inner.replace(/^(["'])(.*)\1$/s, '$2') };
}

function partOf(type: Type, key: string | number): Type | undefined {
  switch (type.kind) {
    case 'option':
      return type.some;
    case 'list':
      return type.item;
    case 'map':
      return { kind: 'fields', fields: [{ type: type.key }, { type: type.value }] };
    case 'fields':
      return type.fields[Number(key)]?.type;
    case 'enum':
      return type.variants.find(({ name }) => name === key)?.payload;
    default:
      return undefined;
  }
}

/** What a form holds, as the encoder takes it. Only in a string do spaces at the ends count. */
export function typedValue(type: Type, value: unknown, path: Path = []): unknown {
  if (type.kind === 'option' && !isNullable(type.some)) return typedValue(type.some, value, path);
  if (typeof value === 'string') return scalarOf(type, value, path);
  if (typeof value !== 'object' || value === null) return value;
  const read = (key: string | number, part: unknown): unknown => {
    const inner = partOf(type, key);
    return inner ? typedValue(inner, part, [...path, key]) : part;
  };
  if (Array.isArray(value)) return value.map((part, at) => read(at, part));
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, read(key, part)]));
}
