// The weight that a bundle declares. On a parachain its proof size decides how many operations fit.

import { addWeights, NO_WEIGHT, type Weight } from '../../base/weight';
import {
  emptyBundleWeight,
  LARGEST_CODE,
  MAX_CODE_SIZE,
  operationWeight,
} from '../../protocol/cost';
import type { UserOperation } from '../../protocol/operation';
import { GROUP_WEIGHT, type Surplus } from '../../protocol/overheads';
import type { Validation } from '../validation/result';

export interface Member {
  readonly op: UserOperation;
  readonly validation: Partial<Pick<Validation, 'aggregation' | 'codeSizes' | 'contextSize'>>;
}

/**
 * An execution can give a contract larger code than it had in validation, and loading that would
 * take the proof of a later operation. No single charge is above this reserve, so a bundle that
 * leaves it unused has cut no phase short.
 */
const RESERVE: Weight = { refTime: 0n, proofSize: MAX_CODE_SIZE + 16n * 1024n };

/** How much an operation adds to the weight limit of a bundle. */
export function weightShare({ op, validation }: Member, surplus: Surplus): Weight {
  const { aggregation, codeSizes = LARGEST_CODE } = validation;
  const frame = { refTime: 0n, proofSize: codeSizes.entryPoint };
  const group = aggregation ? [aggregation, GROUP_WEIGHT, surplus.phase, frame] : [];
  const hasPostOp = !validation.codeSizes || validation.contextSize !== 0;
  return addWeights(operationWeight(op, codeSizes, hasPostOp, surplus), ...group);
}

/** The part of the limit that is no operation's own. */
export function baseWeight(first: Member | undefined, count: number, surplus: Surplus): Weight {
  const empty = emptyBundleWeight(first?.validation.codeSizes ?? LARGEST_CODE, surplus);
  return addWeights(empty, count > 1 ? RESERVE : NO_WEIGHT);
}

export function weightLimitOf(members: readonly Member[], surplus: Surplus): Weight {
  return addWeights(
    baseWeight(members[0], members.length, surplus),
    ...members.map((member) => weightShare(member, surplus)),
  );
}

/** Whether a bundle that consumed this much may have left one of its operations short of proof. */
export function usesReserve(
  members: readonly Member[],
  consumed: Weight,
  surplus: Surplus,
): boolean {
  if (members.length <= 1) return false;
  return consumed.proofSize > weightLimitOf(members, surplus).proofSize - RESERVE.proofSize;
}
