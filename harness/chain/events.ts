import type { Hex } from '../base/bytes';
import { EnvironmentError } from '../base/errors';
import { isMapping } from '../base/mapping';
import { decode } from '../scale/decode';
import type { Fields, Type, Value } from '../scale/types';
import { asFields, asInteger, asList, asText, asVariant } from '../scale/value';
import type { Chain, ChainState } from './chain';
import type { RuntimeMetadata } from './metadata';
import { storageKey } from './storage';

/** An event of a pallet. A contract's own events are `Contracts.ContractEmitted`. */
export interface ChainEvent {
  pallet: string;
  name: string;
  /** Unnamed fields go by their position: `0`, `1`. */
  fields: Fields;
  topics: Hex[];
  /** The index of the extrinsic that emitted it, if one did. */
  extrinsic: number | undefined;
}

export function isEvent(event: ChainEvent, pallet: string, name: string): boolean {
  return event.name === name && event.pallet === pallet;
}

export function eventRecordType(metadata: RuntimeMetadata): Type {
  const list = metadata.storage('System.Events').value;
  if (list.kind === 'list') return list.item;
  throw new EnvironmentError("The runtime's System.Events is not a list");
}

export function toChainEvent(record: Value): ChainEvent {
  const { phase, event, topics } = asFields(record);
  const { name: pallet, payload: inner } = asVariant(event);
  const { name, payload } = asVariant(inner);
  const during = asVariant(phase);
  const unnamed = payload === null ? [] : Array.isArray(payload) ? payload : [payload];
  return {
    pallet,
    name,
    fields: isMapping(payload) ? payload : Object.fromEntries(unnamed.entries()),
    topics: asList(topics).map(asText) as Hex[],
    extrinsic: during.name === 'ApplyExtrinsic' ? Number(asInteger(during.payload)) : undefined,
  };
}

const decoded = new WeakMap<Uint8Array, ChainEvent[]>();

/** The events that a state holds. They are shared: do not change them. */
export async function readEvents(
  state: ChainState,
  metadata: RuntimeMetadata = state.metadata,
): Promise<readonly ChainEvent[]> {
  const bytes = await state.read(storageKey(metadata, 'System.Events'));
  if (!bytes) return [];
  const events =
    decoded.get(bytes) ??
    asList(decode(metadata.storage('System.Events').value, bytes)).map(toChainEvent);
  decoded.set(bytes, events);
  return events;
}

export async function blockEvents(chain: Chain, blockHash: Hex): Promise<readonly ChainEvent[]> {
  const state = await chain.state(blockHash);
  // A block that upgrades the runtime still has the old runtime's events.
  const parent = await chain.state(state.block.parentHash).catch(() => state);
  return readEvents(state, parent.metadata);
}
