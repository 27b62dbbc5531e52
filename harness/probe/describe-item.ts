import { formatUnits } from '../base/amount';
import { printable } from '../base/text';
import type { Json, TraceFrame, TraceItem } from './call-trace';

/** Longer than a hash. */
const LONG_HEX = /^0x[0-9a-f]{65,}$/;
const BARE = /^[\p{L}\p{N}_:.-]+$/u;
const SCALES = [
  [1e12, 'T'],
  [1e9, 'G'],
  [1e6, 'M'],
] as const;

/** Such as `1.25G`. */
export function formatRefTime(refTime: string): string {
  const [size, unit] = SCALES.find(([least]) => Number(refTime) >= least) ?? [];
  return size ? `${Number((Number(refTime) / size).toPrecision(3))}${unit}` : refTime;
}

function showFields(value: Json, depth: number): string {
  if (typeof value !== 'object' || value === null) return value === '0x' ? '' : show(value, depth);
  if (Array.isArray(value)) return value.map((item) => show(item, depth)).join(', ');
  return Object.entries(value)
    .map(([name, item]) => `${name}: ${show(item, depth)}`)
    .join(', ');
}

/** What is nested deeper than `depth` is left out. */
function show(value: Json, depth: number): string {
  if (typeof value === 'string') {
    if (LONG_HEX.test(value)) return `${value.slice(0, 18)}… (${value.length / 2 - 1} bytes)`;
    return BARE.test(value) ? value : JSON.stringify(value);
  }
  if (typeof value !== 'object' || value === null) return String(value);
  const isEmpty = Object.keys(value).length === 0;
  const inner = depth > 0 || isEmpty ? showFields(value, depth - 1) : '…';
  if (Array.isArray(value)) return `[${inner}]`;
  return depth > 0 && !isEmpty ? `{ ${inner} }` : `{${inner}}`;
}

const DEPTHS = [8, 4, 3, 2, 1, 0];

/** As much of a value as fits: detail goes first, and then the end. */
function fit(write: (depth: number) => string, width: number): string {
  let text = '';
  for (const depth of DEPTHS) {
    text = write(depth);
    if (text.length <= width) return text;
  }
  return `${text.slice(0, width - 1)}…`;
}

function ending({ outcome, result, refTimeLimit }: TraceFrame, width: number): string {
  // An error is what the reader came for, so it gets more room.
  const room = outcome === 'succeeded' ? width : 3 * width;
  const value = result === undefined ? '' : fit((depth) => show(result, depth + 1), room);
  switch (outcome) {
    case 'succeeded':
      return value && ` → ${value}`;
    case 'reverted':
      return ` ✗ reverted${value && `: ${value}`}`;
    case 'trapped':
      return value ? ` ✗ trapped: ${value}` : ' ✗ panicked';
    case 'outOfWeight':
      return ` ✗ out of weight (its ref_time limit was ${formatRefTime(refTimeLimit)})`;
  }
}

function describeFrame(frame: TraceFrame, width: number): string {
  const prefix = { call: '', delegate: 'delegate ', instantiate: 'deploy ' }[frame.kind];
  const args = fit((depth) => showFields(frame.args, depth), width);
  const value = frame.value === undefined ? '' : ` with ${formatUnits(BigInt(frame.value))}`;
  const call = frame.phase ?? `${prefix}${frame.contract}.${frame.message}(${args})${value}`;
  // What a phase's frame returns is only its callee's output, wrapped.
  const shown =
    frame.phase && frame.outcome !== 'trapped' ? { ...frame, result: undefined } : frame;
  return `${call} [${formatRefTime(frame.refTime)}]${ending(shown, width)}`;
}

function describe(item: TraceItem, width: number): string {
  switch (item.type) {
    case 'frame':
      return describeFrame(item, width);
    case 'event':
      return `emit ${item.name ?? ''}(${fit((depth) => showFields(item.fields, depth), 2 * width)})`;
    case 'storage': {
      const { access, field, key, value } = item;
      const place = key === undefined ? field : `${field}[${showFields(key, 1)}]`;
      if (value === undefined)
        return access === 'read' ? `read ${place}: nothing` : `clear ${place}`;
      const shown = fit((depth) => show(value, depth + 1), width);
      return `${access} ${place}${access === 'read' ? ':' : ' ='} ${shown}`;
    }
    case 'note':
      return `${item.failed ? '✗ ' : ''}${fit(() => item.text, 3 * width)}`;
  }
}

/** One line of plain text. `width` is about how much room each value in it may take. */
export function describeItem(item: TraceItem, width = 120): string {
  return printable(describe(item, width));
}
