import type { Address } from '../../base/address';
import { equalBytes, toHex, type Hex } from '../../base/bytes';
import { phaseOfInnerCall, type Phase } from '../../protocol/phases';
import {
  childFrames,
  locateStep,
  type Frame,
  type Step,
  type StorageAccess,
} from '../../trace/frame';
import type { ValidatingRole } from '../entities';
import {
  callViolation,
  failedCallViolation,
  lookupViolation,
  outcomeViolation,
  transferViolation,
} from './calls';
import { hostFunctionViolation } from './host-functions';
import { violationError, type Violation, type Scope, type ValidationInput } from './scope';
import { isRootCell, storageViolation } from './storage';

export interface Slot {
  readonly owner: Address;
  readonly key: Hex;
  readonly transient: boolean;
  /** Validation changes it. */
  written: boolean;
  /** A root cell that is allowed only because it is not changed. COD-010 treats it as code. */
  pinned: boolean;
}

export function slotId({
  owner,
  key,
  transient,
}: Pick<Slot, 'owner' | 'key' | 'transient'>): string {
  return `${owner} ${key} ${transient}`;
}

/** All that an operation's validation looked at, the EntryPoint aside. */
export interface Visits {
  readonly contracts: readonly Address[];
  readonly slots: readonly Slot[];
  /** It also depends on a balance or on delegated code, which are not followed. */
  readonly volatile: boolean;
}

/** The call that the EntryPoint made for one phase of validation. */
export interface PhaseFrame {
  readonly role: ValidatingRole;
  readonly frame: Frame;
  /** Its place in the trace, as a `StepLocation` has it. */
  readonly path: readonly number[];
}

const ROLES: Partial<Record<Phase, ValidatingRole>> = {
  deployment: 'factory',
  validation: 'account',
  paymaster: 'paymaster',
};

/** The phases of each operation, by its index, in a trace of `simulate_validation`. */
export function phaseFrames(root: Frame): PhaseFrame[][] {
  const byOp: PhaseFrame[][] = [];
  for (const [outer, inner] of childFrames(root).entries()) {
    const call = phaseOfInnerCall(inner.input);
    const role = call && ROLES[call.phase];
    if (!role) continue;
    (byOp[call.index] ??= []).push(
      ...childFrames(inner).map((frame, index) => ({ role, frame, path: [outer, index] })),
    );
  }
  return byOp;
}

class RuleChecker {
  readonly contracts = new Set<Address>();
  readonly slots = new Map<string, Slot>();
  volatile = false;
  /** What each root cell held when it was first read. */
  readonly #roots = new Map<Address, Uint8Array | undefined>();

  // A frame counts whatever its outcome: a reverted one can still pass on what it saw.
  visit(frame: Frame, path: readonly number[], scope: Scope): void {
    this.contracts.add(frame.address);
    if (frame.kind === 'delegate') this.volatile = true;
    let callees = 0;
    for (const step of frame.steps) {
      const violation = this.#check(step, frame, scope);
      if (violation) throw violationError(scope, frame, violation, locateStep(path, frame, step));
      if (step.kind !== 'frame') continue;
      const calleePath = [...path, callees++];
      if (step.frame.address === scope.entryPoint) continue;
      if (step.frame.kind === 'instantiate') scope.created.add(step.frame.address);
      this.visit(step.frame, calleePath, scope);
      const ending = outcomeViolation(step.frame);
      if (ending) throw violationError(scope, step.frame, ending, locateStep(path, frame, step));
      // After a failed constructor, someone else may deploy at that address.
      if (step.frame.kind === 'instantiate' && step.frame.outcome !== 'succeeded') {
        this.volatile = true;
      }
    }
  }

  #check(step: Step, frame: Frame, scope: Scope): Violation | undefined {
    switch (step.kind) {
      case 'frame':
        return callViolation(step, frame.address, scope);
      case 'failedCall':
        this.volatile = true;
        return failedCallViolation(step, frame.address, scope);
      case 'transfer':
        return transferViolation(step, frame.address, scope);
      case 'lookup':
        this.contracts.add(step.target);
        return lookupViolation(step, scope);
      case 'storage':
        return this.#access(step, frame, scope);
      default:
        if (step.name === 'balance') this.volatile = true;
        return hostFunctionViolation(step.name, frame, scope);
    }
  }

  #access(access: StorageAccess, frame: Frame, scope: Scope): Violation | undefined {
    const owner = frame.address;
    const { transient } = access;
    const key = toHex(access.key);
    const id = slotId({ owner, key, transient });
    const slot = this.slots.get(id) ?? { owner, key, transient, written: false, pinned: false };
    this.slots.set(id, slot);

    const isUnchangedRoot = isRootCell(access) && this.#leavesRoot(access, owner);
    slot.written ||= access.access === 'write' && !isUnchangedRoot;
    const violation = storageViolation(
      isUnchangedRoot ? { ...access, access: 'read' } : access,
      frame,
      scope,
    );
    if (!violation || !isUnchangedRoot) return violation;
    // ink! reads the root cell for every message, and writes it back for `&mut self`.
    slot.pinned = true;
    return undefined;
  }

  #leavesRoot({ access, name, value }: StorageAccess, owner: Address): boolean {
    if (access === 'read') {
      if (name === 'get_storage' && !this.#roots.has(owner)) this.#roots.set(owner, value);
      return true;
    }
    const before = this.#roots.get(owner);
    return name === 'set_storage' && !!before && !!value && equalBytes(before, value);
  }
}

/** Holds one operation's validation to ERC-7562. Throws `RefusedError` for the first violation. */
export function checkRules(phases: readonly PhaseFrame[], input: ValidationInput): Visits {
  const checker = new RuleChecker();
  const created = new Set<Address>();
  for (const { role, frame, path } of phases) {
    checker.visit(frame, path, { ...input, entity: { role, address: frame.address }, created });
  }
  return {
    contracts: [...checker.contracts],
    slots: [...checker.slots.values()],
    volatile: checker.volatile,
  };
}
