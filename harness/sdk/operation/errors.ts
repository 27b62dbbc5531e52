import { isHex } from '../../base/bytes';
import { DevnetError, type DevnetErrorOptions } from '../../base/errors';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import type { RefusalData, RefusalJson } from '../../protocol/bundler-json';
import { requiredPrefund } from '../../protocol/cost';
import type { AaCode } from '../../protocol/entry-point';
import type { UserOperation } from '../../protocol/operation';
import { RpcError } from '../../rpc/protocol';
import type { Value } from '../../scale/types';
import type { CallTrace } from '../../trace/call-trace';
import type { Connection } from '../client/connection';
import { describeCallFailure, type CallFailure, type Receipt } from './effects';

interface OperationErrorOptions extends DevnetErrorOptions {
  trace?: CallTrace | undefined;
}

/** An operation did not succeed. The subclass says how far it got. */
export class OperationError extends DevnetError {
  /** For `renderTrace`. It is there if the bundler serves its debug methods. */
  readonly trace: CallTrace | undefined;

  constructor(message: string, options: OperationErrorOptions) {
    super(message, options);
    this.trace = options.trace;
  }
}

/** The bundler, the account, its factory or the paymaster refused it. Nothing was charged. */
export class RejectedError extends OperationError {
  /** One of `BUNDLER_CODES`. */
  readonly code: number;
  readonly aaCode: AaCode | undefined;
  /** An ERC-7562 rule, such as `STO-031`. */
  readonly rule: string | undefined;
  readonly entity: RefusalData['entity'];
  /** The numbers involved, such as `prefund`, `nextNonce` or `minimumStake`. */
  readonly figures: Readonly<Record<string, bigint>>;
  /** All that the bundler said. */
  readonly data: RefusalData;

  constructor({ code, message, data }: RefusalJson, op: UserOperation, trace?: CallTrace) {
    super(message, { hint: data.hint ?? 'Nothing was charged.', trace });
    this.code = code;
    this.aaCode = data.aaCode;
    this.rule = data.rule;
    this.entity = data.entity;
    this.data = data;
    const figures = Object.entries(data).flatMap(([name, value]): [string, bigint][] => {
      const isQuantity = typeof value === 'string' && /^0x[0-9a-f]+$/.test(value);
      return isQuantity && !/hash|replacedBy|key/i.test(name) ? [[name, BigInt(value)]] : [];
    });
    const priced = op.preVerificationGas > 0n && { prefund: requiredPrefund(op) };
    this.figures = { ...priced, ...Object.fromEntries(figures) };
  }
}

/** The bundler accepted it, and then removed it from its pool. Nothing was charged. */
export class DroppedError extends RejectedError {}

/** A call failed. With a `receipt` it did so on chain, and was charged; without, it was never sent. */
export class ExecutionError extends OperationError {
  /** The contract's own error, decoded. */
  readonly error: Value | undefined;

  constructor(
    readonly failure: CallFailure | undefined,
    readonly receipt: Receipt | undefined,
    trace?: CallTrace,
  ) {
    const hint = receipt
      ? 'None of its calls took effect. The receipt says what was charged.'
      : 'The bundler tried it out. Nothing was sent or charged.';
    super(failure?.message ?? 'The operation cost more than its prefund', { hint, trace });
    this.error = failure?.error;
  }
}

/** A verdict on the operation, as opposed to a bundler that could not give one. */
export function isRefusal(error: unknown): error is RpcError {
  return error instanceof RpcError && Object.values<number>(BUNDLER_CODES).includes(error.code);
}

function refusalOf({ code, message, data }: RpcError): RefusalJson {
  return { code, message, data: (data ?? {}) as RefusalData };
}

/** A trace is a help, so the lack of one is no error. */
export async function traceOf(
  { bundler }: Connection,
  hash: unknown,
): Promise<CallTrace | undefined> {
  if (!isHex(hash)) return undefined;
  const trace = bundler.request('debug_bundler_traceUserOperation', hash);
  return (trace as Promise<CallTrace>).catch(() => undefined);
}

/** Gives a bundler's refusal its class and trace. Any other error comes back as it is. */
export async function toOperationError(
  connection: Connection,
  op: UserOperation,
  error: unknown,
): Promise<unknown> {
  if (!isRefusal(error)) return error;
  const refusal = refusalOf(error);
  const { failure, phase } = refusal.data;
  const trace = await traceOf(connection, refusal.data.userOpHash);
  if (!failure || (phase !== 'execution' && phase !== 'postOp')) {
    return new RejectedError(refusal, op, trace);
  }
  const failed = await describeCallFailure(connection, op, {
    ...failure,
    phase,
    message: refusal.message,
  });
  return new ExecutionError(failed, undefined, trace);
}
