import { printable } from '../../base/text';
import type { Palette } from './terminal';

/** Text, with its colour if it has one. */
export type Cell = string | readonly [text: string, paint: (text: string) => string];

export interface Column {
  title: string;
  isNumeric?: boolean;
}

const textOf = (cell: Cell = ''): string => printable(typeof cell === 'string' ? cell : cell[0]);

export function table(
  columns: readonly Column[],
  rows: readonly (readonly Cell[])[],
  palette: Palette,
): string[] {
  const all = [columns.map(({ title }): Cell => [title, palette.dim]), ...rows];
  const widths = columns.map((_, at) =>
    all.reduce((most, row) => Math.max(most, textOf(row[at]).length), 0),
  );
  return all.map((row) =>
    row
      .map((cell, at) => {
        const text = textOf(cell);
        const painted = typeof cell === 'string' || text === '' ? text : cell[1](text);
        const gap = ' '.repeat((widths[at] ?? 0) - text.length);
        return columns[at]?.isNumeric ? gap + painted : painted + gap;
      })
      .join('  ')
      .trimEnd(),
  );
}

export const textColumns = (...titles: string[]): Column[] => titles.map((title) => ({ title }));
export const numberColumns = (...titles: string[]): Column[] =>
  titles.map((title) => ({ title, isNumeric: true }));
