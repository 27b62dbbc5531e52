import { formatUnits } from '../base/amount';
import { printable } from '../base/text';
import { printItems, printValue, type PrintOptions } from '../scale/print';
import type { Json, TraceFrame, TraceItem } from './call-trace';
import { onOneLine } from './describe-trap';

/** Longer than a hash. */
const LONG_HEX = /^0x[0-9a-f]{65,}$/;
/** Or an address in any prefix, but no number of that length. */
const HASH = /^(0x[0-9a-f]{21,}|(?!\d+$)[1-9A-HJ-NP-Za-km-z]{46,50})$/;
const BARE = /^[\p{L}\p{N}_:.@-]+$/u;
const SCALES = [
  [1e12, 'T'],
  [1e9, 'G'],
  [1e6, 'M'],
] as const;

/**
 * Such as `1.25G`.
 *
 *     formatRefTime('1250000000'); // 1.25G
 */
export function formatRefTime(refTime: string): string {
  const [size, unit] = SCALES.find(([least]) => Number(refTime) >= least) ?? [];
  return size ? `${Number((Number(refTime) / size).toPrecision(3))}${unit}` : refTime;
}

/** How much of a value is shown. */
interface Detail {
  /** What is nested deeper is left out. */
  depth: number;
  wholeHashes: boolean;
}

const DETAILS: Detail[] = [
  { depth: 8, wholeHashes: true },
  ...[8, 4, 3, 2, 1, 0].map((depth) => ({ depth, wholeHashes: false })),
];

function styleOf({ depth, wholeHashes }: Detail): PrintOptions {
  const scalar = (value: unknown): string => {
    if (typeof value !== 'string') return String(value);
    if (LONG_HEX.test(value)) return `${value.slice(0, 10)}… (${value.length / 2 - 1} bytes)`;
    if (!wholeHashes && HASH.test(value)) return `${value.slice(0, 10)}…`;
    return BARE.test(value) ? value : JSON.stringify(value);
  };
  return { scalar, depth };
}

function showFields(value: Json, detail: Detail): string {
  if (typeof value === 'object' && value !== null) return printItems(value, styleOf(detail));
  return value === '0x' ? '' : printValue(value, styleOf(detail));
}

/** A value that stands alone, and so always shows its outermost level. */
function showAlone(value: Json, detail: Detail): string {
  return printValue(value, styleOf({ ...detail, depth: detail.depth + 1 }));
}

/** As much of a value as fits: detail goes first, and then the end. */
function fit(value: Json, write: (value: Json, detail: Detail) => string, width: number): string {
  let text = '';
  for (const detail of DETAILS) {
    text = write(value, detail);
    if (text.length <= width) return text;
  }
  // Half a number would read as another number.
  const comma = text.lastIndexOf(', ', width - 3);
  return comma > 0 ? `${text.slice(0, comma)}, …` : `${text.slice(0, width - 1)}…`;
}

/** The pallet may charge for little of an endless loop, which makes its callers look cheap too. */
function shortage({ exhausted, refTime, refTimeLimit }: TraceFrame): string {
  if (exhausted === 'proofSize') return 'over its proof size limit';
  const limit = `over its ref_time limit of ${formatRefTime(refTimeLimit)}`;
  const isCheap = Number(refTime) < 0.9 * Number(refTimeLimit);
  return isCheap ? `${limit}; the pallet charges only ${formatRefTime(refTime)}` : limit;
}

function ending(frame: TraceFrame, width: number): string {
  const { outcome, result } = frame;
  // An error is what the reader came for, so it gets more room.
  const room = outcome === 'succeeded' ? width : 3 * width;
  const value = result === undefined ? '' : fit(result, showAlone, room);
  switch (outcome) {
    case 'succeeded':
      return value && ` → ${value}`;
    case 'reverted':
      return ` ✗ reverted${value && `: ${value}`}`;
    case 'trapped':
      if (value) return ` ✗ trapped: ${value}`;
      return ` ✗ panicked${frame.panic ? `: ${fit(onOneLine(frame.panic), String, room)}` : ''}`;
    case 'outOfWeight':
      return ` ✗ out of weight (${shortage(frame)})`;
  }
}

function describeFrame(frame: TraceFrame, width: number): string {
  const prefix = { call: '', delegate: 'delegate ', instantiate: 'deploy ' }[frame.kind];
  const message = frame.message.replace(/.*::/, '');
  const args = fit(frame.args, showFields, width);
  const value =
    frame.value === undefined
      ? ''
      : ` with ${formatUnits(BigInt(frame.value), { decimals: frame.decimals })}`;
  const call = frame.phase ?? `${prefix}${frame.contract}.${message}(${args})${value}`;
  // What a phase's frame returns is only its callee's output, wrapped.
  const wraps = frame.phase && frame.outcome !== 'trapped';
  const end = ending(wraps ? { ...frame, result: undefined } : frame, width);
  const weight = frame.exhausted === 'refTime' ? '' : ` [${formatRefTime(frame.refTime)}]`;
  return `${call}${weight}${end}`;
}

function describe(item: TraceItem, width: number): string {
  switch (item.type) {
    case 'frame':
      return describeFrame(item, width);
    case 'event':
      return `emit ${item.name ?? ''}(${fit(item.fields, showFields, 2 * width)})`;
    case 'storage': {
      const { access, field, key, value } = item;
      const place = key === undefined ? field : `${field}[${fit(key, showFields, width)}]`;
      if (value === undefined)
        return access === 'read' ? `read ${place}: nothing` : `clear ${place}`;
      const shown = fit(value, showAlone, width);
      return `${access} ${place}${access === 'read' ? ':' : ' ='} ${shown}`;
    }
    case 'note':
      return `${item.failed ? '✗ ' : ''}${fit(item.text, String, 3 * width)}`;
  }
}

/**
 * One line of plain text. `width` is about how much room each value in it may take.
 *
 *     const lines = frame.items.map((item) => describeItem(item));
 */
export function describeItem(item: TraceItem, width = 120): string {
  return printable(describe(item, width) + (item.violates ? ` ✗ breaks ${item.violates}` : ''));
}
