import { fromHex, isHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { parseJsonFile } from '../../base/json-file';
import { isMapping } from '../../base/mapping';
import { describeInput } from '../../base/text';
import { CODE_KEY, toKey, type Key } from '../../executor/key';
import { Runtime } from '../../executor/runtime';
import { State } from '../../executor/state';
import { readProperties, type ChainProperties } from '../properties';
import { parseExact } from './exact-json';
import type { GenesisSource } from './genesis';

export const MAX_SPEC_BYTES = 256 * 2 ** 20;

const HINT = "A node's `build-spec --raw` command writes one.";

export interface ChainSpec {
  runtime: Uint8Array;
  genesis: GenesisSource;
  properties: ChainProperties;
}

function mappingAt(where: string, value: unknown): Record<string, unknown> {
  if (isMapping(value)) return value;
  const message = `Expected a chain spec with an object at ${where}, found ${describeInput(value)}`;
  throw new InputError(message, { hint: HINT });
}

function bytesAt(where: string, value: unknown): Uint8Array {
  if (isHex(value)) return fromHex(value);
  const message = `Expected a chain spec with hex at ${where}, found ${describeInput(value)}`;
  throw new InputError(message, { hint: HINT });
}

function readRaw(raw: Record<string, unknown>): Omit<ChainSpec, 'properties'> {
  const top = mappingAt('genesis.raw.top', raw.top);
  const runtime = bytesAt(`genesis.raw.top.0x${CODE_KEY} (the runtime)`, top[`0x${CODE_KEY}`]);
  const { stateVersion } = Runtime.of(runtime);
  let storage = State.EMPTY;
  const add = (where: string, entries: unknown, child?: Key): void => {
    for (const [key, value] of Object.entries(mappingAt(where, entries))) {
      const name = toKey(bytesAt(`each key of ${where}`, key));
      storage = storage.with(name, bytesAt(`${where}.${key}`, value), stateVersion, child);
    }
  };
  add('genesis.raw.top', top);
  const where = 'genesis.raw.childrenDefault';
  for (const [id, entries] of Object.entries(mappingAt(where, raw.childrenDefault ?? {}))) {
    add(`${where}.${id}`, entries, toKey(bytesAt(`each key of ${where}`, id)));
  }
  return { runtime, genesis: { storage } };
}

function readPlain(genesis: Record<string, unknown>): Omit<ChainSpec, 'properties'> {
  if (genesis.runtime === undefined) {
    const where = 'genesis.raw or genesis.runtimeGenesis';
    const { code, config, patch = {} } = mappingAt(where, genesis.runtimeGenesis);
    const runtime = bytesAt('genesis.runtimeGenesis.code', code);
    return { runtime, genesis: { patch: config ?? patch } };
  }
  // The earlier form has the code inside the configuration.
  const config = mappingAt('genesis.runtime', genesis.runtime);
  const { code, ...system } = mappingAt('genesis.runtime.system', config.system);
  const runtime = bytesAt('genesis.runtime.system.code', code);
  return { runtime, genesis: { patch: { ...config, system } } };
}

/** Reads a chain spec, raw or plain. What is wrong with it is an `InputError`. */
export function readSpecFile(file: string): ChainSpec {
  try {
    const options = { maxBytes: MAX_SPEC_BYTES, what: 'a chain spec', hint: HINT };
    const { json, text } = parseJsonFile(file, options);
    const spec = mappingAt('its top', json);
    const { raw } = mappingAt('genesis', spec.genesis);
    const read = raw
      ? readRaw(mappingAt('genesis.raw', raw))
      : readPlain(mappingAt('genesis', mappingAt('its top', parseExact(text)).genesis));
    Runtime.of(read.runtime);
    return { ...read, properties: readProperties(spec.properties) };
  } catch (error) {
    if (error instanceof InputError) error.place ??= { file };
    throw error;
  }
}
