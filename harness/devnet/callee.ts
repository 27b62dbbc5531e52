import { InputError } from '../base/errors';
import { describeInput } from '../base/text';
import type { Abi, Message } from '../contract/abi';

/** A message or a constructor, and whose it is. */
export interface Callee {
  /** Such as `token.transfer`. */
  readonly label: string;
  readonly abi: Abi;
  readonly message: Message;
}

export function splitTarget(target: string, member: string): [string, string] {
  const dot = target.indexOf('.');
  if (dot > 0) return [target.slice(0, dot), target.slice(dot + 1)];
  throw new InputError(`Expected contract.${member}, found ${describeInput(target)}`, {
    hint: "Put the contract's name and a dot before it.",
  });
}
