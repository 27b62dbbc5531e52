import { messageOf } from '../base/errors';
import { printable } from '../base/text';

/** Tells of trouble in the background, which does not end the serving. */
export function warn(problem: unknown): void {
  process.stderr.write(`warning: ${printable(messageOf(problem))}\n`);
}
