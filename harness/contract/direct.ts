// Runs calls on a sandbox with no block, signature, fee or estimate. It is for searches, which must
// confirm what they find by mining it.

import type { ExecuteOptions, Sandbox } from '../chain/chain';
import { readStorage, storageWrite } from '../chain/storage';
import { asInteger } from '../scale/value';
import { type ContractResult, dryRun, eventsKey } from './dry-run';
import type { ContractRequest } from './request';

/** Makes a call or an instantiation and keeps its changes. One that fails changes nothing. */
export async function callDirectly(
  sandbox: Sandbox,
  request: ContractRequest,
  options?: Omit<ExecuteOptions, 'keep'>,
): Promise<ContractResult> {
  const result = await dryRun(sandbox, request, { ...options, keep: true });
  // No new block clears them, and each call would copy all the earlier ones.
  await sandbox.write(eventsKey(), undefined);
  return result;
}

/** Moves the time and the block number that contracts see. No pallet's hooks run. */
export async function advanceDirectly(
  sandbox: Sandbox,
  { milliseconds, blocks }: { milliseconds: bigint; blocks: bigint },
): Promise<void> {
  for (const [name, step] of [
    ['Timestamp.Now', milliseconds],
    ['System.Number', blocks],
  ] as const) {
    const next = asInteger(await readStorage(sandbox, name)) + step;
    const { key, value } = storageWrite(sandbox.metadata, { name, value: next });
    await sandbox.write(key, value);
  }
}
