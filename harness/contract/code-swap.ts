// The writes with which a cheat changes a contract's code.

import type { Address } from '../base/address';
import { toHex, type Hex } from '../base/bytes';
import { UnsupportedError } from '../base/errors';
import { blake2_256 } from '../base/hash';
import type { ChainState, StorageWrite } from '../chain/chain';
import { readStorage, storageWrite } from '../chain/storage';
import type { Fields } from '../scale/types';
import { asFields, asInteger, asText } from '../scale/value';
import { hasCode } from './contract-state';
import { codeInfoItem, instrumentsCode } from './earlier-pallets';

async function codeInfoOf(state: ChainState, codeHash: Hex): Promise<Fields> {
  return asFields(await readStorage(state, codeInfoItem(state.metadata), codeHash));
}

/** Stores code unchecked and without a deposit, under the owner of the code that it was made from. */
export async function storeCodeWrites(
  state: ChainState,
  code: Uint8Array,
  madeFrom: Hex,
): Promise<StorageWrite[]> {
  if (instrumentsCode(state.metadata)) {
    throw new UnsupportedError('This pallet-contracts is too old for mocks: it has no CodeInfoOf');
  }
  const codeHash = toHex(blake2_256(code));
  if (await hasCode(state, codeHash)) return [];
  const info = {
    ...(await codeInfoOf(state, madeFrom)),
    deposit: 0n,
    refcount: 0n,
    code_len: code.length,
  };
  return [
    storageWrite(state.metadata, { name: 'Contracts.PristineCode', keys: [codeHash], value: code }),
    storageWrite(state.metadata, { name: 'Contracts.CodeInfoOf', keys: [codeHash], value: info }),
  ];
}

/** Makes a deployed contract run other code, which the chain must have. Its storage stays. */
export async function swapCodeWrites(
  state: ChainState,
  address: Address,
  codeHash: Hex,
): Promise<StorageWrite[]> {
  const name = 'Contracts.ContractInfoOf';
  const contract = asFields(await readStorage(state, name, address));
  const oldHash = asText(contract.code_hash) as Hex;
  if (oldHash === codeHash) return [];
  const count = async (hash: Hex, users: bigint): Promise<StorageWrite> => {
    const info = await codeInfoOf(state, hash);
    const value = { ...info, refcount: asInteger(info.refcount) + users };
    return storageWrite(state.metadata, {
      name: codeInfoItem(state.metadata),
      keys: [hash],
      value,
    });
  };
  return [
    storageWrite(state.metadata, {
      name,
      keys: [address],
      value: { ...contract, code_hash: codeHash },
    }),
    await count(oldHash, -1n),
    await count(codeHash, 1n),
  ];
}
