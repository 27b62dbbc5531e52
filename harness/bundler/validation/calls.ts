import type { Address } from '../../base/address';
import { equalBytes, toHex } from '../../base/bytes';
import { encodeDepositTo } from '../../protocol/entry-point';
import { SELECTORS } from '../../protocol/selectors';
import type { FailedCall, Frame, Step } from '../../trace/frame';
import { nameOf } from '../entities';
import { isFactoryStaked, type Breach, type Scope } from './scope';

type StepOf<Kind> = Extract<Step, { kind: Kind }>;

function entryPointBreach(hostFunction: string): Breach {
  return {
    rule: 'OP-054',
    act: `reaches the EntryPoint by ${hostFunction}`,
    hint: 'The sender may transfer to it and call increment_nonce, and the sender or its factory may call deposit_to(sender). Nothing else is allowed.',
    details: { hostFunction },
  };
}

function valueBreach(hostFunction: string, value: bigint): Breach | undefined {
  if (value === 0n) return undefined;
  return {
    rule: 'OP-061',
    act: `sends value by ${hostFunction}`,
    hint: 'Only the EntryPoint may be paid. Move other payments to the execution.',
    details: { hostFunction, value },
  };
}

function noCodeBreach(hostFunction: string, target: string, scope: Scope): Breach | undefined {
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

function creationBreach(
  creator: Address,
  made: Address | undefined,
  scope: Scope,
): Breach | undefined {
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

/** Judges the start of a frame; what happens inside is judged by itself. */
export function callBreach(
  { name, frame: callee }: StepOf<'frame'>,
  caller: Address,
  scope: Scope,
): Breach | undefined {
  if (callee.kind === 'delegate') return undefined;
  if (callee.kind === 'instantiate') {
    return creationBreach(caller, callee.address, scope) ?? valueBreach(name, callee.value);
  }
  if (callee.address !== scope.entryPoint) return valueBreach(name, callee.value);
  return mayCallEntryPoint(caller, callee.input, scope) ? undefined : entryPointBreach(name);
}

export function failedCallBreach(
  { name, target, value, input, error }: FailedCall,
  caller: Address,
  scope: Scope,
): Breach | undefined {
  if (target === scope.entryPoint) {
    return mayCallEntryPoint(caller, input, scope) ? undefined : entryPointBreach(name);
  }
  const foundNoCode = error === 'NotCallable' || error === 'CodeNotFound';
  return (
    (foundNoCode ? noCodeBreach(name, target, scope) : undefined) ??
    (name === 'instantiate' ? creationBreach(caller, undefined, scope) : undefined) ??
    (name === 'delegate_call' ? undefined : valueBreach(name, value))
  );
}

export function transferBreach(
  { name, to, value }: StepOf<'transfer'>,
  payer: Address,
  scope: Scope,
): Breach | undefined {
  if (to !== scope.entryPoint) return valueBreach(name, value);
  // OP-053
  return payer === scope.op.sender ? undefined : entryPointBreach(name);
}

export function lookupBreach(
  { name, target, found }: StepOf<'lookup'>,
  scope: Scope,
): Breach | undefined {
  if (target !== scope.entryPoint) return found ? undefined : noCodeBreach(name, target, scope);
  // OP-051
  return name === 'is_contract' ? undefined : entryPointBreach(name);
}

/** OP-020: a caller that survives a trap could learn from it how much weight there is. */
export function outcomeBreach({ outcome }: Frame): Breach | undefined {
  if (outcome === 'succeeded' || outcome === 'reverted') return undefined;
  return {
    rule: 'OP-020',
    act: outcome === 'outOfWeight' ? 'runs out of weight' : 'traps',
    hint: 'No call may trap or run out of weight, even if its caller goes on. Return an error instead, or raise the limit.',
  };
}
