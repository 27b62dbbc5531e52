import type { Phase } from '../protocol/phases';
import type { Json } from '../scale/print';
import type { Frame, FrameOutcome, SourceLine } from './frame';

// A trace for people: decoded, with names for addresses, and plain JSON throughout.

export type { Json };

export interface CallTrace {
  /** The calls that the origin made: one, unless an extrinsic batched several. */
  roots: TraceFrame[];
  /** Why there are no frames, if the call could not be traced. */
  problem?: string;
  /** The XCM messages that it set off, in the order of their arrival. */
  xcm?: TraceXcm[];
}

/** A message between chains. Its `roots` are the contract calls that it made on arrival. */
export interface TraceXcm extends Omit<CallTrace, 'xcm'> {
  /** The name of a chain, or `relay`. */
  from: string;
  to: string;
  /** Their names. */
  instructions: string[];
  /** Why it failed, if it did. */
  failure?: string;
}

export type TraceItem = (TraceFrame | TraceEvent | TraceStorage | TraceNote) & {
  /** The ERC-7562 rule that this host call broke. */
  violates?: string;
};

/**
 * Whether this frame or note is a failure itself.
 *
 *     const culprit = frame.items.find(hasFailed);
 */
export function hasFailed(item: TraceItem): boolean {
  if (item.violates) return true;
  return item.type === 'frame' ? item.outcome !== 'succeeded' : 'failed' in item;
}

/**
 * Whether it or anything inside it failed.
 *
 *     const isOpen = holdsFailure(frame);
 */
export function holdsFailure(item: TraceItem): boolean {
  return hasFailed(item) || (item.type === 'frame' && item.items.some(holdsFailure));
}

export interface TraceFrame {
  type: 'frame';
  kind: Frame['kind'];
  /** The contract's name, or else its address. */
  contract: string;
  /** The message or constructor, or else the selector in hex. */
  message: string;
  /** By name; hex if they could not be decoded. */
  args: Json;
  /** Absent when nothing was sent. */
  value?: string;
  /** Of the chain's token, if there is a value and they are not 12. */
  decimals?: number;
  outcome: FrameOutcome;
  exhausted?: Frame['exhausted'];
  /** What it returned, the error that it reverted with, or why it trapped, if not by a panic. */
  result?: Json;
  /** The message of its panic. */
  panic?: string;
  /** The Rust call stack with which it trapped, the innermost call first. */
  stack?: SourceLine[];
  /** Why a panic has no stack, if the user can mend that. */
  noStack?: string;
  /** With the frames inside it. */
  refTime: string;
  refTimeLimit: string;
  /** Set on the frame in which the EntryPoint runs one phase of an operation. */
  phase?: Phase;
  /** That operation's index in its bundle. */
  operation?: number;
  items: TraceItem[];
}

export interface TraceEvent {
  type: 'event';
  /** Absent when no ABI describes it; `fields` is then its data in hex. */
  name?: string;
  fields: Json;
}

export interface TraceStorage {
  type: 'storage';
  access: 'read' | 'write';
  /** The field's name, or else the key in hex. */
  field: string;
  /** The key within a mapping. */
  key?: Json;
  /** Absent when nothing was there, or nothing is left there. */
  value?: Json;
}

/** Anything else that matters: a transfer, a call that could not be made, a debug message. */
export interface TraceNote {
  type: 'note';
  text: string;
  failed?: true;
  /** Of a debug message, the text as the contract printed it. */
  log?: string;
}

export interface Log {
  contract: string;
  text: string;
}

/** What the contracts printed with `debug_println!`, in order. */
export function logsOf(frame: TraceFrame): Log[] {
  return frame.items.flatMap((item) => {
    if (item.type === 'frame') return logsOf(item);
    const text = item.type === 'note' ? item.log : undefined;
    return text === undefined ? [] : [{ contract: frame.contract, text }];
  });
}

/** The frames of one operation's phases, in the trace of its bundle. */
export function phasesOf(item: TraceItem, index: number): TraceFrame[] {
  if (item.type !== 'frame') return [];
  if (item.phase === undefined) return item.items.flatMap((inner) => phasesOf(inner, index));
  return item.operation === index && item.phase !== 'aggregation' ? [item] : [];
}
