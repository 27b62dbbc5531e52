import { addressBytes, type Address } from '../base/address';
import { concat, toHex, type Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { ScaleReader } from '../scale/reader';
import { u32 } from './codecs';
import { nonceKeyCodec, packNonce, unpackNonce, type UserOperation } from './operation';

// The EntryPoint's storage, read directly: that costs far less than a dry run of its getters.

/** Reads one of the EntryPoint's storage keys, as the contract itself names it. */
export type ReadStorage = (key: Uint8Array) => Promise<Uint8Array | undefined>;

export interface EntryPointConfig {
  readonly chainId: Hex;
  /** What an operation pays for each storage entry that the EntryPoint creates for it. */
  readonly entryDeposit: bigint;
}

export interface StakeInfo {
  /** False from the moment that the stake is unlocked. */
  readonly staked: boolean;
  readonly stake: bigint;
  /** In milliseconds. */
  readonly unstakeDelay: bigint;
  /** Zero unless the stake is unlocked. */
  readonly withdrawTime: bigint;
}

export interface DepositInfo extends StakeInfo {
  readonly deposit: bigint;
}

const CELLS = { config: 0, records: 1, sequences: 2, stakes: 3 };

/** The bytes in the largest entry that the EntryPoint creates for an operation. */
export const ENTRY_SIZE = 24n;

async function readCell(
  read: ReadStorage,
  cell: number,
  ...key: Uint8Array[]
): Promise<ScaleReader | undefined> {
  const value = await read(concat(u32.enc(cell), ...key));
  return value && new ScaleReader(value);
}

async function readRecord(
  read: ReadStorage,
  account: Address,
): Promise<{ deposit: bigint; sequence: bigint } | undefined> {
  const cell = await readCell(read, CELLS.records, addressBytes(account));
  return cell && { deposit: cell.unsigned(16), sequence: cell.unsigned(8) };
}

export async function readEntryPointConfig(read: ReadStorage): Promise<EntryPointConfig> {
  const cell = await readCell(read, CELLS.config);
  if (cell?.remaining !== 48) {
    throw new InputError('The contract at the address given as the EntryPoint is not one');
  }
  return { chainId: toHex(cell.bytes(32)), entryDeposit: cell.unsigned(16) };
}

export async function readDeposit(read: ReadStorage, account: Address): Promise<bigint> {
  return (await readRecord(read, account))?.deposit ?? 0n;
}

export async function readStake(read: ReadStorage, account: Address): Promise<StakeInfo> {
  const cell = await readCell(read, CELLS.stakes, addressBytes(account));
  const next = (size: number): bigint => cell?.unsigned(size) ?? 0n;
  const [stake, unstakeDelay, withdrawTime] = [next(16), next(8), next(8)];
  return { staked: stake > 0n && withdrawTime === 0n, stake, unstakeDelay, withdrawTime };
}

export async function readDepositInfo(read: ReadStorage, account: Address): Promise<DepositInfo> {
  const [deposit, stake] = await Promise.all([
    readDeposit(read, account),
    readStake(read, account),
  ]);
  return { deposit, ...stake };
}

/** The whole nonce, key included, that the sender's next operation with this key must carry. */
export async function readNonce(read: ReadStorage, sender: Address, key = 0n): Promise<bigint> {
  if (key === 0n) return (await readRecord(read, sender))?.sequence ?? 0n;
  const cell = await readCell(read, CELLS.sequences, addressBytes(sender), nonceKeyCodec.enc(key));
  return packNonce(key, cell?.unsigned(8) ?? 0n);
}

/**
 * How many entries the EntryPoint will create for the operation. It takes `entryDeposit` for each
 * out of `verificationGasLimit.storageDeposit`, and the account gets the rest as its limit.
 */
export async function countNewEntries(read: ReadStorage, op: UserOperation): Promise<bigint> {
  const { key, sequence } = unpackNonce(op.nonce);
  if (sequence > 0n) return 0n;
  const known = await readRecord(read, op.sender);
  return (known ? 0n : 1n) + (key === 0n ? 0n : 1n);
}
