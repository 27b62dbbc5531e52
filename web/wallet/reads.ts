// What the wallet reads from the chain.

import type { Address } from '../../harness/base/address';
import { DevnetError } from '../../harness/base/errors';
import { balanceOf } from '../../harness/chain/accounts';
import type { ChainState } from '../../harness/chain/chain';
import { readContractInfo, readContractStorage } from '../../harness/contract/contract-state';
import { dryRun } from '../../harness/contract/dry-run';
import { keepAliveOf } from '../../harness/devnet/state';
import type { ReadStorage } from '../../harness/protocol/ledger';
import { ScaleReader } from '../../harness/scale/reader';
import {
  readModularAccount,
  type ModularAccountState,
} from '../../harness/sdk/accounts/modular-account';
import type { Asset } from './amounts';
import { tokenMessages } from './token';
import type { SavedAccount } from './vault';
import { shorten } from './words';

/** The raw output of a message that is expected to succeed. */
async function query(state: ChainState, to: Address, input: Uint8Array): Promise<Uint8Array> {
  const { error, reverted, output } = await dryRun(state, { origin: to, to, input });
  if (!error && !reverted) return output;
  throw new DevnetError(`The contract at ${shorten(to)} did not answer as expected`, {
    hint: 'Check the address. It may hold another kind of contract.',
  });
}

/** For a message that returns a `Balance`, behind ink!'s own `Ok`. */
export async function queryBalance(
  state: ChainState,
  to: Address,
  input: Uint8Array,
): Promise<bigint> {
  return new ScaleReader((await query(state, to, input)).subarray(1)).unsigned(16);
}

export function storageOf(state: ChainState, contract: Address): ReadStorage {
  return (key) => readContractStorage(state, contract, key);
}

/** What the holder can spend. */
export async function readBalance(
  state: ChainState,
  asset: Asset,
  holder: Address,
): Promise<bigint> {
  if (!asset.token) return (await balanceOf(state, holder)) - (await keepAliveOf(state, holder));
  return queryBalance(state, asset.token, tokenMessages.balanceOf(holder));
}

export interface AccountState extends ModularAccountState {
  readonly deployed: boolean;
}

/** Before it is deployed, an account is what its first operation will make it. */
export async function readAccount(
  state: ChainState,
  { address, founders }: Omit<SavedAccount, 'name'>,
): Promise<AccountState> {
  if (await readContractInfo(state, address)) {
    const settings = await readModularAccount((input) => query(state, address, input));
    return { ...settings, deployed: true };
  }
  if (founders) {
    return { ...founders, sessions: [], guardians: undefined, recoveries: [], deployed: false };
  }
  throw new DevnetError('There is no account at this address', {
    hint: 'It has not been deployed, or the devnet has been restarted or restored since.',
  });
}
