import type { OperationOutcome } from '../../devnet/outcome';
import type { OperationResult } from '../result';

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
