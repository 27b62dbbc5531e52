import { printable } from '../base/text';
import {
  hasFailed,
  holdsFailure,
  type CallTrace,
  type TraceFrame,
  type TraceItem,
  type TraceXcm,
} from './call-trace';
import { describeItem } from './describe-item';
import { stackRows } from './describe-trap';

export type LineStyle = 'plain' | 'failure' | 'detail';

export interface RenderOptions {
  /** Cuts the trace to the frames that failed, and to what led up to them. */
  focus?: boolean | undefined;
  /** Colours a line's text. */
  paint?: ((text: string, style: LineStyle) => string) | undefined;
}

interface Line {
  text: string;
  style: LineStyle;
  children: Line[];
  /** Lines that go below it, with no branch of their own. */
  more?: Pick<Line, 'text' | 'style'>[];
}

const FOCUS_WIDTH = 60;
/** How many items stay in view before a failure: in the frame that failed, and in those around it. */
const LEAD_UP = { culprit: 8, caller: 2 };
const MAX_FOCUSED_FAILURES = 5;
const MAX_FOCUSED_LINES = 40;

const subFrames = (frame: TraceFrame): TraceFrame[] =>
  frame.items.filter((item) => item.type === 'frame');

function lastOperation(frame: TraceFrame): number {
  return subFrames(frame).reduce(
    (last, sub) => Math.max(last, lastOperation(sub)),
    frame.operation ?? 0,
  );
}

/** The callee that can stand for a phase, unless the EntryPoint's own frame has more to tell. */
function calleeOf(frame: TraceFrame): TraceFrame | undefined {
  const [callee, ...others] = frame.phase ? subFrames(frame) : [];
  return callee && others.length === 0 && (hasFailed(callee) || !hasFailed(frame))
    ? callee
    : undefined;
}

/** The EntryPoint groups some phases in a frame of its own, which is of interest only if it fails. */
function itemsOf({ contract, items }: TraceFrame): TraceItem[] {
  return items.flatMap((item) => {
    if (item.type !== 'frame' || item.contract !== contract || hasFailed(item)) return [item];
    const phases = subFrames(item).filter(({ phase }) => phase);
    return phases.length > 0 ? item.items.filter(({ type }) => type !== 'storage') : [item];
  });
}

function stackOf(frame: TraceFrame): Line[] {
  const [first, ...more] = stackRows(frame).flatMap(({ text, source }) => [
    { text, style: 'detail' as const },
    ...(source ? [{ text: `  ${source}`, style: 'plain' as const }] : []),
  ]);
  return first ? [{ ...first, more, children: [] }] : [];
}

const isLog = (item: TraceItem | undefined): boolean => item?.type === 'note' && 'log' in item;

type Cut = 'none' | 'failures' | 'storage' | 'all';

class Outline {
  constructor(
    private readonly numbered: boolean,
    private readonly width: number | undefined,
  ) {}

  line(item: TraceItem, cut: Cut): Line {
    if (item.type !== 'frame') {
      const style = hasFailed(item) ? 'failure' : item.type === 'event' ? 'plain' : 'detail';
      return { text: describeItem(item, this.width), style, children: [] };
    }
    const callee = calleeOf(item);
    const frame = callee ?? item;
    const number = this.numbered && item.phase ? `op ${item.operation} ` : '';
    return {
      text: `${number}${callee ? `${item.phase}: ` : ''}${describeItem(frame, this.width)}`,
      style: hasFailed(frame) ? 'failure' : 'plain',
      children: [...this.#children(frame, cut), ...(cut === 'all' ? [] : stackOf(frame))],
    };
  }

  #children(frame: TraceFrame, cut: Cut): Line[] {
    if (cut === 'all') return [];
    if (cut === 'failures') return this.#focused(itemsOf(frame));
    return itemsOf(frame)
      .filter((item) => cut === 'none' || item.type !== 'storage')
      .map((item) => this.line(item, cut));
  }

  #focused(items: TraceItem[]): Line[] {
    const failures = items.flatMap((item, index) => (holdsFailure(item) ? [index] : []));
    const deeper = failures.some((index) => items[index]?.type === 'frame');
    const candidates = [...items.keys()].filter(
      (at) => !deeper || items[at]?.type === 'frame' || failures.includes(at),
    );
    const upTo = (end: number, count: number): number[] =>
      candidates.filter((index) => index <= end).slice(-count);
    const kept = new Set([
      ...failures.slice(-MAX_FOCUSED_FAILURES).flatMap((index) => upTo(index, LEAD_UP.caller + 1)),
      ...(deeper ? [] : upTo(Infinity, LEAD_UP.culprit)),
      ...[...items.keys()].filter((at) => isLog(items[at])).slice(-LEAD_UP.culprit),
    ]);

    const lines: Line[] = [];
    let skipped = 0;
    const mark = (): void => {
      if (skipped > 0) lines.push({ text: `… ${skipped} more`, style: 'detail', children: [] });
      skipped = 0;
    };
    items.forEach((item, index) => {
      if (!kept.has(index)) return void (skipped += deeper && item.type !== 'frame' ? 0 : 1);
      mark();
      lines.push(this.line(item, holdsFailure(item) ? 'failures' : 'all'));
    });
    mark();
    return lines;
  }
}

function draw(lines: Line[], indent: string, paint: NonNullable<RenderOptions['paint']>): string[] {
  return lines.flatMap(({ text, style, children, more = [] }, index) => {
    const isLast = index === lines.length - 1;
    const branch = paint(`${indent}${isLast ? '└─' : '├─'} `, 'detail');
    const inner = indent + (isLast ? '   ' : '│  ');
    return [
      branch + paint(text, style),
      ...more.map((line) => paint(inner, 'detail') + paint(line.text, line.style)),
      ...draw(children, inner, paint),
    ];
  });
}

function renderXcm(xcm: TraceXcm, options: RenderOptions): string[] {
  const { paint = (text) => text } = options;
  const { from, to, instructions, failure } = xcm;
  const text = `XCM from ${from} to ${to}: ${instructions.join(', ')}${failure ? ` ✗ ${failure}` : ''}`;
  const calls = renderTrace(xcm, options).map((line) => `   ${line}`);
  return [paint(printable(text), failure ? 'failure' : 'plain'), ...calls];
}

/**
 * A trace as a tree of text, a line for each item.
 *
 *     console.log(renderTrace(error.trace, { focus: true }).join('\n'));
 */
export function renderTrace(trace: CallTrace, options: RenderOptions = {}): string[] {
  const messages = (trace.xcm ?? []).flatMap((xcm) => renderXcm(xcm, options));
  return [...renderRoots(trace, options), ...messages];
}

function renderRoots({ roots, problem }: CallTrace, options: RenderOptions): string[] {
  const { focus = false, paint = (text) => text } = options;
  if (problem !== undefined) return [paint(`No trace. ${printable(problem)}`, 'detail')];
  return roots.flatMap((root) => {
    const outline = new Outline(lastOperation(root) > 0, focus ? FOCUS_WIDTH : undefined);
    const cut = !focus ? 'none' : holdsFailure(root) ? 'failures' : 'storage';
    const { text, style, children } = outline.line(root, cut);
    const lines = [paint(text, style), ...draw(children, '', paint)];
    if (cut !== 'storage' || lines.length <= MAX_FOCUSED_LINES) return lines;
    // An operation's execution comes last, and is more often the point than its validation.
    const hidden = paint(`… ${lines.length - MAX_FOCUSED_LINES} more`, 'detail');
    return [...lines.slice(0, 1), hidden, ...lines.slice(1 - MAX_FOCUSED_LINES)];
  });
}
