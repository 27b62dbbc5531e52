import { InputError } from './errors';

export const EXIT = {
  passed: 0,
  /** An expectation or a gate failed. */
  failed: 1,
  /** Bad usage, a bad file, or no scenario found. */
  badInput: 2,
  /** The environment failed. */
  environment: 3,
  /** As shells report an end by SIGINT. */
  interrupted: 130,
} as const;

export function exitCodeFor(error: unknown): number {
  return error instanceof InputError ? EXIT.badInput : EXIT.environment;
}
