import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { Weight } from '../base/weight';
import type { ExtrinsicRef } from '../chain/chain';
import type { ChainEvent } from '../chain/events';
import type { Failure } from '../protocol/codecs';
import type { Limits, UserOperation } from '../protocol/operation';
import type { Evidence, Refusal } from './refusal';
import type { ReputationEntry } from './reputation';

/** Spread it over the operation that it was made for. */
export interface GasEstimate {
  readonly preVerificationGas: bigint;
  readonly factoryGasLimit: Limits;
  readonly verificationGasLimit: Limits;
  readonly paymasterVerificationGasLimit: Limits;
  readonly callGasLimit: Limits;
  readonly paymasterPostOpGasLimit: Limits;
}

export interface Fees {
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
}

/** Where a bundle was mined. */
export interface Inclusion {
  readonly extrinsic: ExtrinsicRef;
  /** The blake2-256 of the extrinsic. */
  readonly transactionHash: Hex;
  readonly blockNumber: number;
  readonly timestamp: number;
}

export interface FailedPhase {
  readonly phase: 'execution' | 'postOp';
  readonly failure: Failure;
  /** In words, if the operation's calls are known. */
  readonly reason?: string;
}

export interface Receipt extends Inclusion {
  readonly hash: Hex;
  readonly sender: Address;
  readonly nonce: bigint;
  readonly paymaster: Address | undefined;
  /** Its place in the bundle. */
  readonly index: number;
  readonly success: boolean;
  /** All that the account or its paymaster was charged. */
  readonly actualGasCost: bigint;
  readonly actualGasUsed: bigint;
  /** What failed, unless it succeeded. */
  readonly failed:
    | (FailedPhase & {
        /** The execution's, where `post_op` failed after it. The EntryPoint reports only the last. */
        readonly earlier?: FailedPhase | undefined;
      })
    | undefined;
  /** The events of its own deployment and validation. */
  readonly validationEvents: readonly ChainEvent[];
  /** The events of its own execution and postOp, up to its `UserOperationEvent`. */
  readonly events: readonly ChainEvent[];
}

/** `submitted`: in a bundle that is not mined yet. `failed`: included, and its execution undone. */
export type OperationStatus =
  | { readonly status: 'pending' | 'submitted'; readonly hash: Hex; readonly op: UserOperation }
  | {
      readonly status: 'included' | 'failed';
      readonly hash: Hex;
      /** Unknown if another bundler included it by some other route than a direct call. */
      readonly op: UserOperation | undefined;
      readonly receipt: Receipt;
    }
  | {
      readonly status: 'dropped';
      readonly hash: Hex;
      readonly op: UserOperation;
      readonly reason: Refusal;
    };

/** A bundle that this bundler sent and saw mined. */
export interface Bundle extends Inclusion {
  readonly hashes: readonly Hex[];
  /** The gas that pallet-contracts consumed. */
  readonly weight: Weight;
  /** What the bundler paid for the extrinsic. */
  readonly fee: bigint;
  /** What it paid for storage; negative for a refund. */
  readonly storageDeposit: bigint;
  /** What the operations paid to the beneficiary. */
  readonly income: bigint;
  /** Why it was reverted as a whole, and the place of the operation at fault if one is. */
  readonly failure?: (Refusal & { readonly index: number | undefined }) | undefined;
}

export type BundlerEvent =
  /** An operation was sent to the bundler. `refused` or `status` follows. */
  | { readonly type: 'received'; readonly hash: Hex; readonly op: UserOperation }
  | {
      readonly type: 'refused';
      readonly during: 'estimate' | 'send' | 'bundle';
      readonly op: UserOperation;
      readonly refusal: Refusal;
      readonly evidence: Evidence | undefined;
      /** Of an estimate: it ran under state overrides. */
      readonly overridden?: boolean;
    }
  | { readonly type: 'status'; readonly status: OperationStatus }
  | { readonly type: 'bundle'; readonly bundle: Bundle }
  /** An attempt to bundle starts or ends. It may drop operations and send nothing. */
  | { readonly type: 'attempt'; readonly isOver: boolean }
  /** Its parameters, pool or reputations are being edited. What that drops is told afterwards. */
  | { readonly type: 'edit'; readonly of: 'config' | 'pool' | 'reputation' }
  /** An entity became throttled, banned or ok again. */
  | { readonly type: 'reputation'; readonly entry: ReputationEntry }
  /** Work in the background failed, as when the node is away. It is tried again. */
  | { readonly type: 'error'; readonly error: unknown };

export function senderOf(status: OperationStatus): Address {
  return ('receipt' in status ? status.receipt : status.op).sender;
}

export type Refused = Extract<BundlerEvent, { type: 'refused' }>;
