import { toNamedJson, type Json, type TraceItem, type Value } from '../../harness/client';
import type { DevnetClient } from '../net/devnet-client';
import { inChainPrefix } from './address-prefix';
import type { Directory } from './directory';
import type { Saved } from './vault';

/**
 * Gives the devnet the ABIs of the contracts that were added here, with which it traces and saves
 * operations. A restart or a restore makes it forget them.
 */
export async function shareAbis(devnet: DevnetClient, { contracts }: Saved): Promise<void> {
  // One whose metadata is damaged stays in hex.
  await Promise.allSettled(contracts.map((it) => devnet.call('console_addMetadata', it.metadata)));
}

/** Adds the names that only this browser knows, and gives other addresses the chain's prefix. */
export function localTrace(item: TraceItem, directory: Directory): TraceItem {
  const nameOf = (text: string): string => directory.at(text)?.name ?? inChainPrefix(text);
  const named = (value: Value): Json => toNamedJson(value, { nameOf });
  const local = (value: Value | undefined): Json | undefined =>
    value === undefined ? undefined : named(value);
  switch (item.type) {
    case 'frame':
      return {
        ...item,
        contract: nameOf(item.contract),
        args: named(item.args),
        result: local(item.result),
        items: item.items.map((inner) => localTrace(inner, directory)),
      };
    case 'event':
      return { ...item, fields: named(item.fields) };
    case 'storage':
      return { ...item, key: local(item.key), value: local(item.value) };
    case 'note':
      return { ...item, text: inChainPrefix(item.text) };
  }
}
