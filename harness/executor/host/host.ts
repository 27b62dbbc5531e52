import type { Execution } from '../execution';
import type { Heap } from '../heap';

/** What host functions work with. Its parts change from call to call, so read them each time. */
export interface Host {
  readonly heap: Heap;
  readonly execution: Execution;
  /** The encoded version of another runtime, or `undefined` if the code is none. */
  versionOf(code: Uint8Array): Uint8Array | undefined;
}

/** By import name. A `bigint` is a slice of memory; a `number` is an address or a plain integer. */
export type HostFunctions = Record<string, (...args: never[]) => unknown>;
