import type { Address } from '../base/address';
import { lazy } from '../base/lazy';
import type { ExecuteOptions, Sandbox } from '../chain/chain';
import { blockLimits } from '../chain/limits';
import { callDirectly } from '../contract/direct';
import type { ContractResult } from '../contract/dry-run';
import { type BundleError, decodeBundleError, encodeHandleOps } from '../protocol/entry-point';
import type { UserOperation } from '../protocol/operation';
import { type Execution, executionsOf } from './receipts';

export interface DirectBundle {
  result: ContractResult;
  /** Why the EntryPoint refused the bundle, if it did. */
  error: BundleError | undefined;
  /** How each operation ended, from the EntryPoint's events. There are none if the bundle failed. */
  executions(): Execution[];
}

/**
 * Hands signed operations to the EntryPoint on a sandbox, and keeps the changes. There is no block,
 * extrinsic fee or estimate, and none of the bundler's rules. `bundler` advances the storage
 * deposits and is paid.
 */
export async function handleDirectly(
  sandbox: Sandbox,
  ops: readonly UserOperation[],
  { entryPoint, bundler }: { entryPoint: Address; bundler: Address },
  options?: Omit<ExecuteOptions, 'keep'>,
): Promise<DirectBundle> {
  const weightLimit = blockLimits(sandbox.metadata).maxExtrinsic;
  const request = {
    origin: bundler,
    to: entryPoint,
    input: encodeHandleOps(ops, bundler),
    weightLimit,
  };
  const result = await callDirectly(sandbox, request, options);
  return {
    result,
    error: result.reverted ? decodeBundleError(result.output) : undefined,
    executions: lazy(() => executionsOf(result.events(), entryPoint)),
  };
}
