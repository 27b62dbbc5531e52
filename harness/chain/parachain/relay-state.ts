import { concat, concatAll } from '../../base/bytes';
import { twox } from '../../base/hash';
import { toKey } from '../../executor/key';
import { State } from '../../executor/state';
import { encodeInteger, encodeList, encodeOption, withLength } from '../../scale/primitives';
import { storagePrefix } from '../storage';

/** As much of a relay chain's state as one parachain reads. Its queues are always empty. */
export interface RelayState {
  paraId: number;
  slot: bigint;
  /** The parachain's latest header, which counts as included. */
  head: Uint8Array;
  /** Encoded. By default limits like Polkadot's. */
  configuration: Uint8Array | undefined;
  /** The hash that chains all downward messages so far. */
  downwardHead: Uint8Array;
  /** The same for each channel into the parachain, by its sender, in order. */
  ingress: ReadonlyMap<number, Uint8Array>;
  /** The recipient of each channel out of it, in order. */
  egress: readonly number[];
  allowsUpgrade: boolean;
}

const u32 = (value: number): Uint8Array => encodeInteger(value, 4);
const u32s = (values: Record<string, number>): Uint8Array =>
  concatAll(Object.values(values).map(u32));

const CONFIGURATION = {
  maxCodeSize: 3 * 2 ** 20,
  maxHeadDataSize: 20 * 2 ** 10,
  maxUpwardQueueCount: 174_762,
  maxUpwardQueueSize: 2 ** 20,
  maxUpwardMessageSize: 65_531,
  maxUpwardMessagesPerBlock: 16,
  maxHorizontalMessagesPerBlock: 10,
  upgradeCooldown: 0,
  upgradeDelay: 0,
};
/** Later runtimes expect these after the configuration, and earlier ones ignore them. */
const ASYNC_BACKING = { maxCandidateDepth: 3, allowedAncestry: 2 };
const CHANNEL = {
  maxCapacity: 1000,
  maxTotalSize: 102_400,
  maxMessageSize: 102_400,
  messageCount: 0,
  totalSize: 0,
};
const GO_AHEAD = Uint8Array.of(1);

/** The root of that state, and all of its trie's nodes, which prove any read. */
export function proveRelayState(relay: RelayState): { root: Uint8Array; nodes: Uint8Array[] } {
  let state = State.EMPTY;
  const put = (pallet: string, item: string, ids: number[], value: Uint8Array): void => {
    const id = concatAll(ids.map(u32));
    const key = concat(storagePrefix(pallet, item), ...(ids.length ? [twox(id, 64), id] : []));
    state = state.with(toKey(key), value, 1);
  };
  const channel = (sender: number, recipient: number, head?: Uint8Array): void =>
    put('Hrmp', 'HrmpChannels', [sender, recipient], concat(u32s(CHANNEL), encodeOption(head)));

  const { paraId, configuration = u32s(CONFIGURATION), ingress, egress } = relay;
  put('Configuration', 'ActiveConfig', [], concat(configuration, u32s(ASYNC_BACKING)));
  put('Babe', 'CurrentSlot', [], encodeInteger(relay.slot, 8));
  put('Paras', 'Heads', [paraId], withLength(relay.head));
  if (relay.allowsUpgrade) put('Paras', 'UpgradeGoAheadSignal', [paraId], GO_AHEAD);
  put('Dmp', 'DownwardMessageQueueHeads', [paraId], relay.downwardHead);
  put('Hrmp', 'HrmpIngressChannelsIndex', [paraId], encodeList([...ingress.keys()].map(u32)));
  put('Hrmp', 'HrmpEgressChannelsIndex', [paraId], encodeList(egress.map(u32)));
  for (const recipient of egress) channel(paraId, recipient);
  for (const [sender, head] of ingress) channel(sender, paraId, head);
  return { root: state.rootHash(), nodes: state.nodes() };
}
