import type { OpValidation } from '../../protocol/entry-point';
import type { UserOperation } from '../../protocol/operation';
import type { ValidationData } from '../../protocol/validation';
import { describeEntity, type Entity } from '../entities';
import {
  codeRefusal,
  detailedRefusal,
  RefusedError,
  ruleRefusal,
  stakeAdvice,
  type Refusal,
} from '../refusal';
import type { ValidationInput } from './scope';

// Checks what accounts and paymasters return. The EntryPoint's simulation only reports it.

/** Where the windows of the account and of the paymaster end first. */
export interface Expiry {
  readonly code: 'AA22' | 'AA32';
  readonly validAfter: bigint;
  readonly validUntil: bigint;
}

function describeTime(milliseconds: bigint): string {
  const date = new Date(Number(milliseconds));
  return Number.isNaN(date.getTime()) ? `${milliseconds} ms` : date.toISOString();
}

export function windowRefusal(
  op: UserOperation,
  { code, validAfter, validUntil }: Pick<Expiry, 'code'> & Omit<ValidationData, 'signatureFailed'>,
  now: number,
): Refusal {
  const isEarly = validAfter > BigInt(now) || validUntil === undefined;
  const window = isEarly ? `from ${describeTime(validAfter)}` : `until ${describeTime(validUntil)}`;
  const detail = `valid ${window}, and the chain's time is ${describeTime(BigInt(now))}`;
  return {
    ...detailedRefusal(op, code, detail),
    hint: isEarly
      ? 'Send it once it has become valid.'
      : 'Sign it again, with time left to be included.',
    details: { validAfter, validUntil },
  };
}

/** Checks signatures and windows in the EntryPoint's order. Throws `RefusedError`. */
export function checkAnswers(
  op: UserOperation,
  { account, paymaster }: OpValidation,
  { now, minValidity }: { now: number; minValidity: number },
): Expiry | undefined {
  const answers = [
    { data: account, badSignature: 'AA24', code: 'AA22' } as const,
    ...(paymaster
      ? [{ data: paymaster.validation, badSignature: 'AA34', code: 'AA32' } as const]
      : []),
  ];
  let expiry: Expiry | undefined;
  for (const { data, badSignature, code } of answers) {
    const { signatureFailed, aggregator, validAfter, validUntil } = data;
    if (signatureFailed || (aggregator && data !== account)) {
      throw new RefusedError(codeRefusal(op, badSignature));
    }
    const endsSoon = validUntil !== undefined && validUntil < BigInt(now + minValidity);
    if (endsSoon || validAfter > BigInt(now)) {
      throw new RefusedError(windowRefusal(op, { code, ...data }, now));
    }
    if (validUntil !== undefined && (!expiry || validUntil < expiry.validUntil)) {
      expiry = { code, validAfter, validUntil };
    }
  }
  return expiry;
}

export function checkContext(size: number, { op, staked, config, labels }: ValidationInput): void {
  if (!op.paymaster || size === 0) return;
  const entity: Entity = { role: 'paymaster', address: op.paymaster };
  const who = describeEntity(entity, labels);
  if (size > config.maxContextSize) {
    const problem = `${who} returns a context of ${size} bytes, and at most ${config.maxContextSize} are allowed`;
    const hint = 'Pass post_op only what it needs.';
    throw new RefusedError(ruleRefusal('LIM-020', problem, { entity, hint }));
  }
  if (config.unsafe || staked.includes(op.paymaster)) return;
  const { hint, details } = stakeAdvice(config);
  throw new RefusedError(
    ruleRefusal('EREP-050', `${who} is not staked, and returns a context`, {
      entity,
      details,
      hint: `${hint}, or do without post_op.`,
    }),
  );
}

export function checkAggregatorStake(
  entity: Entity,
  { staked, config, labels }: ValidationInput,
): void {
  if (staked.includes(entity.address)) return;
  const { hint, details } = stakeAdvice(config);
  const problem = `${describeEntity(entity, labels)} is not staked`;
  throw new RefusedError(ruleRefusal('EREP-040', problem, { entity, details, hint: `${hint}.` }));
}
