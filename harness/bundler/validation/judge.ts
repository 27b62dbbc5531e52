import type { Address } from '../../base/address';
import { equalBytes, toHex, type Hex } from '../../base/bytes';
import { phaseOfInnerCall, type Phase } from '../../protocol/phases';
import { childFrames, type Frame, type Step, type StorageAccess } from '../../trace/frame';
import type { ValidatingRole } from '../entities';
import { callBreach, failedCallBreach, lookupBreach, outcomeBreach, transferBreach } from './calls';
import { hostFunctionBreach } from './host-functions';
import { breachError, type Breach, type Scope, type ValidationInput } from './scope';
import { isRootCell, storageBreach } from './storage';

export interface Slot {
  readonly owner: Address;
  readonly key: Hex;
  readonly transient: boolean;
  /** Validation changes it. */
  written: boolean;
  /** A root cell that only the exemption let validation use. It counts as code. */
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
}

const ROLES: Partial<Record<Phase, ValidatingRole>> = {
  deployment: 'factory',
  validation: 'account',
  paymaster: 'paymaster',
};

/** The phases of each operation, by its index, in a trace of `simulate_validation`. */
export function phaseFrames(root: Frame): PhaseFrame[][] {
  const byOp: PhaseFrame[][] = [];
  for (const inner of childFrames(root)) {
    const call = phaseOfInnerCall(inner.input);
    const role = call && ROLES[call.phase];
    if (!role) continue;
    (byOp[call.index] ??= []).push(...childFrames(inner).map((frame) => ({ role, frame })));
  }
  return byOp;
}

class Walk {
  readonly contracts = new Set<Address>();
  readonly slots = new Map<string, Slot>();
  volatile = false;
  /** What each root cell held when it was first read. */
  readonly #roots = new Map<Address, Uint8Array | undefined>();

  // A frame counts whatever its outcome: a reverted one can still pass on what it saw.
  visit(frame: Frame, scope: Scope): void {
    this.contracts.add(frame.address);
    if (frame.kind === 'delegate') this.volatile = true;
    for (const step of frame.steps) {
      const breach = this.#judge(step, frame, scope);
      if (breach) throw breachError(scope, frame, breach);
      if (step.kind !== 'frame' || step.frame.address === scope.entryPoint) continue;
      if (step.frame.kind === 'instantiate') scope.created.add(step.frame.address);
      this.visit(step.frame, scope);
      const ending = outcomeBreach(step.frame);
      if (ending) throw breachError(scope, step.frame, ending);
      // A failed constructor leaves its address to others.
      if (step.frame.kind === 'instantiate' && step.frame.outcome !== 'succeeded') {
        this.volatile = true;
      }
    }
  }

  #judge(step: Step, frame: Frame, scope: Scope): Breach | undefined {
    switch (step.kind) {
      case 'frame':
        return callBreach(step, frame.address, scope);
      case 'failedCall':
        this.volatile = true;
        return failedCallBreach(step, frame.address, scope);
      case 'transfer':
        return transferBreach(step, frame.address, scope);
      case 'lookup':
        this.contracts.add(step.target);
        return lookupBreach(step, scope);
      case 'storage':
        return this.#access(step, frame, scope);
      default:
        if (step.name === 'balance') this.volatile = true;
        return hostFunctionBreach(step.name, frame, scope);
    }
  }

  #access(access: StorageAccess, frame: Frame, scope: Scope): Breach | undefined {
    const owner = frame.address;
    const { transient } = access;
    const key = toHex(access.key);
    const id = slotId({ owner, key, transient });
    const slot = this.slots.get(id) ?? { owner, key, transient, written: false, pinned: false };
    this.slots.set(id, slot);

    const isUnchangedRoot = isRootCell(access) && this.#leavesRoot(access, owner);
    slot.written ||= access.access === 'write' && !isUnchangedRoot;
    const breach = storageBreach(
      isUnchangedRoot ? { ...access, access: 'read' } : access,
      frame,
      scope,
    );
    if (!breach || !isUnchangedRoot) return breach;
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

/** Holds one operation's validation to ERC-7562. Throws `RefusedError` for the first breach. */
export function judgeValidation(phases: readonly PhaseFrame[], subject: ValidationInput): Visits {
  const walk = new Walk();
  const created = new Set<Address>();
  for (const { role, frame } of phases) {
    walk.visit(frame, { ...subject, entity: { role, address: frame.address }, created });
  }
  return {
    contracts: [...walk.contracts],
    slots: [...walk.slots.values()],
    volatile: walk.volatile,
  };
}
