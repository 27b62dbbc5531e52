import { largest } from '../../base/amount';
import { fromText, NO_BYTES, toHex, toText } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { DEV_NAMES, devKey } from '../../base/keys';
import { isMapping } from '../../base/mapping';
import { RuntimeTrapError } from '../../executor/errors';
import { CODE_KEY } from '../../executor/key';
import type { Runtime } from '../../executor/runtime';
import { State } from '../../executor/state';
import { encodeOption, withLength } from '../../scale/primitives';
import { ScaleReader } from '../../scale/reader';
import { balanceOf, existentialDeposit, setBalance } from '../accounts';
import { encodeHeader, ZERO_HASH } from '../header';
import { DEFAULT_PROPERTIES, type ChainProperties } from '../properties';
import { applyWrites, storagePrefix, storageWrite } from '../storage';
import { exactInteger, parseExact, printExact } from './exact-json';
import { LocalState } from './local-state';
import { requireContracts } from './requirements';

/** The least that each development account and its stash start with. */
export const ENDOWMENT = 2n ** 60n;

/** What a chain spec gives: the state itself, or changes to the runtime's default configuration. */
export type GenesisSource = { storage: State } | { patch: unknown };

export interface GenesisOptions {
  /** By default the runtime's `development` preset. */
  genesis?: GenesisSource | undefined;
  properties?: ChainProperties | undefined;
  /** For a parachain. */
  paraId?: number | undefined;
}

const RAW_SPEC_HINT = "Give --chain-spec the raw spec that its node's `build-spec --raw` writes.";
const BUILDERS = ['GenesisBuilder_build_state', 'GenesisBuilder_build_config'];

const devAccounts = (): string[] =>
  [...DEV_NAMES, ...DEV_NAMES.map((name) => `${name}//stash`)].map((name) => devKey(name).address);

function merge(base: unknown, patch: unknown): unknown {
  if (!isMapping(base) || !isMapping(patch)) return patch === undefined ? base : patch;
  const keys = Object.keys({ ...base, ...patch });
  return Object.fromEntries(keys.map((key) => [key, merge(base[key], patch[key])]));
}

/** Without a name, the runtime's default configuration. */
function presetOf(runtime: Runtime, name?: string): unknown {
  const ask = (method: string, input: Uint8Array): ScaleReader =>
    new ScaleReader(runtime.call(method, input, { state: State.EMPTY }).output);
  if (!runtime.has('GenesisBuilder_get_preset')) {
    if (name !== undefined) return undefined;
    return parseExact(toText(ask('GenesisBuilder_create_default_config', NO_BYTES).prefixed()));
  }
  const id = encodeOption(name === undefined ? undefined : withLength(fromText(name)));
  const reader = ask('GenesisBuilder_get_preset', id);
  return reader.byte() === 1 ? parseExact(toText(reader.prefixed())) : undefined;
}

function developmentConfig(runtime: Runtime): unknown {
  const config = merge(presetOf(runtime), presetOf(runtime, 'development'));
  const pallets = isMapping(config) ? config : {};
  const funded = devAccounts();
  const inPreset: unknown = isMapping(pallets.balances) ? pallets.balances.balances : [];
  const others = (Array.isArray(inPreset) ? (inPreset as [string, unknown][]) : []).filter(
    ([address]) => !funded.includes(address),
  );
  const balances = [...funded.map((address) => [address, exactInteger(ENDOWMENT)]), ...others];
  const sudo = 'sudo' in pallets ? { sudo: { key: devKey('alice').address } } : {};
  return merge(config, { balances: { balances }, ...sudo });
}

function build(runtime: Runtime, builder: string, config: unknown): State {
  const refusal = (reason: string): InputError =>
    new InputError(`The runtime ${runtime.specName} refused its genesis configuration: ${reason}`, {
      hint: RAW_SPEC_HINT,
    });
  try {
    const input = withLength(fromText(printExact(config)));
    const { output, state } = runtime.call(builder, input, { state: State.EMPTY });
    const reader = new ScaleReader(output);
    if (reader.byte() === 0) return state;
    throw refusal(toText(reader.remaining > 0 ? reader.prefixed() : NO_BYTES));
  } catch (error) {
    throw error instanceof RuntimeTrapError ? refusal(error.reason) : error;
  }
}

function storageOf(runtime: Runtime, source: GenesisSource | undefined): State {
  if (source && 'storage' in source) return source.storage;
  const builder = BUILDERS.find((name) => runtime.has(name));
  if (source) {
    if (builder) return build(runtime, builder, merge(presetOf(runtime), source.patch));
    const lack = `The runtime ${runtime.specName} has no GenesisBuilder to read a plain spec`;
    throw new InputError(lack, { hint: RAW_SPEC_HINT });
  }
  try {
    if (builder) return build(runtime, builder, developmentConfig(runtime));
  } catch (error) {
    // A default configuration has no validators, which many runtimes refuse.
    if (!(error instanceof InputError)) throw error;
  }
  // Each storage item then starts from its default.
  return State.EMPTY;
}

/** Makes any genesis one that we can build on and spend on. What is in order is left alone. */
async function adapt(state: LocalState, options: GenesisOptions): Promise<void> {
  const { metadata } = state;
  const set = (name: string, value: unknown): Promise<void> =>
    applyWrites(state, [storageWrite(metadata, { name, value })]);
  const alice = devKey('alice');

  const { decimals } = options.properties ?? DEFAULT_PROPERTIES;
  const wanted = [10n ** BigInt(6 + decimals), 10n ** 9n * existentialDeposit(metadata)];
  const endowment = largest([...wanted, ENDOWMENT]);
  for (const address of devAccounts()) {
    if ((await balanceOf(state, address)) < endowment) await setBalance(state, address, endowment);
  }
  if (metadata.hasPallet('Sudo')) await set('Sudo.Key', alice.address);
  if (options.paraId !== undefined && metadata.hasPallet('ParachainInfo'))
    await set('ParachainInfo.ParachainId', options.paraId);

  // A block must have an author.
  const lacksAuthorities = async (pallet: string): Promise<boolean> =>
    metadata.hasPallet(pallet) && !(await state.read(storagePrefix(pallet, 'Authorities')))?.[0];
  if (await lacksAuthorities('Aura')) await set('Aura.Authorities', [alice.publicKey]);
  if (await lacksAuthorities('Babe')) {
    await set('Babe.Authorities', [[alice.publicKey, 1]]);
    await set('Babe.NextAuthorities', [[alice.publicKey, 1]]);
    await set('Babe.EpochConfig', [[1, 4], 'PrimaryAndSecondaryPlainSlots']);
  }
  // Or else the first block would run migrations that are meant for an earlier state.
  if (!(await state.read(storagePrefix('System', 'LastRuntimeUpgrade')))) {
    const { specVersion, specName } = metadata.version;
    await set('System.LastRuntimeUpgrade', [specVersion, specName]);
  }
}

function headerOf(storage: State): Uint8Array {
  return encodeHeader({
    parentHash: ZERO_HASH,
    number: 0,
    stateRoot: toHex(storage.rootHash()),
    extrinsicsRoot: toHex(State.EMPTY.rootHash()),
    logs: [],
  });
}

/**
 * Block 0 of a development chain, with Alice to Ferdie funded and Alice as sudo.
 * Without options, the runtime is taken to need nothing but its preset.
 */
export async function buildGenesis(
  runtime: Runtime,
  options?: GenesisOptions,
): Promise<{ header: Uint8Array; storage: State }> {
  if (!runtime.has('ContractsApi_call')) {
    throw new InputError(`The runtime ${runtime.specName} has no pallet-contracts`, {
      hint: 'It must implement ContractsApi. pallet-revive is a different pallet.',
    });
  }
  const built = storageOf(runtime, options?.genesis);
  const storage = built.with(CODE_KEY, runtime.code, runtime.stateVersion);
  if (!options) return { header: headerOf(storage), storage };
  const state = await LocalState.after(headerOf(storage), storage);
  requireContracts(state.metadata);
  await adapt(state, options);
  return { header: headerOf(state.storage), storage: state.storage };
}
