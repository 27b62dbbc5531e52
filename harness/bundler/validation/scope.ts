import type { Address } from '../../base/address';
import type { UserOperation } from '../../protocol/operation';
import type { Frame, StepLocation } from '../../trace/frame';
import type { BundlerConfig } from '../config';
import { describeEntity, nameOf, type Entity, type Labels } from '../entities';
import { RefusedError, ruleRefusal, type Refusal } from '../refusal';
import type { RuleId } from '../rules';

/** What the rules need to know of the operation whose trace they check. */
export interface ValidationInput {
  readonly op: UserOperation;
  readonly entryPoint: Address;
  readonly staked: readonly Address[];
  readonly config: BundlerConfig;
  readonly labels: Labels | undefined;
}

/** One phase of validation. Its entity is responsible for every frame in it, however deep. */
export interface Scope extends ValidationInput {
  readonly entity: Entity;
  /** The contracts that the operation's validation has instantiated so far. */
  readonly created: Set<Address>;
}

export function isEntityStaked({ entity, staked }: Scope): boolean {
  return staked.includes(entity.address);
}

export function isFactoryStaked({ op, staked }: ValidationInput): boolean {
  return op.factory !== undefined && staked.includes(op.factory);
}

export interface Violation {
  readonly rule: RuleId;
  /** What the entity does, such as `calls the host function now`. */
  readonly act: string;
  readonly hint: string;
  readonly details?: Refusal['details'];
}

/** The error for a violation in one frame of the scope. */
export function violationError(
  scope: Scope,
  frame: Frame,
  violation: Violation,
  hostCall: StepLocation,
): RefusedError {
  const { entity, labels } = scope;
  const { rule, act, hint, details } = violation;
  const name = nameOf(frame.address, labels);
  const through = frame.address === entity.address || act.endsWith(name) ? '' : ` through ${name}`;
  const where = frame.kind === 'delegate' ? `${through}, in delegated code` : through;
  const problem = `${describeEntity(entity, labels)} ${act} during validation${where}`;
  return new RefusedError(
    ruleRefusal(rule, problem, {
      entity,
      hint,
      hostCall,
      details: { ...details, contract: frame.address },
    }),
  );
}
