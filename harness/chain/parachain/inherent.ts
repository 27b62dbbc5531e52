import { concat, fromHex } from '../../base/bytes';
import { blake2_256 } from '../../base/hash';
import { encodeInteger, encodeList, withLength } from '../../scale/primitives';
import { ScaleReader } from '../../scale/reader';
import type { Value } from '../../scale/types';
import { asFields, asInteger, asList, asText } from '../../scale/value';
import type { LocalState } from '../embedded/local-state';
import { readStorage, storagePrefix } from '../storage';
import { paraIdOf, type Inbound } from './messages';
import { proveRelayState } from './relay-state';

const RELAY_SLOT_MS = 6000;
const MAX_PROOF_BYTES = 5 * 2 ** 20;
/** From here on the relay chain's block number stops following the clock, lest it overflow. */
const LAST_TIMED_NUMBER = 2 ** 31;
const NO_MESSAGES = new Uint8Array(32);
/** No descendants of the relay parent, and no collator's id. Earlier runtimes ignore them. */
const LATER_FIELDS = Uint8Array.of(0, 0);

const u32 = (value: number): Uint8Array => encodeInteger(value, 4);
const inOrder = (ids: number[]): number[] => [...new Set(ids)].sort((a, b) => a - b);

const raw = (state: LocalState, item: string): Promise<Uint8Array | undefined> =>
  state.read(storagePrefix('ParachainSystem', item));

/** A list of pairs whose first is a parachain's id. */
function byParaId(pairs: Value | undefined): Map<number, Value | undefined> {
  const entries = asList(pairs ?? []).map(asList);
  return new Map(entries.map(([id, value]) => [Number(asInteger(id)), value]));
}

/** It follows the clock, since vesting and the like count the relay chain's blocks. */
async function relayNumberAt(parent: LocalState, timestamp: number): Promise<number> {
  const stored = await raw(parent, 'LastRelayChainBlockNumber');
  const last = stored ? Number(new ScaleReader(stored).unsigned(4)) : 0;
  const elapsed = timestamp - (parent.block.timestamp || timestamp);
  const timed = Math.min(last + Math.floor(elapsed / RELAY_SLOT_MS), LAST_TIMED_NUMBER);
  return Math.max(last + 1, timed);
}

/** The first slot of the relay chain from which the runtime derives the block's own slot. */
function relaySlotAt(parent: LocalState, timestamp: number): bigint {
  const start = timestamp - (timestamp % (parent.slots?.duration ?? RELAY_SLOT_MS));
  return BigInt(Math.ceil(start / RELAY_SLOT_MS));
}

/**
 * What a collator gets from the relay chain for the block after `parent`, by inherent identifier.
 * All that a relay chain would remember is read from the parachain's own record of it, so a
 * snapshot or a fork needs nothing more than the state.
 */
export async function relayInherentData(
  parent: LocalState,
  timestamp: number,
  { downward = [], horizontal = [], openChannels = [] }: Inbound = {},
): Promise<Record<string, Uint8Array>> {
  const number = u32(await relayNumberAt(parent, timestamp));
  const chained = (head: Uint8Array, message: Uint8Array): Uint8Array =>
    blake2_256(concat(head, number, blake2_256(withLength(message))));
  const stamped = (messages: readonly Uint8Array[]): Uint8Array =>
    encodeList(messages.map((message) => concat(number, withLength(message))));
  const sentBy = (sender: number): Uint8Array[] =>
    horizontal.filter(({ paraId }) => paraId === sender).map(({ data }) => data);

  const known = asFields(
    (await readStorage(parent, 'ParachainSystem.RelevantMessagingState')) ?? {},
  );
  const heads = byParaId(await readStorage(parent, 'ParachainSystem.LastHrmpMqcHeads'));
  const headOf = (sender: number): Uint8Array =>
    heads.has(sender) ? fromHex(asText(heads.get(sender))) : NO_MESSAGES;
  const opened = [...openChannels, ...horizontal.map(({ paraId }) => paraId)];
  const senders = inOrder([...byParaId(known.ingress_channels).keys(), ...opened]);

  const { root, nodes } = proveRelayState({
    paraId: await paraIdOf(parent),
    slot: relaySlotAt(parent, timestamp),
    head: parent.header,
    configuration: await raw(parent, 'HostConfiguration'),
    downwardHead: downward.reduce(chained, (await raw(parent, 'LastDmqMqcHead')) ?? NO_MESSAGES),
    ingress: new Map(senders.map((id) => [id, sentBy(id).reduce(chained, headOf(id))])),
    egress: inOrder([...byParaId(known.egress_channels).keys(), ...opened]),
    allowsUpgrade: (await raw(parent, 'PendingValidationCode')) !== undefined,
  });
  const data = concat(
    withLength(parent.header),
    number,
    root,
    u32(MAX_PROOF_BYTES),
    encodeList(nodes.map(withLength)),
    stamped(downward),
    encodeList(senders.map((id) => concat(u32(id), stamped(sentBy(id))))),
    LATER_FIELDS,
  );
  return { sysi1337: data, sysi1338: data };
}
