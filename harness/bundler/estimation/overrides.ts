import type { Address } from '../../base/address';
import { InputError } from '../../base/errors';
import { balanceWrites } from '../../chain/accounts';
import type { Sandbox } from '../../chain/chain';
import { childKeyOf, readContractInfo } from '../../contract/contract-state';

/** What to pretend of one address while estimating. */
export interface StateOverride {
  readonly address: Address;
  readonly balance?: bigint | undefined;
  /** Keys as the contract gives them. `undefined` removes one. */
  readonly storage?: readonly (readonly [key: Uint8Array, value: Uint8Array | undefined])[];
}

export async function applyOverrides(
  sandbox: Sandbox,
  overrides: readonly StateOverride[],
): Promise<void> {
  for (const { address, balance, storage = [] } of overrides) {
    const writes = balance === undefined ? [] : await balanceWrites(sandbox, address, balance);
    for (const { key, value } of writes) await sandbox.write(key, value);
    if (storage.length === 0) continue;
    const info = await readContractInfo(sandbox, address);
    if (!info) throw new InputError(`There is no contract at ${address} whose storage to override`);
    for (const [key, value] of storage) await sandbox.write(childKeyOf(key), value, info.trieId);
  }
}
