import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { Failure } from './codecs';
import type { AaCode } from './entry-point';
import type { LimitsJson, UserOperationJson } from './operation-json';

// What the bundler sends as JSON. Numbers are hex strings, as ERC-7769 has them, and times are
// milliseconds.

/** A `Failure`: `data` is the output that the contract reverted with. */
export interface FailureJson {
  kind: Failure['tag'];
  data?: Hex;
}

/** The `data` of an error. It also has the entity's address under its role, and the figures involved. */
export interface RefusalData {
  aaCode?: AaCode;
  /** An ERC-7562 rule, such as `STO-031`. */
  rule?: string;
  entity?: { role: 'factory' | 'account' | 'paymaster' | 'aggregator'; address: Address };
  hint?: string;
  failure?: FailureJson;
  [detail: string]: unknown;
}

/** Why an operation was refused or dropped, in the shape of a JSON-RPC error. */
export interface RefusalJson {
  code: number;
  message: string;
  data: RefusalData;
}

export interface GasEstimateJson {
  preVerificationGas: Hex;
  verificationGasLimit: LimitsJson;
  callGasLimit: LimitsJson;
  factoryGasLimit?: LimitsJson;
  paymasterVerificationGasLimit?: LimitsJson;
  paymasterPostOpGasLimit?: LimitsJson;
}

export interface FeesJson {
  maxFeePerGas: Hex;
  maxPriorityFeePerGas: Hex;
}

export interface InclusionJson {
  transactionHash: Hex;
  transactionIndex: Hex;
  blockHash: Hex;
  blockNumber: Hex;
  timestamp: Hex;
}

/** An event of a contract. */
export interface LogJson {
  address: Address;
  topics: Hex[];
  data: Hex;
}

/** An event of a pallet. Its integers are decimal strings. */
export interface EventJson {
  pallet: string;
  name: string;
  fields: unknown;
}

export interface ReceiptJson {
  userOpHash: Hex;
  entryPoint: Address;
  sender: Address;
  nonce: Hex;
  paymaster: Address | null;
  actualGasCost: Hex;
  actualGasUsed: Hex;
  success: boolean;
  /** Unless it succeeded: the revert data, which is `0x` after a trap. */
  reason?: Hex;
  /** Unless it succeeded. `call` is the place of the failing call in the account's batch. */
  failure?: FailureJson & { phase: 'execution' | 'postOp'; call?: number; message: string };
  /** What contracts emitted during its execution and postOp. */
  logs: LogJson[];
  /** The same, during its deployment and validation. */
  validationLogs: LogJson[];
  /** All events of its execution and postOp, transfers among them. */
  events: EventJson[];
  /** The bundle's. */
  receipt: InclusionJson;
}

export interface OperationByHashJson {
  userOperation: UserOperationJson;
  entryPoint: Address;
  /** These are null while it is pending. */
  blockNumber: Hex | null;
  blockHash: Hex | null;
  transactionHash: Hex | null;
}

/** `submitted`: in a bundle that is not mined yet. `failed`: included, and its execution undone. */
export type StatusJson = { userOpHash: Hex } & (
  | { status: 'unknown' }
  | { status: 'pending' | 'submitted'; userOperation: UserOperationJson }
  | { status: 'included' | 'failed'; userOperation: UserOperationJson | null; receipt: ReceiptJson }
  | { status: 'dropped'; userOperation: UserOperationJson; reason: RefusalJson }
);

export interface BundleJson extends InclusionJson {
  userOpHashes: Hex[];
  weight: { refTime: Hex; proofSize: Hex };
  fee: Hex;
  /** With a minus sign for a refund. */
  storageDeposit: string;
  income: Hex;
  /** Why it was reverted as a whole. */
  failure?: RefusalJson;
}

export interface ReputationJson {
  address: Address;
  opsSeen: Hex;
  opsIncluded: Hex;
  status: 'ok' | 'throttled' | 'banned';
}

export interface StakeStatusJson {
  stakeInfo: { addr: Address; stake: Hex; unstakeDelaySec: Hex };
  /** Whether it meets this bundler's thresholds. */
  isStaked: boolean;
  deposit: Hex;
  /** Zero unless the stake is unlocked. */
  withdrawTime: Hex;
}

export interface HealthJson {
  /** `degraded`: the chain does not answer, or has lost the EntryPoint. */
  status: 'ok' | 'degraded';
  entryPoint: Address;
  chainId: Hex;
  blockNumber: Hex;
  poolSize: number;
  mode: 'auto' | 'manual';
  /** Whether the ERC-7562 rules are off. */
  unsafe: boolean;
}

/** An ERC-7677 answer. */
export interface PaymasterDataJson {
  paymaster: Address;
  paymasterData: Hex;
  paymasterVerificationGasLimit?: LimitsJson;
  paymasterPostOpGasLimit?: LimitsJson;
  sponsor?: { name: string };
  isFinal?: boolean;
}

/** What each topic of `eth_subscribe` notifies of. */
export interface Notifications {
  userOperationStatus: StatusJson;
  bundles: BundleJson;
  reputation: ReputationJson;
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
  aa_getStakeStatus(address: Address): StakeStatusJson;
  aa_getPool(): StatusJson[];
  aa_getHistory(sender?: Address | null, limit?: number): StatusJson[];
  aa_getBundles(): BundleJson[];
  aa_getReputation(): ReputationJson[];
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
