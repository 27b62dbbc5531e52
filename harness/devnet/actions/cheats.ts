import * as z from 'zod';
import type { Address } from '../../base/address';
import { fromHex, isHex, toHex, type Hex } from '../../base/bytes';
import { isMapping } from '../../base/mapping';
import { REPUTATION_STATUSES } from '../../bundler/reputation';
import { balanceWrites } from '../../chain/accounts';
import type { ChainState, StorageWrite } from '../../chain/chain';
import { storageWrite } from '../../chain/storage';
import type { Artifact } from '../../contract/artifact';
import { swapCodeWrites } from '../../contract/code-swap';
import { childKeyOf } from '../../contract/contract-state';
import { fieldWriter } from '../../contract/storage-fields';
import { anyCase } from '../../options/any-case';
import {
  amount,
  anyValue,
  byName,
  bytes,
  count,
  expected,
  listOf,
  mapping,
  oneOf,
  option,
  parseOptions,
  shortOrLong,
  text,
  within,
} from '../../options/options';
import { deployedContract } from '../code-at';
import { abilityOf, type DevnetContext } from '../context';
import { artifactOf } from '../declare/artifact-source';
import { upload } from '../declare/upload';
import { keepAliveOf, storageOf } from '../state';

const standing = shortOrLong(
  oneOf(REPUTATION_STATUSES),
  anyCase(mapping({ opsSeen: count, opsIncluded: count }).partial(), {
    seen: 'opsSeen',
    included: 'opsIncluded',
  }),
);

const rawWrite = mapping({
  key: bytes,
  value: bytes.nullable(),
  child: bytes.describe("A child trie's id").optional(),
});

const storageOption = option<
  Record<string, unknown> | z.input<typeof rawWrite>[],
  Record<string, unknown> | z.output<typeof rawWrite>[]
>(
  () => z.union([byName(anyValue), z.array(rawWrite)]),
  (input) =>
    isMapping(input) && !isHex(input.key) ? input : parseOptions(listOf(rawWrite), input),
);

export const setOptions = mapping({
  balance: byName(amount).describe('Balances, by name'),
  storage: storageOption.describe('Values by contract and field, by Pallet.Item, or by raw key'),
  code: byName(text).describe("New code for contracts: a bundle's path, or a fixture's name"),
  reputation: byName(standing).describe('ok, throttled or banned; or { opsSeen, opsIncluded }'),
}).partial();

/** Writes that may depend on the state in which they are made. */
type Writes = (state: ChainState) => Promise<StorageWrite[]>;

const rawValue = (input: unknown): Uint8Array | undefined =>
  input === null ? undefined : parseOptions(bytes, input);

async function contractWrites(
  devnet: DevnetContext,
  name: string,
  input: unknown,
  newCode: Artifact | undefined,
): Promise<Writes> {
  const { address, fields } = await storageOf(devnet, name, newCode);
  const writers = fields.expand(input).map(({ field, input: value, path }) => {
    const write = within(path, () => fieldWriter(field, value, devnet.names));
    return {
      key: childKeyOf(field.key),
      write: (old?: Uint8Array) => within(path, () => write(old)),
    };
  });
  return async (state) => {
    const { trieId: childId } = await deployedContract(state, { name, address }, 'storage');
    // Several fields may be packed under one key.
    const writes = new Map<Hex, StorageWrite>();
    for (const { key, write } of writers) {
      const earlier = writes.get(toHex(key));
      const old = earlier ? earlier.value : await state.read(key, childId);
      writes.set(toHex(key), { key, value: write(old), childId });
    }
    return [...writes.values()];
  };
}

/** A fixture's name has no dot or slash, which any path to an artifact has. */
export const isFixtureName = (source: string): boolean => /^[\w-]+$/.test(source);

export function codeFrom(source: string): Artifact {
  return artifactOf(isFixtureName(source) ? { fixture: source } : { bundle: source });
}

/** Gives every name of a contract the ABI of its new code. */
function renameCode(
  { names }: DevnetContext,
  address: Address,
  artifact: Artifact,
  isPlanned: boolean,
): void {
  for (const named of names.allAt(address)) {
    if (named.artifact) names.add({ ...named, artifact, isPlanned });
  }
}

function palletWrites(
  devnet: DevnetContext,
  state: ChainState,
  name: string,
  input: unknown,
): StorageWrite[] {
  const write = (keys: unknown[], value: unknown): StorageWrite =>
    storageWrite(state.metadata, { name, keys, value: value ?? undefined }, devnet.names);
  const below = (keys: unknown[], part: unknown): StorageWrite[] => {
    if (keys.length === state.metadata.storage(name).keys.length) return [write(keys, part)];
    if (!isMapping(part)) throw expected(`the keys of ${name}`, part, 'Write { key: value }.');
    return Object.entries(part).flatMap(([key, value]) =>
      within([key], () => below([...keys, key], value)),
    );
  };
  return below([], input);
}

async function storageWrites(
  devnet: DevnetContext,
  now: ChainState,
  target: string,
  input: unknown,
  swapped: ReadonlyMap<Address, Artifact>,
): Promise<Writes> {
  const isRaw = isHex(target) && !isMapping(input);
  if (!isRaw && !target.includes('.')) {
    return contractWrites(devnet, target, input, swapped.get(devnet.names.address(target)));
  }
  const writes = isRaw
    ? [{ key: fromHex(target), value: rawValue(input) }]
    : palletWrites(devnet, now, target, input);
  return () => Promise.resolve(writes);
}

export interface PreparedCheats {
  /** Gives the names the ABIs that they will have, and changes nothing else. */
  plan(): void;
  run(): Promise<void>;
}

/** Checks the cheats. Code is swapped first, so storage is read by the layout of the new code. */
export async function prepareSet(
  devnet: DevnetContext,
  { balance = {}, storage = {}, code = {}, reputation = {} }: z.output<typeof setOptions>,
): Promise<PreparedCheats> {
  const { chain, names } = devnet;
  const now = await chain.state();
  const changes: { path: string[]; writes: Writes }[] = [];
  const swaps = Object.entries(code).map(([name, source]) => {
    const path = ['code', name];
    const { address, artifact } = within(path, () => ({
      address: names.address(name),
      artifact: codeFrom(source),
    }));
    const writes: Writes = async (state) => {
      await deployedContract(state, { name, address }, 'code');
      return swapCodeWrites(state, address, artifact.codeHash);
    };
    changes.push({ path, writes });
    return { path, address, artifact };
  });
  const plan = (): void =>
    swaps.forEach(({ address, artifact }) => renameCode(devnet, address, artifact, true));
  for (const [name, free] of Object.entries(balance)) {
    const path = ['balance', name];
    const address = within(path, () => names.address(name));
    const writes: Writes = async (state) =>
      balanceWrites(state, address, free + (await keepAliveOf(state, address)));
    await within(path, () => writes(now));
    changes.push({ path, writes });
  }
  for (const { key, value, child } of Array.isArray(storage) ? storage : []) {
    changes.push({
      path: [],
      writes: async () => [{ key, value: value ?? undefined, childId: child }],
    });
  }
  const swapped = new Map(swaps.map(({ address, artifact }) => [address, artifact]));
  for (const [target, input] of Array.isArray(storage) ? [] : Object.entries(storage)) {
    const path = ['storage', target];
    changes.push({
      path,
      writes: await within(path, () => storageWrites(devnet, now, target, input, swapped)),
    });
  }
  const standings = Object.entries(reputation).map(([name, given]) => {
    const address = within(['reputation', name], () => names.address(name));
    if (typeof given === 'string') return { address, given };
    return { address, given: { opsSeen: given.opsSeen ?? 0, opsIncluded: given.opsIncluded ?? 0 } };
  });
  if (changes.length + standings.length === 0) {
    throw expected('something to set', undefined, 'Write, say, balance: { dave: 5 UNIT }.');
  }

  async function run(): Promise<void> {
    if (changes.length > 0) {
      const cheats = abilityOf(chain, 'cheats');
      for (const { path, artifact } of swaps) await within(path, () => upload(devnet, artifact));
      // Each balance moves the total issuance, so each must see the writes before it.
      const draft = await chain.sandbox();
      const all: StorageWrite[] = [];
      for (const { path, writes } of changes) {
        for (const write of await within(path, () => writes(draft))) {
          await draft.write(write.key, write.value, write.childId);
          all.push(write);
        }
      }
      await cheats.write(all);
      for (const { address, artifact } of swaps) renameCode(devnet, address, artifact, false);
    }
    await devnet.runningBundler?.sync();
    for (const { address, given } of standings) devnet.bundler.setReputation(address, given);
  }
  return { plan, run };
}
