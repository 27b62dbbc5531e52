import type { Range } from './span';
import type { CoverageSummary, FileSummary } from './summary';

/** One file as istanbul-lib-coverage has it. Its columns count from 0. */
export interface IstanbulFile {
  path: string;
  statementMap: Record<string, Range>;
  fnMap: Record<string, { name: string; decl: Range; loc: Range; line: number }>;
  branchMap: Record<string, { type: string; loc: Range; locations: Range[]; line: number }>;
  s: Record<string, number>;
  f: Record<string, number>;
  b: Record<string, number[]>;
}

function indexed<Item, Entry>(items: Item[], make: (item: Item) => Entry): Record<string, Entry> {
  return Object.fromEntries(items.map((item, index) => [index, make(item)]));
}

function fromZero({ start, end }: Range): Range {
  return { start: { ...start, column: start.column - 1 }, end: { ...end, column: end.column - 1 } };
}

function convert({ path, text, lines, functions, branches }: FileSummary): IstanbulFile {
  const source = text.split('\n');
  const wholeLine = ({ line }: { line: number }): Range => {
    const code = source[line - 1] ?? '';
    return { start: { line, column: code.search(/\S|$/) }, end: { line, column: code.length } };
  };
  return {
    path,
    statementMap: indexed(lines, wholeLine),
    fnMap: indexed(functions, (each) => {
      const range = fromZero(each);
      return { name: each.name, decl: range, loc: range, line: range.start.line };
    }),
    branchMap: indexed(branches, (each) => {
      const range = fromZero(each);
      return { type: 'if', loc: range, locations: [range, range], line: range.start.line };
    }),
    s: indexed(lines, ({ hits }) => hits),
    f: indexed(functions, ({ hits }) => hits),
    b: indexed(branches, ({ hits }) => hits),
  };
}

/** The data for `createCoverageMap`, with a statement for each line of code. */
export function toIstanbul({
  files,
}: Pick<CoverageSummary, 'files'>): Record<string, IstanbulFile> {
  return Object.fromEntries(files.map((file) => [file.path, convert(file)]));
}
