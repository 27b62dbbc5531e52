// What happened on a devnet, as the steps of a scenario.

import { toHex } from '../base/bytes';
import type { Refusal } from '../bundler/refusal';
import type { StorageWrite } from '../chain/chain';
import type { Names } from '../devnet/names';
import { decodeCalls } from '../protocol/calls';
import type { UserOperation } from '../protocol/operation';

/** A step or an expectation, as it is written in a file. */
export type Written = Record<string, unknown>;

/** The operation exactly as it was sent, so that a fault in its limits or signature is there too. */
export function operationStep(op: UserOperation, names: Names): Written {
  const { sender, factory, paymaster, ...rest } = op;
  const fields = Object.entries(rest).map(([key, value]): [string, unknown] => [
    key,
    ArrayBuffer.isView(value) ? toHex(value) : value,
  ]);
  // The call data is what is sent. Its calls are given too, so that their errors can be read.
  const calls = decodeCalls(op.callData)?.map(({ to, value, data }) => ({
    to: names.nameOf(to),
    ...(data?.length ? { data: toHex(data) } : {}),
    ...(value ? { value } : {}),
  }));
  return {
    op: names.nameOf(sender),
    ...(calls?.length ? { calls } : {}),
    override: {
      factory: factory ? names.nameOf(factory) : null,
      ...(paymaster && { paymaster: names.nameOf(paymaster) }),
      ...Object.fromEntries(fields),
    },
  };
}

export function rejection({ code, rule, rpcCode }: Refusal): Written {
  return { rejected: rule ?? code ?? rpcCode };
}

const ESTIMATED = /Gas(Limit)?$/;

/** An operation whose estimate failed. It has no limits, so the step has it estimated again. */
export function estimateStep(op: UserOperation, refusal: Refusal, names: Names): Written {
  const { override, ...step } = operationStep(op, names);
  const given = Object.entries(override as Written).filter(([key]) => !ESTIMATED.test(key));
  const expect = rejection(refusal);
  return { ...step, strictEstimate: true, override: Object.fromEntries(given), expect };
}

export function writesStep(writes: readonly StorageWrite[]): Written {
  const storage = writes.map(({ key, value, childId }) => ({
    key: toHex(key),
    value: value ? toHex(value) : null,
    child: childId && toHex(childId),
  }));
  return { set: { storage } };
}
