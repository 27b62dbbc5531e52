import type { Span } from './data';

export interface Position {
  line: number;
  /** From 1, in bytes. */
  column: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export function parseSpan(span: Span): Range {
  const [line = 0, column = 0, endLine = 0, endColumn = 0] = span.split(/[:-]/).map(Number);
  return { start: { line, column }, end: { line: endLine, column: endColumn } };
}

export function comparePositions(a: Position, b: Position): number {
  return a.line - b.line || a.column - b.column;
}

/** Of two that start together, the outer one comes first. */
export function byStart(a: Range, b: Range): number {
  return comparePositions(a.start, b.start) || comparePositions(b.end, a.end);
}
