import { Enum, Struct, Vector, _void, type CodecType } from 'scale-ts';
import type { Address } from '../base/address';
import {
  checkAddress,
  checkBytes,
  checkList,
  checkUnsigned,
  wrongArgument,
} from '../base/arguments';
import { NO_BYTES, toHex } from '../base/bytes';
import type { Path } from '../base/errors';
import {
  address,
  bytes,
  callError,
  decodeOutput,
  decodeWith,
  messageInput,
  u128,
  u64,
  type Failure,
} from './codecs';
import { SELECTORS } from './selectors';

/** A call that an account makes. Without data it is a plain transfer. */
export interface Call {
  readonly to: Address;
  readonly value?: bigint | undefined;
  readonly data?: Uint8Array | undefined;
}

const calls = Vector(Struct({ to: address, value: u128, data: bytes }));

/** A call with its defaults filled in. A part that does not fit is an `InputError`. */
export function checkCall(
  call: Call,
  path: Path,
): { to: Address; value: bigint; data: Uint8Array } {
  if (typeof call !== 'object' || !call) throw wrongArgument(path, '{ to, value, data }', call);
  const { to, value = 0n, data = NO_BYTES } = call;
  return {
    to: checkAddress(to, [...path, 'to']),
    value: checkUnsigned(value, [...path, 'value'], 128),
    data: checkBytes(data, [...path, 'data']),
  };
}

/**
 * The `callData` that makes all these calls or none. Without calls it is empty.
 *
 *     const callData = encodeCalls([{ to: dave, value: UNIT }]);
 */
export function encodeCalls(batch: readonly Call[]): Uint8Array {
  const filled = checkList(batch, 'calls', ['calls']).map((call, at) =>
    checkCall(call, ['calls', at]),
  );
  return filled.length === 0 ? NO_BYTES : messageInput(SELECTORS.execute, calls.enc(filled));
}

/**
 * `undefined` for any `callData` but a batch of calls.
 *
 *     const calls = decodeCalls(op.callData);
 */
export function decodeCalls(callData: Uint8Array): Call[] | undefined {
  if (toHex(callData.subarray(0, 4)) !== SELECTORS.execute) return undefined;
  try {
    const batch = decodeWith(calls, callData.subarray(4));
    return calls.enc(batch).length <= callData.length - 4 ? batch : undefined;
  } catch {
    return undefined;
  }
}

/** Which call of a batch failed and how, from the output that an account reverted with. */
export function decodeCallFailure(
  output: Uint8Array,
): { index: number; failure: Failure } | undefined {
  const error = decodeOutput('Err', callError, output);
  return error?.tag === 'CallFailed' ? error.value : undefined;
}

const stakeAction = Enum({
  AddStake: Struct({ unstakeDelay: u64 }),
  UnlockStake: _void,
  WithdrawStake: Struct({ to: address }),
  WithdrawDeposit: Struct({ to: address, amount: u128 }),
});

/** The input with which the owner of a factory, paymaster or aggregator manages its stake. */
export function encodeManage(action: CodecType<typeof stakeAction>): Uint8Array {
  return messageInput(SELECTORS.manage, stakeAction.enc(action));
}
