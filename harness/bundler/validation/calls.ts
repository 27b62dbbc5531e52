import type { Address } from '../../base/address';
import { equalBytes, toHex } from '../../base/bytes';
import { encodeDepositTo } from '../../protocol/entry-point';
import { SELECTORS } from '../../protocol/selectors';
import type { FailedCall, Frame, Step } from '../../trace/frame';
import { nameOf } from '../entities';
import { isFactoryStaked, type Violation, type Scope } from './scope';

type StepOf<Kind> = Extract<Step, { kind: Kind }>;

function entryPointViolation(hostFunction: string): Violation {
  return {
    rule: 'OP-054',
    act: `reaches the EntryPoint by ${hostFunction}`,
    hint: 'The sender may transfer to it and call increment_nonce, and the sender or its factory may call deposit_to(sender). Nothing else is allowed.',
    details: { hostFunction },
  };
}

function valueViolation(hostFunction: string, value: bigint): Violation | undefined {
  if (value === 0n) return undefined;
  return {
    rule: 'OP-061',
    act: `sends value by ${hostFunction}`,
    hint: 'Only the EntryPoint may be paid. Move other payments to the execution.',
    details: { hostFunction, value },
  };
}

function noCodeViolation(
  hostFunction: string,
  target: string,
  scope: Scope,
): Violation | undefined {
  // OP-042: a factory may look whether the account exists.
  if (scope.entity.role === 'factory' && target === scope.op.sender) return undefined;
  return {
    rule: 'OP-041',
    act: `finds no code at ${nameOf(target, scope.labels)} by ${hostFunction}`,
    hint: 'Use only contracts that exist: anyone could deploy one there and change the result.',
    details: { hostFunction, target },
  };
}

/** OP-052 and OP-055 */
function mayCallEntryPoint(caller: Address, input: Uint8Array, { op }: Scope): boolean {
  const isDeposit = equalBytes(input, encodeDepositTo(op.sender));
  if (isDeposit) return caller === op.sender || caller === op.factory;
  return caller === op.sender && toHex(input.subarray(0, 4)) === SELECTORS.incrementNonce;
}

function creationViolation(
  creator: Address,
  made: Address | undefined,
  scope: Scope,
): Violation | undefined {
  const { op, entity, created } = scope;
  const isDeployment = entity.role === 'factory';
  if (isDeployment && made === op.sender && !created.has(made)) return undefined;
  // EREP-060 and EREP-061
  if (isFactoryStaked(scope) && (isDeployment || creator === op.sender)) return undefined;
  return {
    rule: isDeployment ? 'OP-031' : 'OP-011',
    act: `calls the host function instantiate${isDeployment ? ' for more than the sender' : ''}`,
    hint: 'Only a staked factory, and the account that it is deploying, may create other contracts.',
    details: { hostFunction: 'instantiate' },
  };
}

/** Checks the start of a frame; what happens inside is checked by itself. */
export function callViolation(
  { name, frame: callee }: StepOf<'frame'>,
  caller: Address,
  scope: Scope,
): Violation | undefined {
  if (callee.kind === 'delegate') return undefined;
  if (callee.kind === 'instantiate') {
    return creationViolation(caller, callee.address, scope) ?? valueViolation(name, callee.value);
  }
  if (callee.address !== scope.entryPoint) return valueViolation(name, callee.value);
  return mayCallEntryPoint(caller, callee.input, scope) ? undefined : entryPointViolation(name);
}

export function failedCallViolation(
  { name, target, value, input, error }: FailedCall,
  caller: Address,
  scope: Scope,
): Violation | undefined {
  if (target === scope.entryPoint) {
    return mayCallEntryPoint(caller, input, scope) ? undefined : entryPointViolation(name);
  }
  const foundNoCode = error === 'NotCallable' || error === 'CodeNotFound';
  return (
    (foundNoCode ? noCodeViolation(name, target, scope) : undefined) ??
    (name === 'instantiate' ? creationViolation(caller, undefined, scope) : undefined) ??
    (name === 'delegate_call' ? undefined : valueViolation(name, value))
  );
}

export function transferViolation(
  { name, to, value }: StepOf<'transfer'>,
  payer: Address,
  scope: Scope,
): Violation | undefined {
  if (to !== scope.entryPoint) return valueViolation(name, value);
  // OP-053
  return payer === scope.op.sender ? undefined : entryPointViolation(name);
}

export function lookupViolation(
  { name, target, found }: StepOf<'lookup'>,
  scope: Scope,
): Violation | undefined {
  if (target !== scope.entryPoint) return found ? undefined : noCodeViolation(name, target, scope);
  // OP-051
  return name === 'is_contract' ? undefined : entryPointViolation(name);
}

/** OP-020: a caller that survives a trap could learn from it how much weight there is. */
export function outcomeViolation({ outcome }: Frame): Violation | undefined {
  if (outcome === 'succeeded' || outcome === 'reverted') return undefined;
  return {
    rule: 'OP-020',
    act: outcome === 'outOfWeight' ? 'runs out of weight' : 'traps',
    hint: 'No call may trap or run out of weight, even if its caller goes on. Return an error instead, or raise the limit.',
  };
}
