// Failures that follow from what a contract was sent, whatever its code does.

import type { Address } from '../../base/address';
import { formatUnits } from '../../base/amount';
import type { Hex } from '../../base/bytes';
import type { Abi, Message } from '../../contract/abi';
import type { Callee } from '../callee';
import type { Names } from '../names';
import type { Cause } from './cause';

export function unpayableCause(message: Message | undefined, value = 0n): Cause | undefined {
  if (!message || message.payable || value === 0n) return undefined;
  return {
    fact: `It was sent ${formatUnits(value)}, and is not payable`,
    hint: `${message.name} is not payable. Send no value, or mark it #[ink(payable)].`,
  };
}

export function bufferCause(abi: Abi | undefined, input: Uint8Array): Cause | undefined {
  if (!abi?.bufferSize || input.length <= abi.bufferSize) return undefined;
  return {
    fact: `Its input has ${input.length} bytes, and ink!'s buffer in ${abi.contractName} holds ${abi.bufferSize}`,
    hint: 'Send less at a time, or build the contract with a larger INK_STATIC_BUFFER_SIZE.',
  };
}

/** For a call that was encoded by the ABI of other code than the one that ran. */
export function otherCodeCause(
  names: Names,
  { abi }: Callee,
  to: Address,
  codeHash: Hex | undefined,
): Cause | undefined {
  const declared = names.allAt(to).find(({ artifact }) => artifact?.abi === abi);
  if (!codeHash || !declared?.artifact || declared.artifact.codeHash === codeHash) return undefined;
  const actual = names.code.find(codeHash);
  return {
    fact: `The code hashes differ: ${declared.name} is declared as ${declared.artifact.name} (${declared.artifact.codeHash}), and the code at its address is ${actual?.name ?? 'another'} (${codeHash})`,
    hint: 'Give the bundle of the code that is there, or the address of a contract with this code.',
  };
}

export function noContractCause(names: Names, to: Address): Cause {
  return {
    fact: `There is no contract at ${names.nameOf(to)}`,
    hint: names.at(to)?.account
      ? 'An account has no code until its first operation. Send one, or declare it with "deployed: true".'
      : 'Check the address, and that the contract is deployed and not terminated.',
  };
}
