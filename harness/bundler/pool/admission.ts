import type { Address } from '../../base/address';
import { formatUnits } from '../../base/amount';
import type { Hex } from '../../base/bytes';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import { divideUp, feePerGas, requiredPrefund } from '../../protocol/cost';
import { unpackNonce, type UserOperation } from '../../protocol/operation';
import { OWNERS_NONCE_KEY } from '../../protocol/owners-nonce';
import type { BundlerConfig } from '../config';
import { describeEntity, entitiesOf, nameOf, type Entity, type Labels } from '../entities';
import {
  invalidFields,
  RefusedError,
  ruleRefusal,
  stakeAdvice,
  withAaCode,
  type Refusal,
} from '../refusal';
import type { Reputation } from '../reputation';
import type { Pool, PoolEntry } from './pool';

// The rules that depend on what else is in the pool, and on reputation. Nothing here runs code.

export interface Admission {
  readonly pool: Pool;
  readonly reputation: Reputation;
  readonly config: BundlerConfig;
  readonly labels: Labels | undefined;
}

export interface Candidate {
  readonly hash: Hex;
  readonly op: UserOperation;
  readonly staked: readonly Address[];
  /** Known once the operation has been validated. */
  readonly aggregator?: Address | undefined;
}

export function bannedRefusal(entity: Entity, labels: Labels | undefined): Refusal {
  return ruleRefusal('GREP-010', `${describeEntity(entity, labels)} is banned`, {
    entity,
    hint: 'It is on the block list, or too many of its operations were never included. A ban for missing inclusions ends by itself, because the counts fall every hour.',
  });
}

function checkReplacement({ op, hash }: Candidate, old: PoolEntry, config: BundlerConfig): void {
  if (old.hash === hash) {
    const hint = `Ask for the status of ${hash}.`;
    throw invalidFields('The operation is already in the pool', hint, { pendingHash: hash });
  }
  const raised = (fee: bigint): bigint =>
    divideUp(fee * (100n + BigInt(config.replacementFeeBump)), 100n);
  const maxFeePerGas = raised(old.op.maxFeePerGas);
  const maxPriorityFeePerGas = raised(old.op.maxPriorityFeePerGas);
  if (op.maxFeePerGas >= maxFeePerGas && op.maxPriorityFeePerGas >= maxPriorityFeePerGas) return;
  throw invalidFields(
    `A replacement must raise both fees by ${config.replacementFeeBump}%: ` +
      `maxFeePerGas to ${maxFeePerGas} and maxPriorityFeePerGas to ${maxPriorityFeePerGas}`,
    'Raise both fees, or use another nonce.',
    { maxFeePerGas, maxPriorityFeePerGas, pendingHash: old.hash },
  );
}

function countWithout(hashes: ReadonlySet<Hex>, replaced: PoolEntry | undefined): number {
  return hashes.size - (replaced && hashes.has(replaced.hash) ? 1 : 0);
}

const isOwners = ({ nonce }: UserOperation): boolean => unpackNonce(nonce).key === OWNERS_NONCE_KEY;

/** A leaked key could fill its account's places, so one more is kept for revoking it. */
function takesKeptPlace(op: UserOperation, pool: Pool): boolean {
  const isRival = (other: UserOperation): boolean => isOwners(other) && other.nonce !== op.nonce;
  return isOwners(op) && !pool.operationsOf(op.sender).some(isRival);
}

function reputationFault(
  entity: Entity,
  pending: number,
  isStaked: boolean,
  { reputation, config, labels }: Admission,
): Refusal | undefined {
  const status = reputation.status(entity.address);
  const who = describeEntity(entity, labels);
  if (status === 'banned') return bannedRefusal(entity, labels);
  if (status === 'throttled' && pending >= config.throttledPoolOps) {
    return ruleRefusal('GREP-020', `${who} is throttled, and has ${pending} pending operations`, {
      entity,
      hint: 'Wait until they are included. Throttling ends when enough of its operations are included, or after some hours.',
    });
  }
  // SREP-040
  if (isStaked || config.allow.includes(entity.address)) return undefined;
  const isAccount = entity.role === 'account';
  const most = isAccount ? config.maxOpsPerSender : reputation.unstakedAllowance(entity.address);
  if (pending < most) return undefined;
  const problem = `${who} is not staked, and may have only ${most} pending operations`;
  const { hint, details } = stakeAdvice(config);
  return ruleRefusal(isAccount ? 'UREP-010' : 'UREP-020', problem, {
    entity,
    details,
    hint: `${hint}, or wait until some are included.`,
  });
}

/** STO-040: an execution could otherwise invalidate the operations that its sender serves. */
function roleFault(
  entity: Entity,
  replaced: PoolEntry | undefined,
  { pool, labels }: Admission,
): Refusal | undefined {
  const isAccount = entity.role === 'account';
  const others = isAccount ? pool.servedBy(entity.address) : pool.sentBy(entity.address);
  if (countWithout(others, replaced) === 0) return undefined;
  const otherRole = isAccount ? 'factory, paymaster or aggregator' : 'sender';
  const problem = `${describeEntity(entity, labels)} is the ${otherRole} of a pending operation`;
  return ruleRefusal('STO-040', problem, {
    entity,
    hint: 'Wait until that operation is included, or use separate contracts for the two roles.',
  });
}

/** Throws `RefusedError`, or returns the pending operation that the candidate would replace. */
export function checkAdmission(candidate: Candidate, context: Admission): PoolEntry | undefined {
  const { op, aggregator, staked } = candidate;
  const { pool, config } = context;
  const replaced = pool.withNonce(op.sender, op.nonce);
  if (replaced) checkReplacement(candidate, replaced, config);

  for (const entity of entitiesOf(op, aggregator)) {
    const isKept = entity.role === 'account' && takesKeptPlace(op, pool);
    const pending = isKept ? 0 : countWithout(pool.naming(entity.address), replaced);
    const fault =
      reputationFault(entity, pending, staked.includes(entity.address), context) ??
      roleFault(entity, replaced, context);
    if (fault) throw new RefusedError(fault);
  }

  if (pool.ancestorsOf(op).length > config.maxQueuedNonces) {
    throw new RefusedError({
      ...withAaCode(
        'AA25',
        `the nonce follows more than ${config.maxQueuedNonces} pending operations`,
      ),
      rpcCode: BUNDLER_CODES.accountRefused,
      entity: { role: 'account', address: op.sender },
      hint: 'Wait until some are included, or use another nonce key.',
    });
  }
  return replaced;
}

/** EREP-010: the deposit covers the worst case of all the paymaster's pending operations. */
export function checkPaymasterDeposit(
  op: UserOperation,
  deposit: bigint,
  { pool, labels }: Admission,
): void {
  if (!op.paymaster) return;
  const replaced = pool.withNonce(op.sender, op.nonce)?.op;
  const freed = replaced?.paymaster === op.paymaster ? requiredPrefund(replaced) : 0n;
  const required = pool.prefundOf(op.paymaster) - freed + requiredPrefund(op);
  if (required <= deposit) return;
  const problem =
    `paymaster ${nameOf(op.paymaster, labels)} has a deposit of ${formatUnits(deposit)}, ` +
    `and its pending operations could cost ${formatUnits(required)}`;
  throw new RefusedError(
    ruleRefusal('EREP-010', problem, {
      entity: { role: 'paymaster', address: op.paymaster },
      details: { deposit, required },
      hint: "Add to the paymaster's deposit, or wait until some are included.",
    }),
  );
}

/** The cheapest of `evictable`, which makes room for an operation that pays more. */
export function chooseEviction(
  op: UserOperation,
  evictable: readonly PoolEntry[],
  baseFee: bigint,
): PoolEntry {
  let cheapest: PoolEntry | undefined;
  let least = feePerGas(op, baseFee) - 1n;
  for (const entry of evictable) {
    const fee = feePerGas(entry.op, baseFee);
    if (fee <= least) [cheapest, least] = [entry, fee];
  }
  if (cheapest) return cheapest;
  throw invalidFields(
    'The pool is full of operations that pay at least as much',
    'Raise maxPriorityFeePerGas and maxFeePerGas, or try again later.',
  );
}
