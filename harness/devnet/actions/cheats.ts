import * as z from 'zod';
import type { Address } from '../../base/address';
import { fromHex, isHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { REPUTATION_STATUSES } from '../../bundler/reputation';
import { balanceWrites } from '../../chain/accounts';
import type { ChainState, StorageWrite } from '../../chain/chain';
import { storageWrite } from '../../chain/storage';
import { childKeyOf, readContractInfo } from '../../contract/contract-state';
import { anyCase } from '../../options/any-case';
import {
  amount,
  anyValue,
  byName,
  bytes,
  count,
  countUpTo,
  duration,
  expected,
  listOf,
  mapping,
  oneOf,
  option,
  parseOptions,
  shortOrLong,
  within,
} from '../../options/options';
import { abilityOf, type DevnetContext } from '../context';
import { keepAliveOf } from '../state';

const MAX_BLOCKS = 100_000;

export const advanceOption = shortOrLong(duration, mapping({ blocks: countUpTo(MAX_BLOCKS) }));

export async function advance(
  devnet: DevnetContext,
  by: z.output<typeof advanceOption>,
): Promise<void> {
  const clock = abilityOf(devnet.chain, 'clock');
  await (typeof by === 'number' ? clock.advanceTime(by) : clock.advanceBlocks(by.blocks));
  await devnet.bundler.sync();
}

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
  storage: storageOption.describe('Values by raw key, by contract and key, or by Pallet.Item'),
  reputation: byName(standing).describe('ok, throttled or banned; or { opsSeen, opsIncluded }'),
}).partial();

/** Writes that may depend on the state in which they are made. */
type Writes = (state: ChainState) => Promise<StorageWrite[]>;

const rawValue = (input: unknown): Uint8Array | undefined =>
  input === null ? undefined : parseOptions(bytes, input);

function contractWrites(name: string, address: Address, cells: unknown): Writes {
  if (!isMapping(cells)) throw expected('keys and values', cells, 'Write { 0x00000000: 0x2a }.');
  const writes = Object.entries(cells).map(([key, value]) =>
    within([key], () => ({ key: childKeyOf(parseOptions(bytes, key)), value: rawValue(value) })),
  );
  return async (state) => {
    const info = await readContractInfo(state, address);
    if (info) return writes.map((write) => ({ ...write, childId: info.trieId }));
    throw new InputError(`${name} is not deployed, so it has no storage`, {
      hint: 'Declare it with "deployed: true".',
    });
  };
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

function storageWrites(
  devnet: DevnetContext,
  now: ChainState,
  target: string,
  input: unknown,
): Writes {
  const isRaw = isHex(target) && !isMapping(input);
  if (!isRaw && !target.includes('.')) {
    return contractWrites(target, devnet.names.address(target), input);
  }
  const writes = isRaw
    ? [{ key: fromHex(target), value: rawValue(input) }]
    : palletWrites(devnet, now, target, input);
  return () => Promise.resolve(writes);
}

/** Checks the cheats, and returns the function that applies them. */
export async function prepareSet(
  devnet: DevnetContext,
  { balance = {}, storage = {}, reputation = {} }: z.output<typeof setOptions>,
): Promise<() => Promise<void>> {
  const { chain, names, bundler } = devnet;
  const now = await chain.state();
  const changes: { path: string[]; writes: Writes }[] = [];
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
  for (const [target, input] of Array.isArray(storage) ? [] : Object.entries(storage)) {
    const path = ['storage', target];
    changes.push({ path, writes: within(path, () => storageWrites(devnet, now, target, input)) });
  }
  const standings = Object.entries(reputation).map(([name, given]) => {
    const address = within(['reputation', name], () => names.address(name));
    if (typeof given === 'string') return { address, given };
    return { address, given: { opsSeen: given.opsSeen ?? 0, opsIncluded: given.opsIncluded ?? 0 } };
  });
  if (changes.length + standings.length === 0) {
    throw expected('something to set', undefined, 'Write, say, balance: { dave: 5 UNIT }.');
  }

  return async () => {
    if (changes.length > 0) {
      const cheats = abilityOf(chain, 'cheats');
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
    }
    await bundler.sync();
    for (const { address, given } of standings) bundler.setReputation(address, given);
  };
}
