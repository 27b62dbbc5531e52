import { Struct, u128, u32, u64, type Codec } from 'scale-ts';
import type { Address } from '../base/address';
import { concat, type Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { address, decodeWith, hash } from './codecs';
import { nonceKeyCodec, packNonce, unpackNonce, type UserOperation } from './operation';

// The EntryPoint's storage, read directly: that costs far less than a dry run of its getters.

/** Reads one of the EntryPoint's storage keys, as the contract itself names it. */
export type ReadStorage = (key: Uint8Array) => Promise<Uint8Array | undefined>;

export interface EntryPointConfig {
  readonly chainId: Hex;
  /** What an operation pays for each storage entry that the EntryPoint creates for it. */
  readonly entryDeposit: bigint;
}

export interface DepositInfo {
  readonly deposit: bigint;
  /** False from the moment that the stake is unlocked. */
  readonly staked: boolean;
  readonly stake: bigint;
  /** In milliseconds. */
  readonly unstakeDelay: bigint;
  /** Zero unless the stake is unlocked. */
  readonly withdrawTime: bigint;
}

const CELLS = { config: 0, records: 1, sequences: 2, stakes: 3 };
const config = Struct({ chainId: hash, entryDeposit: u128 });
const record = Struct({ deposit: u128, sequence: u64 });
const stake = Struct({ stake: u128, unstakeDelay: u64, withdrawTime: u64 });

/** The bytes in the largest entry that the EntryPoint creates for an operation. */
export const ENTRY_SIZE = 24n;

async function readCell<Decoded>(
  read: ReadStorage,
  codec: Codec<Decoded>,
  cell: number,
  ...key: Uint8Array[]
): Promise<Decoded | undefined> {
  const value = await read(concat(u32.enc(cell), ...key));
  return value && decodeWith(codec, value);
}

export async function readEntryPointConfig(read: ReadStorage): Promise<EntryPointConfig> {
  const value = await read(u32.enc(CELLS.config));
  if (value?.length === 48) return decodeWith(config, value);
  throw new InputError('The contract at the address given as the EntryPoint is not one');
}

export async function readDeposit(read: ReadStorage, account: Address): Promise<bigint> {
  return (await readCell(read, record, CELLS.records, address.enc(account)))?.deposit ?? 0n;
}

export async function readDepositInfo(read: ReadStorage, account: Address): Promise<DepositInfo> {
  const [deposit, locked = { stake: 0n, unstakeDelay: 0n, withdrawTime: 0n }] = await Promise.all([
    readDeposit(read, account),
    readCell(read, stake, CELLS.stakes, address.enc(account)),
  ]);
  return { deposit, staked: locked.stake > 0n && locked.withdrawTime === 0n, ...locked };
}

/** The whole nonce, key included, that the sender's next operation with this key must carry. */
export async function readNonce(read: ReadStorage, sender: Address, key = 0n): Promise<bigint> {
  const sequence =
    key === 0n
      ? (await readCell(read, record, CELLS.records, address.enc(sender)))?.sequence
      : await readCell(read, u64, CELLS.sequences, address.enc(sender), nonceKeyCodec.enc(key));
  return packNonce(key, sequence ?? 0n);
}

/**
 * How many entries the EntryPoint will create for the operation. It takes `entryDeposit` for each
 * out of `verificationGasLimit.storageDeposit`, and the account gets the rest as its limit.
 */
export async function countNewEntries(read: ReadStorage, op: UserOperation): Promise<bigint> {
  const { key, sequence } = unpackNonce(op.nonce);
  if (sequence > 0n) return 0n;
  const known = await readCell(read, record, CELLS.records, address.enc(op.sender));
  return (known ? 0n : 1n) + (key === 0n ? 0n : 1n);
}
