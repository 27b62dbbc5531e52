import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import { DevnetError } from '../base/errors';
import { NO_WEIGHT, type Weight } from '../base/weight';
import type { ChainEvent } from '../chain/events';
import { InvalidTransactionError } from '../chain/invalid-transaction';
import type { Type, Value } from '../scale/types';
import type { CallTrace } from '../trace/call-trace';
import type { SentOperation } from './sent-operation';

export interface DevnetEvent {
  /** The contract's name (its address, if it has none), or the pallet's. */
  readonly source: string;
  readonly name: string;
  /** The contract that emitted it. A pallet's event has none. */
  readonly contract?: Address | undefined;
  readonly fields: Value;
  /** A contract's event as the pallet reported it. It is not enumerable, so equality ignores it. */
  readonly raw?: ChainEvent;
  /** The code whose metadata decoded it. It is not enumerable either. */
  readonly codeHash?: Hex;
}

/** Why the bundler or the EntryPoint refused an operation. */
export interface Rejection {
  /** Such as `AA21`. */
  readonly code?: string | undefined;
  /** An ERC-7562 rule, such as `STO-031`. */
  readonly rule?: string | undefined;
  readonly rpcCode?: number | undefined;
}

/** How a call, an extrinsic or an operation ended. Failing on chain is an outcome, not an exception. */
export interface Outcome {
  /**
   * `reverted`: the contract returned an error. `trapped`: it panicked. `failed`: the runtime gave
   * an error of its own. Only operations are `rejected` or `pooled`.
   */
  readonly status: 'succeeded' | 'reverted' | 'trapped' | 'failed' | 'rejected' | 'pooled';
  /** Without ink!'s wrapper and the contract's own `Ok`. Absent if the output cannot be decoded. */
  readonly returned?: Value | undefined;
  /** The innermost error of a revert, decoded with the metadata of the contract that gave it. */
  readonly error?: Value | undefined;
  /** The runtime's error, such as `Contracts.OutOfGas`. */
  readonly dispatchError?: string | undefined;
  readonly rejection?: Rejection | undefined;
  /** What went wrong, in words. */
  readonly reason?: string | undefined;
  /** What to change. */
  readonly hint?: string | undefined;
  readonly events: readonly DevnetEvent[];
  /** The gas that pallet-contracts consumed, or else the extrinsic's weight. */
  readonly weight: Weight;
  /** What the signer paid for storage; negative for a refund. */
  readonly storageDeposit: bigint;
  /** What the signer paid for the extrinsic. */
  readonly fee: bigint;
  /** The tree of calls that ran; for a refused operation, those of its validation. */
  readonly trace: () => Promise<CallTrace>;
  /** With several chains, the messages that it set off, in the order of their arrival. */
  readonly xcm?: readonly XcmOutcome[] | undefined;
}

/** How a message ended on the chain that got it. An upward one is not run, and has `succeeded`. */
export interface XcmOutcome extends Outcome {
  /** The name of a chain, or `relay`. */
  readonly from: string;
  readonly to: string;
  readonly instructions: Value[];
}

/** The weight, storage deposit and fee are those of the whole bundle. */
export interface OperationOutcome extends Outcome {
  /** Absent when the operation was refused before it could be signed. */
  readonly hash?: Hex | undefined;
  /** What the account or its paymaster was charged. */
  readonly cost: bigint;
  /** It left the pool because another with its nonce offered more. */
  readonly replaced?: boolean;
  /** The signed operation, for as long as it is pooled. */
  readonly sent?: SentOperation;
}

export interface DeployOutcome extends Outcome {
  /** Of the new contract, if it was deployed. */
  readonly address?: Address;
}

export interface BundleOutcome extends Outcome {
  /** Every operation that was held, as it stands now. */
  readonly operations: readonly OperationOutcome[];
}

/** Something whose input is checked and encoded, and that has not touched the chain yet. */
export interface Action<Result extends Outcome = Outcome> {
  /** As a sentence starts with it: `token.transfer`, `The operation of wallet`. */
  readonly name: string;
  readonly isOperation?: boolean;
  /** What it sends, whatever the contract's name here: `psp22_token.PSP22::transfer`. */
  readonly message: string;
  /** The type of `returned`. */
  readonly returns?: Type;
  /** The types that `error` can have. */
  readonly errors: readonly Type[];
  run(): Promise<Result>;
}

/** What must be known of an action to read an expectation of it. */
export interface ActionInfo extends Pick<Action, 'name' | 'isOperation' | 'returns' | 'errors'> {
  /** How it ends when all is well. By default it has `succeeded`. */
  readonly usually?: Outcome['status'];
}

/** An operation that was left in the pool, and whose end no bundle's outcome has reported yet. */
export interface HeldOperation {
  /** Its `as` label in a scenario. */
  readonly label: string | undefined;
  readonly account: string;
  readonly action: ActionInfo;
  /** Absent during a scenario's preflight, which sends nothing. */
  readonly sent?: SentOperation;
}

export const NOTHING_RAN = {
  events: [],
  weight: NO_WEIGHT,
  storageDeposit: 0n,
  fee: 0n,
  trace: () => Promise.resolve({ roots: [] }),
} as const satisfies Partial<Outcome>;

/** The chain did not do something that a declaration needs, such as running its constructor. */
export class SetUpError extends DevnetError {
  constructor(
    what: string,
    readonly outcome: Outcome,
  ) {
    super(`Cannot ${what}: ${outcome.reason ?? outcome.status}`, { hint: outcome.hint });
  }
}

export async function mustSucceed(what: string, running: Promise<Outcome>): Promise<Outcome> {
  const outcome = await running;
  if (outcome.status === 'succeeded') return outcome;
  throw new SetUpError(what, outcome);
}

/** An extrinsic that the chain will not include fails with `InvalidTransaction.<why>`. */
export async function orInvalid(run: () => Promise<Outcome>): Promise<Outcome> {
  try {
    return await run();
  } catch (error) {
    if (!(error instanceof InvalidTransactionError)) throw error;
    const dispatchError = `InvalidTransaction.${error.reason}`;
    return { ...NOTHING_RAN, status: 'failed', dispatchError, reason: error.message };
  }
}
