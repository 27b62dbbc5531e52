import type { Address } from '../base/address';
import { fromHex, type Hex } from '../base/bytes';
import { isEvent, type ChainEvent } from '../chain/events';
import { tryDecode } from '../scale/decode';
import type { Fields } from '../scale/types';
import { asFields, asText } from '../scale/value';
import type { Abi, EventSpec } from './abi';

/** An event as a contract emitted it. Only that contract's ABI can read it. */
export interface Emission {
  contract: Address;
  topics: readonly Hex[];
  data: Uint8Array;
}

export function asEmission(event: ChainEvent): Emission | undefined {
  if (!isEvent(event, 'Contracts', 'ContractEmitted')) return undefined;
  const { contract, data } = event.fields;
  return { contract: asText(contract), topics: event.topics, data: fromHex(asText(data)) };
}

/** `undefined` if no event of the ABI fits. */
export function decodeEmission(
  abi: Abi,
  { topics, data }: Pick<Emission, 'topics' | 'data'>,
): { spec: EventSpec; fields: Fields } | undefined {
  const marked = abi.events.filter(({ index, signatureTopic }) =>
    index === undefined ? signatureTopic === topics[0] : index === data[0],
  );
  // An anonymous event has no mark: its shape is all there is to go by.
  const anonymous = abi.events.filter(
    ({ index, signatureTopic, indexedCount }) =>
      index === undefined && signatureTopic === null && indexedCount === topics.length,
  );
  for (const spec of [...marked, ...anonymous]) {
    const fields = tryDecode(spec.fields, spec.index === undefined ? data : data.subarray(1), spec);
    if (fields !== undefined) return { spec, fields: asFields(fields) };
  }
  return undefined;
}
