import { printable } from '../base/text';
import type { TraceFrame } from './call-trace';
import type { SourceLine } from './frame';

/** Of a longer stack, the innermost calls are shown. */
const MAX_STACK_ROWS = 12;

/** One call of a Rust call stack, or a remark in its place. */
export interface StackRow {
  text: string;
  /** The line of source, after its number. */
  source?: string;
}

/** Such as that of `assert_eq!`, which has three. */
export function onOneLine(message: string): string {
  return message
    .trim()
    .split('\n')
    .map((line) => line.trim())
    .join('; ');
}

function rowOf({ function: name, file, line, column, source }: SourceLine): StackRow {
  const place = `${file}:${line}:${column}`;
  return {
    text: printable(name ? `at ${name} (${place})` : `at ${place}`),
    ...(source && { source: printable(`${line} │ ${source.replaceAll('\t', ' ')}`) }),
  };
}

/**
 * The Rust call stack of a frame that trapped, with each recursion folded into one row.
 *
 *     const rows = stackRows(frame);
 */
export function stackRows({ stack = [], noStack }: TraceFrame): StackRow[] {
  if (noStack) return [{ text: printable(noStack) }];
  const runs: { row: StackRow; times: number }[] = [];
  for (const row of stack.map(rowOf)) {
    const last = runs.at(-1);
    if (last?.row.text === row.text) last.times++;
    else runs.push({ row, times: 1 });
  }
  const rows = runs.map(({ row, times }) =>
    times > 1 ? { ...row, text: `${row.text}, ${times} times` } : row,
  );
  const hidden = runs.slice(MAX_STACK_ROWS).reduce((sum, { times }) => sum + times, 0);
  return [...rows.slice(0, MAX_STACK_ROWS), ...(hidden > 0 ? [{ text: `… ${hidden} more` }] : [])];
}

function isTrap({ outcome }: TraceFrame): boolean {
  return outcome === 'trapped' || outcome === 'outOfWeight';
}

const calleesOf = ({ items }: TraceFrame): TraceFrame[] =>
  items.filter((item) => item.type === 'frame');

/** The last frame that trapped or ran out of weight, of those that no such frame holds. */
export function lastTrap(frames: readonly TraceFrame[]): TraceFrame | undefined {
  const outermost = (frame: TraceFrame): TraceFrame[] =>
    isTrap(frame) ? [frame] : calleesOf(frame).flatMap(outermost);
  return frames.flatMap(outermost).at(-1);
}

function ownEnding({ outcome, result, panic, stack = [] }: TraceFrame): string {
  if (outcome === 'outOfWeight') return 'ran out of weight';
  const at = stack.find(({ source }) => source !== undefined) ?? stack[0];
  const how = typeof result === 'string' ? `trapped with ${result}` : 'panicked';
  return `${how}${panic ? `: ${onOneLine(panic)}` : ''}${at ? ` (${at.file}:${at.line})` : ''}`;
}

/**
 * What follows a frame's name, such as `panicked: attempt to add with overflow (src/lib.rs:46)`.
 * A frame mostly panics when its callee does, so that first panic is named too.
 */
export function describeTrap(frame: TraceFrame): string {
  let first = frame;
  for (let next = calleesOf(first).at(-1); next && isTrap(next); next = calleesOf(first).at(-1)) {
    first = next;
  }
  if (first === frame || first.panic === undefined) return ownEnding(frame);
  const name = `${first.contract}.${first.message.replace(/.*::/, '')}`;
  return `${ownEnding(frame)}, after ${name} ${ownEnding(first)}`;
}
