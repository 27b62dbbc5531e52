// What a contract has: its storage, and its tokens.

import type { Address } from '../base/address';
import { NO_BYTES, toHex, type Hex } from '../base/bytes';
import { UnsupportedError } from '../base/errors';
import type { ChainState } from '../chain/chain';
import { LocalState } from '../chain/embedded/local-state';
import { readContractInfo } from '../contract/contract-state';
import { dryRun } from '../contract/dry-run';
import { encodeInput } from '../contract/input';
import { decodeOutcome } from '../contract/outcome';
import { calleeOf } from '../devnet/actions/call';
import type { DevnetContext } from '../devnet/context';
import type { Value } from '../scale/types';

const MAX_CELLS = 1000;

export type Cells = ReadonlyMap<Hex, Hex>;

export async function cellsOf(state: ChainState, address: Address): Promise<Cells> {
  if (!(state instanceof LocalState)) throw new UnsupportedError('This chain cannot be vetted');
  const cells = new Map<Hex, Hex>();
  const { trieId } = (await readContractInfo(state, address)) ?? {};
  if (!trieId) return cells;
  for (const key of await state.keys({ prefix: NO_BYTES, count: MAX_CELLS, childId: trieId }))
    cells.set(toHex(key), toHex((await state.read(key, trieId)) ?? NO_BYTES));
  return cells;
}

export function changedCells(before: Cells, after: Cells): Hex[] {
  const keys = new Set([...before.keys(), ...after.keys()]);
  return [...keys].filter((key) => before.get(key) !== after.get(key));
}

/** What `contract.message` returns in this state, unless it fails. */
export async function answerOf(
  { names, funder }: DevnetContext,
  state: ChainState,
  target: string,
  args: unknown[],
): Promise<Value | undefined> {
  const { abi, message, to } = calleeOf(names, target);
  const input = encodeInput(message, args, names);
  const result = await dryRun(state, { origin: funder.address, to, input });
  const outcome = decodeOutcome(abi, message, result);
  return outcome.status === 'returned' ? outcome.value : undefined;
}

export function hasMessage({ names }: DevnetContext, contract: string, name: string): boolean {
  return names.find(contract)?.artifact?.abi.messages.some((it) => it.name === name) ?? false;
}

/** The names of the PSP22 contracts. */
export function tokensOf(devnet: DevnetContext): string[] {
  return [...devnet.names.names()].filter((name) => hasMessage(devnet, name, 'PSP22::balance_of'));
}

export async function tokenBalance(
  devnet: DevnetContext,
  state: ChainState,
  token: string,
  holder: string,
): Promise<bigint> {
  const balance = await answerOf(devnet, state, `${token}.PSP22::balance_of`, [holder]);
  return typeof balance === 'bigint' ? balance : 0n;
}
