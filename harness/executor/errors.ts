import { EnvironmentError, messageOf } from '../base/errors';

/** The runtime itself panicked or trapped, as it does on input that it cannot decode. */
export class RuntimeTrapError extends EnvironmentError {
  /** The folder of the crate that panicked, such as `pallet-aura-37.0.0`. */
  get crate(): string | undefined {
    return /([\w.-]+)\/src\/\S*\.rs:\d+/.exec(this.message)?.[1];
  }

  /** The panic's own words, without the place in the runtime's source. */
  get reason(): string {
    const words = this.message.replace(/^The runtime (trapped in \w+|panicked): /, '');
    const [, earlier] = /^panicked at '(.*)', \S+:\d+:\d+$/s.exec(words) ?? [];
    return earlier ?? words.replace(/^panicked at \S+:\d+:\d+:\s*/, '');
  }
}

/** A compiled contract recurses on V8's stack, so any host function may find that exhausted. */
export function isStackOverflow(error: unknown): boolean {
  return messageOf(error) === 'Maximum call stack size exceeded';
}
