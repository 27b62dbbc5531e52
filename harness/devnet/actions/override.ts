import type * as z from 'zod';
import { anyCase } from '../../options/any-case';
import {
  bytes,
  flag,
  mapping,
  option,
  parseOptions,
  shortOrLong,
  text,
  uint,
  within,
} from '../../options/options';
import { REF_TIME_PER_GAS } from '../../protocol/cost';
import { packNonce, type Limits, type UserOperation } from '../../protocol/operation';
import type { Names } from '../names';
import { limitsOption } from './limits-option';

const gasLimit = shortOrLong(uint(54), limitsOption).describe(
  'Gas, or any of { refTime, proofSize, storageDeposit }',
);

const factory = option<string | boolean | null, string | boolean>(
  () => text.or(flag).nullable(),
  (input) =>
    input === null || typeof input === 'boolean' ? input === true : parseOptions(text, input),
);

const LIMITS = {
  factoryGasLimit: gasLimit,
  verificationGasLimit: gasLimit,
  callGasLimit: gasLimit,
  paymasterVerificationGasLimit: gasLimit,
  paymasterPostOpGasLimit: gasLimit,
};

export const overrideOption = anyCase(
  mapping({
    sender: text,
    nonce: uint(256).describe('A sequence number of "nonceKey", or a whole nonce'),
    factory: factory.describe("A factory; true for the account's own, null for none"),
    factoryData: bytes,
    callData: bytes,
    ...LIMITS,
    preVerificationGas: uint(64),
    maxFeePerGas: uint(128),
    maxPriorityFeePerGas: uint(128),
    paymaster: text.nullable().describe('Any address; null for none'),
    paymasterData: bytes,
    signature: bytes,
  }).partial(),
);

export interface Overrides {
  /** Whether the operation deploys its account, if that is forced. */
  readonly deploys: boolean | undefined;
  readonly fields: Partial<UserOperation>;
  /** Whether they leave nothing of this operation's limits to estimate. */
  settleLimitsOf(op: UserOperation): boolean;
  /** Lays the overrides over an operation. A limit that is given in part keeps its other figures. */
  apply(op: UserOperation): UserOperation;
}

export function resolveOverrides(
  names: Names,
  given: z.output<typeof overrideOption>,
  nonceKey: bigint,
): Overrides {
  const fields: Record<string, unknown> = {};
  const limits: [keyof typeof LIMITS, Partial<Limits>][] = [];
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined || value === null || typeof value === 'boolean') continue;
    if (key in LIMITS) {
      const part = typeof value === 'bigint' ? { refTime: value * REF_TIME_PER_GAS } : value;
      const figures = Object.entries(part).filter(([, figure]) => figure !== undefined);
      limits.push([key as keyof typeof LIMITS, Object.fromEntries(figures)]);
    } else {
      fields[key] = typeof value === 'string' ? within([key], () => names.address(value)) : value;
    }
  }
  if (given.nonce !== undefined && given.nonce >> 64n === 0n) {
    fields.nonce = packNonce(nonceKey, given.nonce);
  }
  const isWhole = (key: keyof typeof LIMITS): boolean =>
    limits.some(([name, part]) => name === key && Object.keys(part).length === 3);
  // An operation that comes with its signature, call data and limits is complete: no factory is added to it.
  const isSigned =
    given.signature !== undefined &&
    given.callData !== undefined &&
    isWhole('verificationGasLimit');
  return {
    deploys: given.factory === undefined ? (isSigned ? false : undefined) : given.factory !== false,
    fields,
    settleLimitsOf: (op) =>
      given.preVerificationGas !== undefined &&
      isWhole('verificationGasLimit') &&
      isWhole('callGasLimit') &&
      (!op.factory || isWhole('factoryGasLimit')) &&
      (!op.paymaster ||
        (isWhole('paymasterVerificationGasLimit') && isWhole('paymasterPostOpGasLimit'))),
    apply: (op) =>
      limits.reduce((sum, [key, part]) => ({ ...sum, [key]: { ...sum[key], ...part } }), {
        ...op,
        ...fields,
      }),
  };
}
