import { printable } from '../../base/text';
import type { CoverageSummary, FileSummary } from '../../coverage/summary';
import { groupBy } from '../group-by';
import { judgedFiles } from './judged';

function record(file: FileSummary): string[] {
  const { path, lines, branches, totals } = file;
  // A comma would end a function's name.
  const functions = file.functions.map(({ name, start, hits }) => ({
    name: printable(name).replaceAll(',', ';'),
    line: start.line,
    hits,
  }));
  const branchLines = [...groupBy(branches, ({ start }) => start.line)].flatMap(([line, own]) =>
    own.flatMap(({ hits }, block) =>
      // A dash says that the condition was never evaluated.
      hits.map(
        (count, arm) => `BRDA:${line},${block},${arm},${hits[0] + hits[1] > 0 ? count : '-'}`,
      ),
    ),
  );
  return [
    'TN:',
    `SF:${printable(path)}`,
    ...functions.map(({ line, name }) => `FN:${line},${name}`),
    ...functions.map(({ hits, name }) => `FNDA:${hits},${name}`),
    `FNF:${totals.functions.total}`,
    `FNH:${totals.functions.covered}`,
    ...branchLines,
    `BRF:${totals.branches.total}`,
    `BRH:${totals.branches.covered}`,
    ...lines.map(({ line, hits }) => `DA:${line},${hits}`),
    `LF:${totals.lines.total}`,
    `LH:${totals.lines.covered}`,
    'end_of_record',
  ];
}

/** The files that the totals are of, so that a coverage service shows the same figures as we do. */
export function lcovInfo(summary: CoverageSummary): string {
  const files = judgedFiles(summary).filter(({ lines }) => lines.length > 0);
  return files
    .flatMap(record)
    .map((line) => `${line}\n`)
    .join('');
}
