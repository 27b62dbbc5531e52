// Uploads and instantiates through the runtime's API, which asks nobody's permission. The pallet
// still checks the code, runs the constructor and takes the deposits.

import type { Address } from '../base/address';
import { equalBytes, toHex } from '../base/bytes';
import type { Chain, Cheats, Sandbox, StorageWrite } from '../chain/chain';
import type { DispatchError } from '../chain/dispatch-error';
import { InvalidTransactionError } from '../chain/invalid-transaction';
import { storagePrefix } from '../chain/storage';
import type { HostObserver } from '../executor/observer';
import { dryRun, dryUpload, type ContractResult } from './dry-run';
import type { InstantiateRequest } from './request';

/** Whether the chain does not let this sender make such a call, whatever its arguments. */
export function isForbidden(error: unknown): boolean {
  if (error instanceof InvalidTransactionError) return error.reason === 'Call';
  const { name } = (error ?? {}) as Partial<DispatchError>;
  return name === 'BadOrigin' || name === 'System.CallFiltered';
}

/** Runs work on a sandbox, and unless it fails, mines a block with its writes. */
async function keep<Result>(
  chain: Chain,
  cheats: Cheats,
  work: (sandbox: Sandbox, observer: HostObserver) => Promise<Result>,
  hasFailed: (result: Result) => boolean,
): Promise<Result> {
  const sandbox = await chain.sandbox();
  const touched = new Map<string, Omit<StorageWrite, 'value'>>();
  const note = (key: Uint8Array, childId?: Uint8Array): void =>
    void touched.set(`${toHex(key)} ${childId && toHex(childId)}`, {
      key: key.slice(),
      childId: childId?.slice(),
    });
  const result = await work(sandbox, {
    storageSet: note,
    childStorage: (access, childId, key) => void (access === 'write' && note(key, childId)),
  });
  if (hasFailed(result)) return result;

  // These count the events of the block that the sandbox had ended.
  const ofEvents = ['EventCount', 'EventTopics'].map((item) => storagePrefix('System', item));
  const writes: StorageWrite[] = [];
  for (const { key, childId } of touched.values()) {
    if (ofEvents.some((prefix) => equalBytes(key.subarray(0, prefix.length), prefix))) continue;
    writes.push({ key, childId, value: await sandbox.read(key, childId) });
  }
  await cheats.write(writes);
  return result;
}

export function uploadByCheat(
  chain: Chain,
  cheats: Cheats,
  origin: Address,
  code: Uint8Array,
): Promise<DispatchError | undefined> {
  return keep(
    chain,
    cheats,
    (sandbox, observer) => dryUpload(sandbox, origin, code, observer),
    Boolean,
  );
}

export function instantiateByCheat(
  chain: Chain,
  cheats: Cheats,
  request: InstantiateRequest,
): Promise<ContractResult> {
  return keep(
    chain,
    cheats,
    (sandbox, observer) => dryRun(sandbox, request, { keep: true, observer }),
    ({ error, reverted }) => Boolean(error) || reverted,
  );
}
