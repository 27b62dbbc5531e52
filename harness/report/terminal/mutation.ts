import { printable } from '../../base/text';
import {
  describeScore,
  diffLines,
  missedIn,
  MUTANT_STATUSES,
  whyMissed,
  type MutantResult,
  type MutantStatus,
  type MutationReport,
} from '../mutation/mutation';
import { placeOf } from '../words';
import { numberColumns, table, textColumns } from './table';
import { indent, type Palette } from './terminal';

const STATUS_WIDTH = Math.max(...Object.keys(MUTANT_STATUSES).map(({ length }) => length));

function colourOf(status: MutantStatus, palette: Palette): (text: string) => string {
  if (status === 'killed' || status === 'endless') return palette.green;
  return status === 'survived' || status === 'uncovered' ? palette.red : palette.dim;
}

export function describeMutant(mutant: MutantResult): string {
  return printable(`${placeOf(mutant)} in ${mutant.function}: ${mutant.description}`);
}

export function listMutant(mutant: MutantResult, palette: Palette): string {
  const status = colourOf(mutant.status, palette)(mutant.status.padEnd(STATUS_WIDTH));
  return `${status}  ${describeMutant(mutant)}`;
}

/** Each mutant that was missed, as a diff, and then the number with each status. */
export function mutationLines(report: MutationReport, palette: Palette): string[] {
  const diffs = missedIn(report).flatMap((mutant) => [
    '',
    `${palette.red(mutant.status)} ${palette.bold(describeMutant(mutant))}`,
    ...indent([
      ...diffLines(mutant).map((line) =>
        (line.startsWith('-') ? palette.red : palette.green)(printable(line)),
      ),
      palette.dim(whyMissed(mutant)),
    ]),
  ]);
  const rows = (Object.keys(MUTANT_STATUSES) as MutantStatus[])
    .filter((status) => report.counts[status] > 0)
    .map((status) => [
      [status, colourOf(status, palette)] as const,
      String(report.counts[status]),
      MUTANT_STATUSES[status],
    ]);
  const columns = [...textColumns('Status'), ...numberColumns('Mutants'), ...textColumns('Means')];
  return [...diffs, ...(rows.length > 0 ? ['', ...table(columns, rows, palette)] : [])];
}

export function scoreLine(report: MutationReport, palette: Palette): string {
  const { gate } = report;
  const paint = gate ? (gate.passed ? palette.green : palette.red) : palette.bold;
  return paint(describeScore(report));
}
