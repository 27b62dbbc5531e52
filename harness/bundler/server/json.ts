import type { Address } from '../../base/address';
import { NO_BYTES, toHex, type Hex } from '../../base/bytes';
import { isEvent, type ChainEvent } from '../../chain/events';
import type * as Wire from '../../protocol/bundler-json';
import { decodeCallFailure } from '../../protocol/calls';
import type { Failure } from '../../protocol/codecs';
import type { DepositInfo } from '../../protocol/ledger';
import { userOpHash, type Domain, type UserOperation } from '../../protocol/operation';
import { limitsToJson, toQuantity, userOpToJson } from '../../protocol/operation-json';
import { describeFailure } from '../../protocol/validation';
import { RpcError } from '../../rpc/protocol';
import { asText } from '../../scale/value';
import type { BundlerConfig } from '../config';
import type { Trial } from '../estimation/trial';
import { RefusedError, type Refusal } from '../refusal';
import type { ReputationEntry } from '../reputation';
import type {
  Bundle,
  FailedPhase,
  GasEstimate,
  Inclusion,
  OperationStatus,
  Receipt,
} from '../types';

function failureToJson({ tag, value }: Failure): Wire.FailureJson {
  return { kind: tag, data: value && toHex(value) };
}

function refusalToJson(refusal: Refusal): Wire.RefusalJson {
  const { rpcCode, message, code: aaCode, rule, entity, hint, failure, details = {} } = refusal;
  const figures = Object.entries(details).map(([name, value]): [string, unknown] => [
    name,
    typeof value === 'bigint' ? toQuantity(value) : value,
  ]);
  const data = {
    ...Object.fromEntries(figures),
    ...(entity && { [entity.role]: entity.address }),
    ...{ aaCode, rule, entity, hint, failure: failure && failureToJson(failure) },
  };
  return { code: rpcCode, message, data };
}

/** Gives a refusal its JSON-RPC code. Any other error passes. */
export function rethrowAsRpc(error: unknown): never {
  if (!(error instanceof RefusedError)) throw error;
  const { code, message, data } = refusalToJson(error.refusal);
  throw new RpcError(code, message, data);
}

/** The same, with the hash under which the refusal can be traced. */
export function rethrowTraceable(op: UserOperation, domain: Domain): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof RefusedError && error.evidence)) return rethrowAsRpc(error);
    const { code, message, data } = refusalToJson(error.refusal);
    throw new RpcError(code, message, { ...data, userOpHash: userOpHash(op, domain) });
  };
}

export function estimateToJson(estimate: GasEstimate, op: UserOperation): Wire.GasEstimateJson {
  return {
    preVerificationGas: toQuantity(estimate.preVerificationGas),
    verificationGasLimit: limitsToJson(estimate.verificationGasLimit),
    callGasLimit: limitsToJson(estimate.callGasLimit),
    ...(op.factory && { factoryGasLimit: limitsToJson(estimate.factoryGasLimit) }),
    ...(op.paymaster && {
      paymasterVerificationGasLimit: limitsToJson(estimate.paymasterVerificationGasLimit),
      paymasterPostOpGasLimit: limitsToJson(estimate.paymasterPostOpGasLimit),
    }),
  };
}

function inclusionToJson(inclusion: Inclusion): Wire.InclusionJson {
  const { transactionHash, extrinsic, blockNumber, timestamp } = inclusion;
  return {
    transactionHash,
    transactionIndex: toQuantity(extrinsic.index),
    blockHash: extrinsic.blockHash,
    blockNumber: toQuantity(blockNumber),
    timestamp: toQuantity(timestamp),
  };
}

function logsOf(events: readonly ChainEvent[]): Wire.LogJson[] {
  return events
    .filter((event) => isEvent(event, 'Contracts', 'ContractEmitted'))
    .map(({ fields, topics }) => ({
      address: asText(fields.contract),
      topics,
      data: asText(fields.data) as Hex,
    }));
}

function endingOf(failed: FailedPhase): NonNullable<Wire.ReceiptJson['earlier']> {
  const { phase, failure } = failed;
  const inner =
    phase === 'execution' && failure.value ? decodeCallFailure(failure.value) : undefined;
  const cause = inner?.failure ?? failure;
  const subject = inner ? `Call ${inner.index}` : phase === 'postOp' ? 'postOp' : 'The call';
  const message = `${subject} failed: ${failed.reason ?? describeFailure(cause)}`;
  return {
    reason: toHex(failure.value ?? NO_BYTES),
    failure: { ...failureToJson(cause), phase, call: inner?.index, message },
  };
}

export function trialToJson(trial: Trial): Wire.TrialJson {
  return {
    actualGasCost: toQuantity(trial.actualGasCost),
    success: trial.success,
    ...(trial.failed && endingOf(trial.failed)),
    ...(trial.failed?.earlier && { earlier: endingOf(trial.failed.earlier) }),
    logs: logsOf(trial.events),
    validationLogs: logsOf(trial.validationEvents),
    events: trial.events.map(({ pallet, name, fields }) => ({ pallet, name, fields })),
  };
}

function receiptToJson(receipt: Receipt, entryPoint: Address): Wire.ReceiptJson {
  return {
    userOpHash: receipt.hash,
    entryPoint,
    sender: receipt.sender,
    nonce: toQuantity(receipt.nonce),
    paymaster: receipt.paymaster ?? null,
    actualGasUsed: toQuantity(receipt.actualGasUsed),
    ...trialToJson(receipt),
    receipt: inclusionToJson(receipt),
  };
}

export function statusToJson(current: OperationStatus, entryPoint: Address): Wire.StatusJson {
  const userOpHash = current.hash;
  if ('receipt' in current) {
    const userOperation = current.op ? userOpToJson(current.op) : null;
    const receipt = receiptToJson(current.receipt, entryPoint);
    return { userOpHash, status: current.status, userOperation, receipt };
  }
  const userOperation = userOpToJson(current.op);
  if (current.status !== 'dropped') return { userOpHash, status: current.status, userOperation };
  return { userOpHash, status: 'dropped', userOperation, reason: refusalToJson(current.reason) };
}

export function bundleToJson(bundle: Bundle): Wire.BundleJson {
  const { hashes, weight, fee, storageDeposit, income, failure } = bundle;
  return {
    ...inclusionToJson(bundle),
    userOpHashes: [...hashes],
    weight: { refTime: toQuantity(weight.refTime), proofSize: toQuantity(weight.proofSize) },
    fee: toQuantity(fee),
    storageDeposit:
      storageDeposit < 0n ? `-${toQuantity(-storageDeposit)}` : toQuantity(storageDeposit),
    income: toQuantity(income),
    failure: failure && refusalToJson(failure),
  };
}

export function reputationToJson(entry: ReputationEntry): Wire.ReputationJson {
  return {
    ...entry,
    opsSeen: toQuantity(entry.opsSeen),
    opsIncluded: toQuantity(entry.opsIncluded),
  };
}

export function policyToJson(config: BundlerConfig): Wire.PolicyJson {
  return {
    minStake: toQuantity(config.minStake),
    minUnstakeDelay: toQuantity(config.minUnstakeDelay),
    minValidity: toQuantity(config.minValidity),
    allow: config.allow,
    block: config.block,
  };
}

export function stakeToJson(
  addr: Address,
  info: DepositInfo & { isStaked: boolean },
): Wire.StakeStatusJson {
  const unstakeDelaySec = toQuantity(info.unstakeDelay / 1000n);
  return {
    stakeInfo: { addr, stake: toQuantity(info.stake), unstakeDelaySec },
    isStaked: info.isStaked,
    deposit: toQuantity(info.deposit),
    withdrawTime: toQuantity(info.withdrawTime),
  };
}
