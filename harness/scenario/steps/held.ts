import type { OperationOutcome } from '../../devnet/outcome';
import type { SentOperation } from '../../devnet/sent-operation';
import type { ExpectTarget } from '../expect/ending';
import type { OperationResult } from '../result';

/** An operation that was left in the pool, and that no `bundle` step has judged yet. */
export interface HeldOperation {
  /** Its `as` label. */
  readonly label: string | undefined;
  readonly account: string;
  readonly subject: ExpectTarget;
  /** Unknown while steps are being checked. */
  readonly sent: SentOperation | undefined;
}

/** The newest first. It never changes, so that a snapshot of it is a pointer. */
export type Held = { readonly operation: HeldOperation; readonly earlier: Held } | undefined;

export function listHeld(held: Held): HeldOperation[] {
  const operations: HeldOperation[] = [];
  for (let link = held; link; link = link.earlier) operations.push(link.operation);
  return operations.reverse();
}

export function operationResult(label: string, outcome: OperationOutcome): OperationResult {
  const { status, hash, reason, cost } = outcome;
  const ran = status !== 'rejected' && status !== 'pooled';
  return {
    label,
    ...(hash && { hash }),
    status: ran && status !== 'succeeded' ? 'reverted' : status,
    ...(ran && { cost: String(cost) }),
    ...(reason && { reason }),
  };
}
