import type { Exchange } from '../shadow/probes/signal';
import type { CoverageBuild, SourceFile, SourceFunction, StackEntry } from './build';
import { comparePositions, parseSpan, type Position } from './span';

/** In memory, the call stack is its depth and then a ring of site numbers, of these sizes. */
export const [STACK_HEADER, STACK_ENTRY] = [4, 2];

/** Where each of the user's active functions stands, the innermost first. */
export function* readCallStack({ stack }: CoverageBuild): Exchange<StackEntry[]> {
  if (!stack) return [];
  const { at, capacity, sites } = stack;
  const depth = Buffer.from(yield { at, length: STACK_HEADER }).readUInt32LE();
  if (depth === 0) return [];
  const kept = Math.min(depth, capacity);
  const ring = Buffer.from(yield { at: at + STACK_HEADER, length: kept * STACK_ENTRY });
  return Array.from({ length: kept }, (_, above) => (depth - 1 - above) % capacity).flatMap(
    (slot) => sites[ring.readUInt16LE(slot * STACK_ENTRY)] ?? [],
  );
}

/** The innermost function or closure around a position: each of its instances, if it is generic. */
export function functionsAt({ functions }: SourceFile, position: Position): SourceFunction[] {
  const around = functions
    .map((each) => ({ each, ranges: each.regions.map(([span]) => parseSpan(span)) }))
    .flatMap(({ each, ranges: [first, ...others] }) => {
      if (!first) return [];
      // What ink! generates for a message has the position of the message's first word.
      const least = each.name.endsWith('{closure}') ? 0 : 1;
      const isInside =
        comparePositions(position, first.start) >= least &&
        [first, ...others].some(({ end }) => comparePositions(position, end) < 0);
      return isInside ? [{ each, start: first.start }] : [];
    })
    .sort((a, b) => comparePositions(b.start, a.start));
  const innermost = around[0]?.start ?? position;
  return around.filter(({ start }) => !comparePositions(start, innermost)).map(({ each }) => each);
}
