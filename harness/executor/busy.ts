// Runtime calls never wait for I/O. Without pauses between them, other clients, timers and signals
// would wait for a whole run of calls.

import { setImmediate as nextTurn } from 'node:timers/promises';

const MAX_BUSY_MS = 25;
/** A request takes a few turns of the event loop from its connection to its reply. */
const TURNS = 4;

let lastPause = performance.now();
let pausing: Promise<void> | undefined;

export function isBusy(): boolean {
  return performance.now() - lastPause > MAX_BUSY_MS;
}

/** Those who wait together resume one after another, so each must ask `isBusy` again. */
export function pause(): Promise<void> {
  return (pausing ??= (async () => {
    for (let turn = 0; turn < TURNS; turn++) await nextTurn();
    lastPause = performance.now();
    pausing = undefined;
  })());
}
