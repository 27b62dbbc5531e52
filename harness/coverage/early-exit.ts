// LLVM has counters for only some regions, and derives the others on the assumption that whatever
// enters a region leaves it. When a frame ends inside a function, as by a panic, the counts
// therefore show the function going on along one path. This file finds that path.

import { functionsAt } from './call-stack';
import type { CoverageBuild, SourceFunction, StackEntry } from './build';
import type { Count } from './llvm-map';
import { comparePositions, parseSpan, type Position } from './span';

/** A function that was active when its frame ended. */
export interface EarlyExit {
  function: SourceFunction;
  /** The end of the last thing in it that ran. */
  position: Position;
  /** The counts that are one too high. */
  excess: Count[];
}

type CounterValues = (counter: number) => number;

/** The compiler knows that these end the function, and its counts are right. */
const DIVERGES = /^(\w+::)*((debug_)?assert(_eq|_ne)?|panic|unreachable|todo|unimplemented)\s*!/;
const TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|\/\/.*|\w+|\S/g;
/** Far more than the paths through any one function's nested conditions need. */
const MAX_PATHS = 4096;

export function evaluate(count: Count, values: CounterValues): number {
  let sum = 0;
  for (const [counter, factor] of count) sum += factor * values(counter);
  return sum;
}

/**
 * A call has the position at which its whole expression starts, but it is made after its arguments.
 * Gives the offset of the bracket that closes the call of `callee`, or else the first such call.
 */
function endOfCall(source: string, callee: string | undefined): number {
  let [depth, named] = [0, false];
  let first: number | undefined;
  let last = 0;
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (depth === 0 && ';,{})]'.includes(token)) break;
    if (depth === 0 && token === '?') first ??= last;
    if (depth === 0 && token === callee) named = true;
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token) && --depth === 0) {
      if (named) return index;
      first ??= index;
    }
    last = index;
  }
  return first ?? last;
}

function positionAfter(start: Position, text: string): Position {
  const lines = text.split('\n');
  const column = (lines.length === 1 ? start.column : 1) + (lines.at(-1)?.length ?? 0);
  return { line: start.line + lines.length - 1, column };
}

/** The fewest counters that take one call of the function to `target`. Only those that ran qualify. */
function shortestPath(
  counts: Count[],
  target: Count,
  ran: CounterValues,
): CounterValues | undefined {
  const queue: number[][] = [[]];
  for (const path of queue) {
    const values: CounterValues = (counter) => Number(path.includes(counter));
    // The first count is the function's entry.
    const unmet =
      [counts[0] ?? [], target].find((count) => evaluate(count, values) < 1) ??
      counts.find((count) => evaluate(count, values) < 0);
    if (!unmet) return values;
    for (const [counter, factor] of queue.length < MAX_PATHS ? unmet : []) {
      if (factor > 0 && ran(counter) > 0 && !path.includes(counter)) queue.push([...path, counter]);
    }
  }
  return undefined;
}

function excessOf(
  { regions, branches }: SourceFunction,
  position: Position,
  ran: CounterValues,
): Count[] | undefined {
  const isAhead = (other: Position): boolean => comparePositions(other, position) > 0;
  const located = regions.map(([span, count]) => ({ span, count, ...parseSpan(span) }));
  const current = located.findLast(({ start }) => !isAhead(start));
  const counts = [...regions.map(([, count]) => count), ...branches.flatMap(([, ...both]) => both)];
  // What follows a `?` may have no region of its own, and then has the count of going on.
  const passed = branches.find(([span]) => span === current?.span && !isAhead(current.end));
  const target = passed?.[1] ?? current?.count ?? [];
  const path = evaluate(target, ran) > 0 && shortestPath(counts, target, ran);
  if (!path) return undefined;

  const onPath = (count: Count): boolean => evaluate(count, path) > 0;
  // In a loop, the path comes round again to a condition behind it, and takes its derived side.
  const loopExits = branches
    .filter(([, ...sides]) => sides.every(onPath))
    .flatMap(([, ...sides]) => sides)
    .filter((side) => side.some(([counter, factor]) => factor < 0 && path(counter) > 0));
  const leavesLoop = (count: Count): boolean => loopExits.some((side) => `${side}` === `${count}`);
  const isExcess = (count: Count, isLater: boolean): boolean =>
    evaluate(count, path) > (isLater || leavesLoop(count) ? 0 : 1);
  return [
    ...located.flatMap(({ count, start }) => (isExcess(count, isAhead(start)) ? [count] : [])),
    ...branches.flatMap(([span, ...sides]) =>
      sides.filter((side) => isExcess(side, isAhead(parseSpan(span).end))),
    ),
  ];
}

/** `stack` is where the frame ended, and `ran` gives its counters. */
export function findEarlyExits(
  { files }: CoverageBuild,
  stack: readonly StackEntry[],
  ran: CounterValues,
): EarlyExit[] {
  let callee: string | undefined;
  return stack.flatMap(([fileIndex, line, column]) => {
    const file = files[fileIndex];
    if (!file) return [];
    const instances = functionsAt(file, { line, column });
    // Columns count bytes.
    const lines = Buffer.from(file.text).toString('latin1').split('\n');
    const source = lines
      .slice(line - 1)
      .join('\n')
      .slice(column - 1);
    const position = positionAfter({ line, column }, source.slice(0, endOfCall(source, callee)));
    callee = instances[0]?.name;
    if (DIVERGES.test(source)) return [];
    for (const instance of instances) {
      const excess = excessOf(instance, position, ran);
      if (excess) return [{ function: instance, position, excess }];
    }
    return [];
  });
}
