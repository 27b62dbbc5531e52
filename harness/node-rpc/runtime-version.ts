import { NO_BYTES, toHex, toText, type Hex } from '../base/bytes';
import type { ChainState } from '../chain/chain';
import type { RuntimeMetadata } from '../chain/metadata';
import { ScaleReader } from '../scale/reader';

export interface JsonRuntimeVersion {
  specName: string;
  implName: string;
  authoringVersion: number;
  specVersion: number;
  implVersion: number;
  apis: [Hex, number][];
  transactionVersion: number;
  stateVersion: number;
}

const versions = new WeakMap<RuntimeMetadata, JsonRuntimeVersion>();

/** The same object for as long as the runtime stays the same. */
export async function runtimeVersion(state: ChainState): Promise<JsonRuntimeVersion> {
  const known = versions.get(state.metadata);
  if (known) return known;
  const reader = new ScaleReader(await state.call('Core_version', NO_BYTES));
  const u32 = (): number => Number(reader.unsigned(4));
  const version: JsonRuntimeVersion = {
    specName: toText(reader.prefixed()),
    implName: toText(reader.prefixed()),
    authoringVersion: u32(),
    specVersion: u32(),
    implVersion: u32(),
    apis: Array.from({ length: reader.length() }, () => [toHex(reader.bytes(8)), u32()]),
    transactionVersion: u32(),
    stateVersion: reader.rest()[0] ?? 0,
  };
  versions.set(state.metadata, version);
  return version;
}
