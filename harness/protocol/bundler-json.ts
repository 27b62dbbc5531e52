import type * as z from 'zod';
import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type * as schemas from './bundler-schemas';
import type { UserOperationJson } from './operation-schema';

/** A `Failure`: `data` is the output that the contract reverted with. */
export type FailureJson = z.input<typeof schemas.failure>;
/** The `data` of an error. */
export type RefusalData = z.input<typeof schemas.refusalData>;
/** Why an operation was refused or dropped, in the shape of a JSON-RPC error. */
export type RefusalJson = z.input<typeof schemas.refusal>;
export type GasEstimateJson = z.input<typeof schemas.gasEstimate>;
export type FeesJson = z.input<typeof schemas.fees>;
export type InclusionJson = z.input<typeof schemas.inclusion>;
/** An event of a contract. */
export type LogJson = z.input<typeof schemas.log>;
/** An event of a pallet. */
export type EventJson = z.input<typeof schemas.event>;
export type ReceiptJson = z.input<typeof schemas.receipt>;
/** What an operation would do, in the terms of a receipt. */
export type TrialJson = z.input<typeof schemas.trial>;
export type OperationByHashJson = z.input<typeof schemas.operationByHash>;
export type StatusJson = z.input<typeof schemas.status>;
export type BundleJson = z.input<typeof schemas.bundle>;
export type ReputationJson = z.input<typeof schemas.reputation>;
export type StakeStatusJson = z.input<typeof schemas.stakeStatus>;
/** What the bundler asks of entities and operations. */
export type PolicyJson = z.input<typeof schemas.policy>;
export type HealthJson = z.input<typeof schemas.health>;
/** An ERC-7677 answer. */
export type PaymasterDataJson = z.input<typeof schemas.paymasterData>;

/** What each topic of `eth_subscribe` notifies of. */
export interface Notifications {
  userOperationStatus: StatusJson;
  bundles: BundleJson;
  reputation: ReputationJson;
  /** What has been changed by hand. */
  edits: { of: 'config' | 'pool' | 'reputation' };
}

/** Narrows `userOperationStatus` to one operation or one sender. */
export interface StatusFilter {
  userOpHash?: Hex;
  sender?: Address;
}

export type StateOverridesJson = Record<
  Address,
  { balance?: Hex; code?: Hex; state?: Record<Hex, Hex>; stateDiff?: Record<Hex, Hex | null> }
>;

type Draft = Partial<UserOperationJson>;
type PaymasterParams = [op: Draft, entryPoint: Address, chainId: Hex, context?: object];

/** Every JSON-RPC method but those for subscriptions. */
export interface BundlerMethods {
  eth_chainId(): Hex;
  eth_supportedEntryPoints(): Address[];
  eth_sendUserOperation(op: UserOperationJson, entryPoint: Address): Hex;
  eth_estimateUserOperationGas(
    op: Draft,
    entryPoint: Address,
    overrides?: StateOverridesJson,
  ): GasEstimateJson;
  eth_getUserOperationByHash(hash: Hex): OperationByHashJson | null;
  eth_getUserOperationReceipt(hash: Hex): ReceiptJson | null;
  sendUserOperation(op: UserOperationJson, entryPoint?: Address): Hex;
  getUserOpStatus(hash: Hex): StatusJson;

  aa_getFees(): FeesJson;
  aa_getNonce(sender: Address, key?: Hex): Hex;
  aa_tryUserOperation(op: UserOperationJson, entryPoint: Address): TrialJson;
  aa_getStakeStatus(address: Address): StakeStatusJson;
  aa_getPool(): StatusJson[];
  aa_getHistory(sender?: Address | null, limit?: number): StatusJson[];
  aa_getBundles(): BundleJson[];
  aa_getReputation(): ReputationJson[];
  aa_getPolicy(): PolicyJson;
  aa_getHealth(): HealthJson;

  pm_getPaymasterStubData(...params: PaymasterParams): PaymasterDataJson;
  pm_getPaymasterData(...params: PaymasterParams): PaymasterDataJson;

  debug_bundler_clearState(): 'ok';
  debug_bundler_clearMempool(): 'ok';
  debug_bundler_clearReputation(): 'ok';
  debug_bundler_dumpMempool(entryPoint?: Address): UserOperationJson[];
  debug_bundler_addUserOps(ops: UserOperationJson[], entryPoint?: Address): 'ok';
  debug_bundler_sendBundleNow(): Hex | null;
  debug_bundler_setBundlingMode(mode: 'auto' | 'manual'): 'ok';
  debug_bundler_setReputation(
    entries: Omit<ReputationJson, 'status'>[],
    entryPoint?: Address,
  ): 'ok';
  debug_bundler_dumpReputation(entryPoint?: Address): ReputationJson[];
  debug_bundler_getStakeStatus(address: Address, entryPoint?: Address): StakeStatusJson;
  debug_bundler_setConfiguration(changes: Record<string, unknown>): 'ok';
  debug_bundler_getConfiguration(): Record<string, unknown>;
  /** Gives a `CallTrace`. */
  debug_bundler_traceUserOperation(hash: Hex): unknown;
}
