import { fromText, NO_BYTES, toHex, toText } from '../../base/bytes';
import { EnvironmentError, InputError } from '../../base/errors';
import { DEV_NAMES, devKey } from '../../base/keys';
import { isMapping } from '../../base/mapping';
import { CODE_KEY } from '../../executor/key';
import type { Runtime } from '../../executor/runtime';
import { State } from '../../executor/state';
import { encodeOption, withLength } from '../../scale/primitives';
import { ScaleReader } from '../../scale/reader';
import { encodeHeader, ZERO_HASH } from '../header';

/** What each development account and its stash start with. */
export const ENDOWMENT = 2n ** 60n;

// JSON.parse would round large integers, so they travel as marked strings.
const EXACT = 'exact integer ';
const STRING_OR_LONG_INTEGER = /"(?:[^"\\]|\\.)*"|(?<![.\d])\d{16,}(?![.\d])/g;

function parseConfig(json: Uint8Array): unknown {
  const mark = (token: string): string => (token.startsWith('"') ? token : `"${EXACT}${token}"`);
  return JSON.parse(toText(json).replace(STRING_OR_LONG_INTEGER, mark));
}

function printConfig(config: unknown): Uint8Array {
  return fromText(JSON.stringify(config).replace(new RegExp(`"${EXACT}(\\d+)"`, 'g'), '$1'));
}

function merge(base: unknown, patch: unknown): unknown {
  if (!isMapping(base) || !isMapping(patch)) return patch === undefined ? base : patch;
  const keys = Object.keys({ ...base, ...patch });
  return Object.fromEntries(keys.map((key) => [key, merge(base[key], patch[key])]));
}

/** The runtime's default genesis, under its own `development` preset if it has one. */
function presetOf(runtime: Runtime): unknown {
  const preset = (name?: string): unknown => {
    const id = encodeOption(name === undefined ? undefined : withLength(fromText(name)));
    const { output } = runtime.call('GenesisBuilder_get_preset', id, { state: State.EMPTY });
    const reader = new ScaleReader(output);
    return reader.byte() === 1 ? parseConfig(reader.prefixed()) : undefined;
  };
  return merge(preset(), preset('development'));
}

function withDevAccounts(config: unknown): unknown {
  const pallets = isMapping(config) ? config : {};
  const funded = [...DEV_NAMES, ...DEV_NAMES.map((name) => `${name}//stash`)].map(
    (name) => devKey(name).address,
  );
  const inPreset: unknown = isMapping(pallets.balances) ? pallets.balances.balances : [];
  const others = (Array.isArray(inPreset) ? (inPreset as [string, unknown][]) : []).filter(
    ([address]) => !funded.includes(address),
  );
  const balances = [...funded.map((address) => [address, `${EXACT}${ENDOWMENT}`]), ...others];
  const sudo = 'sudo' in pallets ? { sudo: { key: devKey('alice').address } } : {};
  return merge(config, { balances: { balances }, ...sudo });
}

function requireApis(runtime: Runtime): void {
  if (!runtime.has('ContractsApi_call')) {
    throw new InputError(`The runtime ${runtime.specName} has no pallet-contracts`, {
      hint: 'It must implement ContractsApi. pallet-revive is a different pallet.',
    });
  }
  if (!runtime.has('GenesisBuilder_build_state')) {
    throw new InputError(`The runtime ${runtime.specName} cannot build its own genesis`, {
      hint: 'It must implement GenesisBuilder with build_state. Or run it in a node and use --fork.',
    });
  }
}

/** Block 0 of a development chain: the runtime builds it, with Alice to Ferdie funded. */
export function buildGenesis(runtime: Runtime): { header: Uint8Array; storage: State } {
  requireApis(runtime);
  const config = withLength(printConfig(withDevAccounts(presetOf(runtime))));
  const { output, state } = runtime.call('GenesisBuilder_build_state', config, {
    state: State.EMPTY,
  });
  const reader = new ScaleReader(output);
  if (reader.byte() !== 0) {
    const reason = toText(reader.remaining > 0 ? reader.prefixed() : NO_BYTES);
    throw new EnvironmentError(`The runtime refused the development genesis: ${reason}`);
  }
  const storage = state.with(CODE_KEY, runtime.code, runtime.stateVersion);
  const header = encodeHeader({
    parentHash: ZERO_HASH,
    number: 0,
    stateRoot: toHex(storage.rootHash()),
    extrinsicsRoot: toHex(State.EMPTY.rootHash()),
    logs: [],
  });
  return { header, storage };
}
