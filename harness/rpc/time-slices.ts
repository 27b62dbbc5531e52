import { setImmediate } from 'node:timers/promises';
import { Queue } from '../base/queue';

const waiting = new Queue();

/**
 * Waits for a turn of the event loop of one's own, in order of arrival. Calls to the embedded chain
 * never wait for I/O, so a run of them would hold up other clients, timers and signals.
 */
export function nextTurn(): Promise<void> {
  return waiting.run(() => setImmediate());
}
