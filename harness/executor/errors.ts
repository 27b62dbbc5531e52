import { EnvironmentError, messageOf } from '../base/errors';

/** The runtime itself panicked or trapped, as it does on input that it cannot decode. */
export class RuntimeTrapError extends EnvironmentError {}

/** A compiled contract recurses on V8's stack, so any host function may find that exhausted. */
export function isStackOverflow(error: unknown): boolean {
  return messageOf(error) === 'Maximum call stack size exceeded';
}
