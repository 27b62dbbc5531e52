import { InputError, type Type } from '../../harness/client';

const MAX_FORM_FIELDS = 1000;

/**
 * What a form starts with for a type, spelt as `encode` takes it: scalars as text, and fields by
 * position. Metadata may describe a value that is huge, or has no end; that is an `InputError`.
 */
export function blankValue(type: Type, budget = { left: MAX_FORM_FIELDS }): unknown {
  if (--budget.left < 0) {
    throw new InputError(`These arguments need a form of more than ${MAX_FORM_FIELDS} fields`, {
      hint: 'Make this call from a scenario file.',
    });
  }
  switch (type.kind) {
    case 'unit':
    case 'option':
      return null;
    case 'bool':
      return false;
    case 'map':
      return [];
    case 'list': {
      const length = Math.min(type.length ?? 0, MAX_FORM_FIELDS + 1);
      return Array.from({ length }, () => blankValue(type.item, budget));
    }
    case 'fields':
      return type.fields.map((field) => blankValue(field.type, budget));
    case 'enum': {
      const variant = type.variants.find((it) => it.payload.kind === 'unit') ?? type.variants[0];
      return variant ? { [variant.name]: blankValue(variant.payload, budget) } : null;
    }
    case 'bytes':
    case 'bits':
      return '0x';
    default:
      return '';
  }
}
