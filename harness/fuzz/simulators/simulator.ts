// How a search runs an action: straight on a copy of the state, or in the ordinary way.

import type * as z from 'zod';
import type { Address } from '../../base/address';
import type { opOptions } from '../../devnet/actions/operation';
import type { limits } from '../../devnet/actions/call';
import type { Callee } from '../../devnet/callee';
import type { DevnetContext } from '../../devnet/context';
import type { Outcome } from '../../devnet/outcome';
import type { Value } from '../../scale/types';
import { asVariant } from '../../scale/value';
import type { Slot } from '../values/slots';

export interface SimulatedCall {
  readonly callee: Callee & { to: Address };
  /** The name of a key. */
  readonly from: string;
  readonly args: unknown;
  readonly value?: bigint | undefined;
  readonly limits?: z.output<typeof limits>;
}

export type Operation = z.output<typeof opOptions>;

/** What an action did. The parts that cost time are worked out only if they are asked for. */
export interface Effect {
  /** Its name, if the action failed: `InsufficientBalance`, `panic`, `AA21`. */
  readonly error?: string | undefined;
  /** False if it left no mark, as a call that reverts leaves none. */
  readonly isKept: boolean;
  /** A property of the action itself that did not hold. */
  readonly violation?: Error | undefined;
  /** What it returned, emitted, read and wrote. Each path starts with where the value was found. */
  outputs(): Slot[];
  outcome?(): Promise<Outcome>;
}

export interface Checkpoint {
  /** The chain's time. */
  readonly now: bigint;
  restore(): Promise<void> | undefined;
}

export interface Simulator {
  /** What is read through it is the state that the actions have left. */
  readonly devnet: DevnetContext;
  readonly isMined: boolean;
  save(): Promise<Checkpoint> | Checkpoint;
  /** As `advance` does by a time, and then by blocks. A zero does nothing. */
  wait(milliseconds: bigint, blocks: bigint): Promise<void>;
  call(call: SimulatedCall): Promise<Effect>;
  op(operation: Operation): Promise<Effect>;
}

/** The direct simulator cannot stand in for the chain in this search. */
export class NeedsMining extends Error {}

export const PANIC = 'panic';

export function errorName(error: Value | undefined): string {
  const isVariant = typeof error === 'object' && error !== null && Object.keys(error).length === 1;
  if (isVariant && !Array.isArray(error)) {
    const { name, payload } = asVariant(error);
    // Every `require` of a Solidity contract gives this one variant.
    return name === 'Error' && typeof payload === 'string' ? errorName(payload) : name;
  }
  return typeof error === 'string' && error.length < 60 ? error : 'reverted';
}

export function errorOf({
  status,
  error,
  dispatchError,
  rejection,
}: Omit<Partial<Outcome>, 'trace'>): string | undefined {
  if (status === 'reverted') return errorName(error);
  if (status === 'trapped') return PANIC;
  if (status === 'rejected') return rejection?.code ?? rejection?.rule ?? status;
  return status === 'failed' ? (dispatchError ?? status) : undefined;
}
