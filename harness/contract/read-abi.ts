import { isHex, type Hex } from '../base/bytes';
import { DecodeError } from '../scale/reader';
import { Registry, type RawType } from '../scale/registry';
import { UNIT_TYPE, type Field, type Type, type Variant } from '../scale/types';
import type { Abi, EventSpec, Message } from './abi';
import type { ArtifactJson } from './artifact-schema';

type Spec = ArtifactJson['spec'];

function toRawType({ id, type: { path, def } }: ArtifactJson['types'][number]): RawType {
  const raw = (definition: RawType['def']): RawType => ({ id, path, def: definition });
  if (def.primitive) return raw({ tag: 'primitive', value: def.primitive });
  if (def.composite) return raw({ tag: 'composite', value: def.composite.fields });
  if (def.variant) return raw({ tag: 'variant', value: def.variant.variants });
  if (def.sequence) return raw({ tag: 'sequence', value: def.sequence.type });
  if (def.compact) return raw({ tag: 'compact', value: def.compact.type });
  if (def.array) return raw({ tag: 'array', value: def.array });
  if (def.tuple) return raw({ tag: 'tuple', value: def.tuple });
  if (!def.bitsequence) throw new DecodeError(`Type ${id} of the metadata has no definition`);
  return raw({ tag: 'bitSequence', value: { bitStoreType: def.bitsequence.bit_store_type } });
}

function asResult(type: Type): { ok: Type; err: Type } | undefined {
  const [ok, err] = type.kind === 'enum' && type.name === 'Result' ? type.variants : [];
  return ok && err && { ok: ok.payload, err: err.payload };
}

/** Solang may leave arguments unnamed; then they all go by position. */
function toFields(registry: Registry, args: Spec['messages'][number]['args']): Message['args'] {
  const named = args.every(({ label }) => label !== '');
  const fields = args.map(({ label, type }): Field => ({
    name: named ? label : undefined,
    type: registry.get(type.type),
  }));
  return { kind: 'fields', fields };
}

function toMessage(
  registry: Registry,
  spec: Spec['messages'][number],
  contractErrors: Type | undefined,
): Omit<Message, 'padded'> {
  const output = spec.returnType ? registry.get(spec.returnType.type) : UNIT_TYPE;
  const outer = asResult(output);
  const wrapped = outer?.err.kind === 'enum' && outer.err.name === 'LangError';
  const own = wrapped ? outer.ok : output;
  const result = asResult(own);
  return {
    name: spec.label,
    selector: spec.selector.toLowerCase() as Hex,
    args: toFields(registry, spec.args),
    returns: result?.ok ?? own,
    errors: result?.err ?? contractErrors,
    output,
    wrapped,
    fallible: result !== undefined,
    payable: spec.payable,
    mutates: spec.mutates,
    isDefault: spec.default,
    docs: spec.docs,
  };
}

function toEvent(
  registry: Registry,
  spec: Spec['events'][number],
  position: number,
): Omit<EventSpec, 'padded'> {
  const args = spec.args.map((arg, at) => ({ ...arg, label: arg.label || String(at) }));
  return {
    name: spec.label,
    fields: toFields(registry, args),
    indexedCount: args.filter(({ indexed }) => indexed).length,
    signatureTopic: (spec.signature_topic?.toLowerCase() ?? null) as Hex | null,
    index: spec.signature_topic === undefined ? position : undefined,
    docs: spec.docs,
  };
}

/** Solang lists its errors as an enum, and gives each one's selector as its type's path. */
function solangErrors(types: RawType[], registry: Registry, id?: number): Map<Hex, Variant> {
  const def = types.find((type) => type.id === id)?.def;
  const errors = new Map<Hex, Variant>();
  for (const { fields, ...variant } of def?.tag === 'variant' ? def.value : []) {
    const inner = types.find((type) => type.id === fields[0]?.type);
    const selector = inner?.path[0]?.toLowerCase();
    if (inner && isHex(selector)) {
      errors.set(selector, { ...variant, payload: registry.get(inner.id) });
    }
  }
  return errors;
}

/** Throws `DecodeError` if the metadata's types do not hold together. */
/** From ink! 5 on, the metadata gives the size. */
const INK_4_BUFFER_SIZE = 16_384;

export function readAbi({ source, contract, spec, types, storage }: ArtifactJson): Abi {
  const rawTypes = types.map(toRawType);
  const registry = new Registry(rawTypes);
  const errorsBySelector = solangErrors(rawTypes, registry, spec.lang_error?.type);
  const variants = [...errorsBySelector.values()];
  const errors: Type | undefined =
    variants.length > 0 ? { kind: 'enum', name: 'SolidityError', variants } : undefined;
  const padded = source.language.startsWith('Solidity');
  const message = (each: Spec['messages'][number]): Message => ({
    ...toMessage(registry, each, errors),
    padded,
  });
  return {
    contractName: contract.name,
    constructors: spec.constructors.map(message),
    messages: spec.messages.map(message),
    events: spec.events.map((each, position) => ({ ...toEvent(registry, each, position), padded })),
    errorsBySelector,
    registry,
    storageLayout: storage,
    bufferSize: padded ? undefined : (spec.environment?.staticBufferSize ?? INK_4_BUFFER_SIZE),
  };
}
