import type { Hex } from '../../base/bytes';
import type { ChainState } from '../../chain/chain';
import { decodeInput } from '../../contract/input';
import { palletAdvice } from '../../contract/pallet-errors';
import { failurePath, lastFailure, type Frame } from '../../trace/frame';
import type { Names } from '../names';
import type { Cause } from './cause';
import { transferCause } from './funds';
import { bufferCause, noContractCause, unpayableCause } from './input';

/**
 * Why a frame trapped, unless it was by its own panic. The pallet tells a caller only that its
 * callee trapped, so the cause may lie several frames down. `state` is the one before the call.
 */
export async function trapCause(
  names: Names,
  state: ChainState,
  frame: Frame,
): Promise<Cause | undefined> {
  const culprit = failurePath(frame).at(-1) ?? frame;
  const { address, codeHash, kind, input, value, outcome, trap } = culprit;
  const abi = names.artifactFor(address, codeHash)?.abi;
  const candidates = kind === 'instantiate' ? abi?.constructors : abi?.messages;
  const message = decodeInput(candidates ?? [], input)?.message;
  const label = `${names.nameOf(address)}${message ? `.${message.name}` : ''}`;
  const ofCulprit = (cause: Cause): Cause =>
    culprit === frame ? cause : { ...cause, fact: `The first to fail was ${label}. ${cause.fact}` };

  const refused =
    outcome === 'trapped' && (bufferCause(abi, input) ?? unpayableCause(message, value));
  if (refused) return ofCulprit(refused);
  if (trap) {
    const hint =
      trap === 'lock_delegate_dependency failed'
        ? 'That code is not on the chain, or is locked already, or the contract has locked too many.'
        : palletAdvice(state.metadata, `Contracts.${trap}`);
    return { fact: `The pallet stopped ${label}: ${trap}`, hint };
  }
  if (outcome === 'outOfWeight' && culprit !== frame) {
    return {
      fact: `The first to fail was ${label}, which ran out of ${culprit.exhausted ?? 'weight'}`,
      hint: 'Raise the limit that its caller gives it, or that of the whole call.',
    };
  }

  const step = lastFailure(culprit);
  if (step?.kind === 'failedCall' && step.error === 'NotCallable') {
    return ofCulprit(noContractCause(names, step.target));
  }
  if (step?.kind === 'failedCall' && step.error === 'CodeNotFound') {
    const code = names.code.find(step.target as Hex)?.name ?? step.target;
    return {
      fact: `${label} needs the code ${code}, which is not on the chain`,
      hint: 'Upload that code first, or deploy a contract that has it.',
    };
  }
  if (step?.kind !== 'transfer' && step?.kind !== 'failedCall') return undefined;
  const to = step.kind === 'transfer' ? step.to : step.name === 'call' ? step.target : undefined;
  // A contract can pass on the value that came with its call.
  const transfer = { from: address, to, value: step.value };
  const cause = value === 0n ? await transferCause(names, state, transfer) : undefined;
  return {
    fact: [`A transfer by ${label} failed`, cause?.fact].filter(Boolean).join(': '),
    hint: cause?.hint ?? palletAdvice(state.metadata, 'Contracts.TransferFailed'),
  };
}
