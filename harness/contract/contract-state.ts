import type { Address } from '../base/address';
import { concat, fromHex, type Hex } from '../base/bytes';
import { blake2_128 } from '../base/hash';
import type { Sandbox, ChainState } from '../chain/chain';
import { readStorage, storageKey } from '../chain/storage';
import { ScaleReader } from '../scale/reader';
import { asFields, asInteger, asText } from '../scale/value';
import { withLength } from '../scale/primitives';
import { codeInfoItem, instrumentsCode } from './earlier-pallets';
import { codeIn } from './stored-code';

export interface ContractInfo {
  codeHash: Hex;
  /** Of the child trie that holds its storage. */
  trieId: Uint8Array;
}

/** `undefined` if no contract is at the address. */
export async function readContractInfo(
  state: ChainState,
  address: Address,
): Promise<ContractInfo | undefined> {
  const info = await readStorage(state, 'Contracts.ContractInfoOf', address);
  if (info === undefined) return undefined;
  const { code_hash: codeHash, trie_id: trieId } = asFields(info);
  return { codeHash: asText(codeHash) as Hex, trieId: fromHex(asText(trieId)) };
}

export async function codeHashAt(state: ChainState, address: Address): Promise<Hex | undefined> {
  return (await readContractInfo(state, address))?.codeHash;
}

/** The key in the child trie for a key as the contract gives it. */
export function childKeyOf(contractKey: Uint8Array): Uint8Array {
  return concat(blake2_128(contractKey), contractKey);
}

export async function readContractStorage(
  state: ChainState,
  address: Address,
  contractKey: Uint8Array,
): Promise<Uint8Array | undefined> {
  const info = await readContractInfo(state, address);
  return info && state.read(childKeyOf(contractKey), info.trieId);
}

export async function hasCode(state: ChainState, codeHash: Hex): Promise<boolean> {
  const key = storageKey(state.metadata, codeInfoItem(state.metadata), [codeHash]);
  return (await state.read(key)) !== undefined;
}

/** The bytes that the pallet charges for loading this code. */
export async function readCodeSize(state: ChainState, codeHash: Hex): Promise<bigint | undefined> {
  if (instrumentsCode(state.metadata)) {
    const key = storageKey(state.metadata, 'Contracts.CodeStorage', [codeHash]);
    const value = await state.read(key);
    return value && BigInt(codeIn(state.metadata, key, value)?.code.length ?? 0);
  }
  const info = await readStorage(state, 'Contracts.CodeInfoOf', codeHash);
  return info === undefined ? undefined : asInteger(asFields(info).code_len);
}

export async function readCode(state: ChainState, codeHash: Hex): Promise<Uint8Array | undefined> {
  const stored = await state.read(storageKey(state.metadata, 'Contracts.PristineCode', [codeHash]));
  return stored && new ScaleReader(stored).prefixed();
}

/** Makes every contract with this code hash run other code. It is charged for loading the old. */
export async function replaceCode(state: Sandbox, codeHash: Hex, code: Uint8Array): Promise<void> {
  const key = storageKey(state.metadata, 'Contracts.PristineCode', [codeHash]);
  await state.write(key, withLength(code));
}
