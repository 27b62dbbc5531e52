import { addressBytes, type Address } from '../../base/address';
import { concat, fromText, toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { blake2_256 } from '../../base/hash';
import { balanceOf, existentialDeposit, setBalance } from '../../chain/accounts';
import type { Sandbox } from '../../chain/chain';
import { readStorage, storageWrite } from '../../chain/storage';
import { childKeyOf, readContractInfo } from '../../contract/contract-state';
import { dryUpload } from '../../contract/dry-run';
import { within } from '../../options/options';
import type { Fields } from '../../scale/types';
import { asFields } from '../../scale/value';
import type { Context } from '../context';

/** Keys as the contract gives them. `undefined` removes one. */
export type StorageEntries = readonly (readonly [key: Uint8Array, value: Uint8Array | undefined])[];

/** What to pretend of one address while estimating, in the terms of `eth_call`. */
export interface StateOverride {
  readonly address: Address;
  readonly balance?: bigint | undefined;
  /** Wasm, whose constructor is not run. Empty, it removes the contract. */
  readonly code?: Uint8Array | undefined;
  /** All of its storage. */
  readonly state?: StorageEntries | undefined;
  readonly stateDiff?: StorageEntries | undefined;
}

const CONTRACTS = 'Contracts.ContractInfoOf';

function writeInfo(sandbox: Sandbox, address: Address, info: Fields | undefined): Promise<void> {
  const entry = { name: CONTRACTS, keys: [address], value: info };
  const { key, value } = storageWrite(sandbox.metadata, entry);
  return sandbox.write(key, value);
}

/** The pallet's record of a contract like `model`, with a trie that has never held anything. */
function emptied(model: Fields, address: Address): Fields {
  const counts = Object.keys(model).filter((name) => typeof model[name] === 'bigint');
  const trieId = blake2_256(concat(fromText('override'), addressBytes(address)));
  return {
    ...model,
    ...Object.fromEntries(counts.map((name) => [name, 0n])),
    trie_id: toHex(trieId),
  };
}

async function setCode(
  sandbox: Sandbox,
  address: Address,
  code: Uint8Array,
  { signer, domain }: Context,
): Promise<void> {
  if (address === domain.entryPoint) {
    throw new InputError(
      "The EntryPoint's code cannot be overridden, because an estimate does not run it",
    );
  }
  if (code.length === 0) return writeInfo(sandbox, address, undefined);
  const error = await dryUpload(sandbox, signer.address, code);
  if (error) throw new InputError(`Expected a contract's Wasm, and the chain says ${error.name}`);
  const codeHash = toHex(blake2_256(code));
  const own = await readStorage(sandbox, CONTRACTS, address);
  if (own) return writeInfo(sandbox, address, { ...asFields(own), code_hash: codeHash });

  const model = asFields(await readStorage(sandbox, CONTRACTS, domain.entryPoint));
  await writeInfo(sandbox, address, { ...emptied(model, address), code_hash: codeHash });
  // Instantiation would have paid this, and without it the contract can hold no deposit.
  const free = (await balanceOf(sandbox, address)) + existentialDeposit(sandbox.metadata);
  await setBalance(sandbox, address, free);
}

async function writeStorage(
  sandbox: Sandbox,
  address: Address,
  entries: StorageEntries,
): Promise<void> {
  const info = await readContractInfo(sandbox, address);
  for (const [key, value] of entries) {
    if (!info) throw new InputError('There is no contract there');
    await sandbox.write(childKeyOf(key), value, info.trieId);
  }
}

async function apply(sandbox: Sandbox, override: StateOverride, context: Context): Promise<void> {
  const { address, balance, code, state, stateDiff } = override;
  if (state && stateDiff) {
    throw new InputError('Expected state or stateDiff, found both', { path: ['state'] });
  }
  if (code) await within(['code'], () => setCode(sandbox, address, code, context));
  if (balance !== undefined) await within(['balance'], () => setBalance(sandbox, address, balance));
  const old = state && (await readStorage(sandbox, CONTRACTS, address));
  if (old) await writeInfo(sandbox, address, emptied(asFields(old), address));
  const entries = state ?? stateDiff ?? [];
  await within([state ? 'state' : 'stateDiff'], () => writeStorage(sandbox, address, entries));
}

export async function applyOverrides(
  sandbox: Sandbox,
  overrides: readonly StateOverride[],
  context: Context,
): Promise<void> {
  for (const override of overrides) {
    await within(['stateOverrides', override.address], () => apply(sandbox, override, context));
  }
}
