import { fromHex } from '../base/bytes';
import { InputError } from '../base/errors';
import { describeInput, findByName, suggest } from '../base/text';
import type { Type, Value } from '../scale/types';
import { asFields, asInteger, asText, asVariant } from '../scale/value';
import type { RuntimeMetadata } from './metadata';

/** Why the runtime failed a call. */
export interface DispatchError {
  /** Such as `Contracts.OutOfGas`, `Token.FundsUnavailable` or `BadOrigin`. */
  name: string;
  /** The first paragraph of its documentation, if it has any. */
  docs: string;
}

export function dispatchErrorType(metadata: RuntimeMetadata): Type {
  return metadata.type('sp_runtime::DispatchError');
}

export function toDispatchError(metadata: RuntimeMetadata, decoded: Value): DispatchError {
  const { name, payload } = asVariant(decoded);
  if (name !== 'Module') {
    return { name: typeof payload === 'string' ? `${name}.${payload}` : name, docs: '' };
  }
  const { index, error } = asFields(payload);
  const palletIndex = Number(asInteger(index));
  const errorIndex = fromHex(asText(error))[0] ?? 0;
  const variant = metadata.errorAt(palletIndex, errorIndex);
  if (!variant) return { name: `Pallet${palletIndex}.Error${errorIndex}`, docs: '' };
  const [summary = ''] = variant.docs
    .map((line) => line.trim())
    .join('\n')
    .split('\n\n');
  return { name: `${variant.pallet}.${variant.name}`, docs: summary.replaceAll('\n', ' ') };
}

/** The exact name of the error that a user spelt in any case. Throws `InputError` for none. */
export function findDispatchError(metadata: RuntimeMetadata, name: string): string {
  const type = dispatchErrorType(metadata);
  const general = (type.kind === 'enum' ? type.variants : []).flatMap(({ name, payload }) => {
    if (payload.kind === 'enum') return payload.variants.map((inner) => `${name}.${inner.name}`);
    return payload.kind === 'unit' ? [name] : [];
  });
  const found = findByName(
    general.map((each) => ({ name: each })),
    name,
  );
  if (found) return found.name;
  const [group = ''] = name.split('.');
  const siblings = general.filter((each) => each.startsWith(`${group}.`));
  if (siblings.length > 0) {
    throw new InputError(`Unknown error ${describeInput(name)}`, { hint: suggest(name, siblings) });
  }
  const variant = metadata.error(name);
  return `${variant.pallet}.${variant.name}`;
}
