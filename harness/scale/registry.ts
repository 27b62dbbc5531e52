import { DecodeError } from './reader';
import { ADDRESS_TYPE, MAX_DEPTH, UNIT_TYPE, unsigned, type Field, type Type } from './types';

export interface RawField {
  name?: string | undefined;
  type: number;
}

export interface RawVariant {
  name: string;
  index: number;
  fields: RawField[];
  docs: string[];
}

/** An entry of a scale-info registry, which runtimes store as SCALE and contracts as JSON. */
export interface RawType {
  id: number;
  path: string[];
  def:
    | { tag: 'primitive'; value: string }
    | { tag: 'composite'; value: RawField[] }
    | { tag: 'variant'; value: RawVariant[] }
    | { tag: 'sequence' | 'compact'; value: number }
    | { tag: 'array'; value: { len: number; type: number } }
    | { tag: 'tuple'; value: number[] }
    | { tag: 'bitSequence'; value: { bitStoreType: number } };
}

/** Types that users know as one value, whatever they are made of. */
const WELL_KNOWN = new Map<string | undefined, Type>([
  ['U256', unsigned(256)],
  ['U512', unsigned(512)],
]);

/** Turns a registry's entries into `Type`s, on demand. */
export class Registry {
  readonly #raw: Map<number, RawType>;
  readonly #types = new Map<number, Type>();

  /** `isRuntime` reads the accounts in XCM's locations as addresses. A contract's ABI leaves them as bytes. */
  constructor(
    entries: readonly RawType[],
    private readonly isRuntime = false,
  ) {
    this.#raw = new Map(entries.map((entry) => [entry.id, entry]));
  }

  get(id: number): Type {
    const raw = this.#unwrap(id);
    const known = this.#types.get(raw.id);
    if (known) return known;
    // Registered before it is built, so that a recursive type finds itself.
    const type = { kind: 'fields', fields: [] };
    this.#types.set(raw.id, type as Type);
    const built = this.#build(raw);
    Reflect.deleteProperty(type, 'fields');
    return Object.assign(type, built);
  }

  #entry(id: number): RawType {
    const raw = this.#raw.get(id);
    if (!raw) throw new DecodeError(`The metadata refers to type ${id}, which it does not define`);
    return raw;
  }

  /** Looks through wrappers with one unnamed field, such as `Perbill` and `BoundedVec`. */
  #unwrap(id: number): RawType {
    let raw = this.#entry(id);
    for (let depth = 0; depth < MAX_DEPTH; depth++) {
      const inner = wrappedType(raw);
      if (inner === undefined || hasOwnSpelling(raw)) return raw;
      raw = this.#entry(inner);
    }
    throw new DecodeError(`Type ${id} of the metadata wraps itself`);
  }

  #build(raw: RawType): Type {
    const { def } = raw;
    const name = raw.path.at(-1);
    switch (def.tag) {
      case 'primitive':
        return primitive(def.value);
      case 'compact': {
        const inner = this.#innermost(def.value);
        return inner.kind === 'integer' ? { ...inner, compact: true } : UNIT_TYPE;
      }
      case 'sequence':
        return this.#isByte(def.value)
          ? { kind: 'bytes' }
          : { kind: 'list', item: this.get(def.value) };
      case 'array': {
        const { len: length, type } = def.value;
        return this.#isByte(type)
          ? { kind: 'bytes', length }
          : { kind: 'list', item: this.get(type), length };
      }
      case 'tuple':
        return this.#fields(def.value.map((type) => ({ type })));
      case 'bitSequence': {
        const word = this.get(def.value.bitStoreType);
        return { kind: 'bits', wordBytes: word.kind === 'integer' ? word.bits / 8 : 1 };
      }
      case 'composite':
        return this.#special(raw) ?? this.#fields(def.value, name);
      case 'variant':
        return this.#enum(def.value, name ?? 'enum');
    }
  }

  #special(raw: RawType): Type | undefined {
    const name = raw.path.at(-1);
    const inner = wrappedType(raw);
    if (inner === undefined) return undefined;
    if (name === 'BTreeMap') {
      const { def } = this.#entry(inner);
      const pair = def.tag === 'sequence' ? this.#entry(def.value).def : undefined;
      const [key, value] = pair?.tag === 'tuple' ? pair.value : [];
      if (key !== undefined && value !== undefined) {
        return { kind: 'map', key: this.get(key), value: this.get(value) };
      }
    }
    const type = WELL_KNOWN.get(name) ?? this.get(inner);
    return isAccountName(name) && type.kind === 'bytes' && type.length === 32 ? ADDRESS_TYPE : type;
  }

  #enum(variants: RawVariant[], name: string): Type {
    const [none, some] = variants;
    const inner = some?.fields[0];
    if (variants.length === 2 && none?.name === 'None' && some?.name === 'Some' && inner) {
      return { kind: 'option', some: this.get(inner.type) };
    }
    return {
      kind: 'enum',
      name,
      variants: variants.map(({ name, index, docs, fields }) => {
        const only = fields.length === 1 && fields[0]?.name === undefined ? fields[0] : undefined;
        const payload = only ? this.get(only.type) : this.#fields(fields);
        return {
          name,
          index,
          docs,
          payload: this.isRuntime && isAccountName(name) ? withAddress(payload) : payload,
        };
      }),
    };
  }

  #fields(rawFields: RawField[], name?: string): Type {
    if (rawFields.length === 0) return UNIT_TYPE;
    const fields = rawFields.map((raw): Field => ({ name: raw.name, type: this.get(raw.type) }));
    return name === undefined ? { kind: 'fields', fields } : { kind: 'fields', name, fields };
  }

  /** `Compact` also reaches through a struct with one named field. */
  #innermost(id: number): Type {
    const type = this.get(id);
    return type.kind === 'fields' && type.fields[0] ? type.fields[0].type : type;
  }

  #isByte(id: number): boolean {
    const { def } = this.#entry(id);
    return def.tag === 'primitive' && def.value === 'u8';
  }
}

function wrappedType({ def }: RawType): number | undefined {
  if (def.tag !== 'composite' || def.value.length !== 1) return undefined;
  return def.value[0]?.name === undefined ? def.value[0]?.type : undefined;
}

function isAccountName(name: string | undefined): boolean {
  return name === 'AccountId' || name === 'AccountId32';
}

/** XCM's junction `AccountId32` declares its `id` as plain bytes. */
function withAddress(payload: Type): Type {
  if (payload.kind !== 'fields') return payload;
  const fields = payload.fields.map(({ name, type }) => {
    const isId = name === 'id' && type.kind === 'bytes' && type.length === 32;
    return { name, type: isId ? ADDRESS_TYPE : type };
  });
  return { ...payload, fields };
}

function hasOwnSpelling({ path }: RawType): boolean {
  const name = path.at(-1);
  return name === 'BTreeMap' || isAccountName(name) || WELL_KNOWN.has(name);
}

function primitive(name: string): Type {
  if (name === 'bool' || name === 'char') return { kind: name };
  if (name === 'str') return { kind: 'string' };
  const [, sign, bits] = /^([ui])(8|16|32|64|128|256)$/.exec(name) ?? [];
  if (!sign) throw new DecodeError(`The metadata has an unknown primitive type "${name}"`);
  return { ...unsigned(Number(bits)), signed: sign === 'i' };
}
