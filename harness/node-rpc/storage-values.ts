// The argument of Chopsticks' `dev_setStorage`.

import * as z from 'zod';
import { fromHex, isHex } from '../base/bytes';
import { isMapping } from '../base/mapping';
import { findByName } from '../base/text';
import type { StorageWrite } from '../chain/chain';
import type { LocalState } from '../chain/embedded/local-state';
import { storageKey, storagePrefix } from '../chain/storage';
import { anyObject, fromJson, list, optional, scalar, text } from '../options/json';
import { within } from '../options/options';
import { read } from '../scale/decode';
import { encode } from '../scale/encode';
import { ScaleReader } from '../scale/reader';
import type { Type } from '../scale/types';
import { bytes } from './params';
import { allKeys } from './storage-queries';

const ZEROS = new Uint8Array(4096);

const pairs = list(
  scalar('[key, value]', (input) =>
    Array.isArray(input) && input.length === 2 ? (input as [unknown, unknown]) : undefined,
  ),
);
const anyList = list(z.unknown());
const rawValue = optional(bytes);

const entriesOf = (input: unknown): [string, unknown][] =>
  Object.entries(fromJson(anyObject, input));

/** As in Chopsticks, a struct's field that is left out is zero. */
function withDefaults(type: Type, input: unknown): unknown {
  if (type.kind !== 'fields' || !isMapping(input)) return input;
  const filled = new Map(
    type.fields.map((field): [unknown, unknown] => [
      field.name,
      read(field.type, new ScaleReader(ZEROS)),
    ]),
  );
  for (const [name, value] of Object.entries(input)) {
    const field = findByName(type.fields, name);
    filled.set(field?.name ?? name, field ? withDefaults(field.type, value) : value);
  }
  return Object.fromEntries(filled);
}

function itemWrites({ metadata }: LocalState, name: string, input: unknown): StorageWrite[] {
  const item = metadata.storage(name);
  const entries = item.keys.length === 0 ? [[[], input]] : fromJson(pairs, input);
  return entries.map(([keys, value]) => {
    const key = storageKey(metadata, name, fromJson(anyList, keys));
    if (value === null) return { key, value: undefined };
    return {
      key,
      value: isHex(value) ? fromHex(value) : encode(item.value, withDefaults(item.value, value)),
    };
  });
}

async function removals(state: LocalState, name: string): Promise<StorageWrite[]> {
  const item = state.metadata.storage(name);
  const keys = await allKeys(state, storagePrefix(item.pallet, item.name));
  return keys.map((key) => ({ key, value: undefined }));
}

/** Reads `[[key, value | null], …]` in hex, or `{ Pallet: { Item: value | [[keys, value], …] } }`. */
export async function storageWritesOf(state: LocalState, values: unknown): Promise<StorageWrite[]> {
  if (Array.isArray(values)) {
    return fromJson(pairs, values).map(([key, value]) => ({
      key: fromJson(bytes, key),
      value: fromJson(rawValue, value),
    }));
  }
  const groups: StorageWrite[][] = [];
  for (const [pallet, items] of entriesOf(values)) {
    for (const [item, input] of entriesOf(items)) {
      if (item !== '$removePrefix') {
        groups.push(within([pallet, item], () => itemWrites(state, `${pallet}.${item}`, input)));
        continue;
      }
      for (const name of fromJson(list(text), input))
        groups.push(await removals(state, `${pallet}.${name}`));
    }
  }
  return groups.flat();
}
