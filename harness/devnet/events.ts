import type { ChainEvent } from '../chain/events';
import { asEmission, decodeEmission } from '../contract/events';
import type { Names } from './names';
import type { DevnetEvent } from './outcome';

function nameEvent(names: Names, event: ChainEvent): DevnetEvent {
  const emission = asEmission(event);
  const emitter = emission && names.at(emission.contract);
  const decoded = emitter?.bundle && emission && decodeEmission(emitter.bundle.abi, emission);
  if (decoded) {
    const { spec, fields } = decoded;
    return { source: emitter.name, name: spec.name, contract: emitter.address, fields };
  }
  const { pallet, name, fields } = event;
  return { source: pallet, name, fields, ...(emission && { contract: emission.contract }) };
}

/** Each contract's events are read with that contract's metadata, where it is known. */
export function nameEvents(names: Names, events: readonly ChainEvent[]): DevnetEvent[] {
  return events.map((event) => nameEvent(names, event));
}
