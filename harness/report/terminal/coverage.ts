import { printable } from '../../base/text';
import {
  summariseCoverage,
  type CoverageSummary,
  type Share,
  type Totals,
} from '../../coverage/summary';
import type { CoverageReport } from '../coverage/coverage';
import { describeGate, gradeOf, shareOf, showPercent, unreached } from '../coverage/gate';
import {
  ABI_PARTS,
  judgedAbis,
  judgedFiles,
  missedLines,
  PROTOCOL_PARTS,
  sourceTitle,
} from '../coverage/judged';
import { MARKS } from './results';
import { numberColumns, table, textColumns, type Cell } from './table';
import { indent, type Palette } from './terminal';

const MAX_MISSED = 5;
const WIDTH = 96;

function paintOf(share: Share, { dim, green, red, yellow }: Palette): Palette['red'] {
  return { none: dim, good: green, fair: yellow, poor: red }[gradeOf(share)];
}

function fraction(share: Share, palette: Palette): Cell {
  return [share.total === 0 ? '-' : `${share.covered}/${share.total}`, paintOf(share, palette)];
}

/** `lead` and the names after it, folded to the width of a terminal. */
function folded(lead: string, names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const lines = [printable(lead)];
  names.map(printable).forEach((name, at) => {
    const last = lines.pop() ?? '';
    const word = at < names.length - 1 ? `${name},` : name;
    lines.push(...(last.length + word.length < WIDTH ? [`${last} ${word}`] : [last, `  ${word}`]));
  });
  return lines;
}

/** The folder that all paths start with, with its slash. */
function commonFolder(paths: readonly string[]): string {
  const parts = paths[0]?.split('/').slice(0, -1) ?? [];
  const prefixes = parts.map((_, at) => `${parts.slice(0, at + 1).join('/')}/`);
  return prefixes.findLast((prefix) => paths.every((path) => path.startsWith(prefix))) ?? '';
}

function sourceTable(summary: CoverageSummary, palette: Palette): string[] {
  const files = judgedFiles(summary);
  if (files.length === 0) return ['No contract with a coverage build ran.'];
  const folder = files.length > 1 ? commonFolder(files.map(({ path }) => path)) : '';
  const figures = ({ lines, branches, functions }: Totals): Cell[] =>
    [lines, branches, functions].map((share) => [showPercent(share), paintOf(share, palette)]);
  const rows = files.map((file): Cell[] => {
    const missed = missedLines(file);
    const shown = [...missed.slice(0, MAX_MISSED), ...(missed.length > MAX_MISSED ? ['…'] : [])];
    return [
      file.path.slice(folder.length),
      ...figures(file.totals),
      [shown.join(', '), palette.dim],
    ];
  });
  const columns = [
    ...textColumns(folder ? `File in ${folder}` : 'File'),
    ...numberColumns('Lines', 'Branches', 'Functions'),
    ...textColumns('Lines not run'),
  ];
  return table(columns, [...rows, [['Total', palette.bold], ...figures(summary.totals)]], palette);
}

function abiTable(summary: CoverageSummary, palette: Palette): string[] {
  const abis = judgedAbis(summary);
  if (abis.length === 0) return [];
  const columns = [
    ...textColumns('Contract'),
    ...numberColumns('Constructors', 'Messages', 'Errors', 'Events'),
  ];
  const rows = abis.map((abi): Cell[] => [
    abi.hasSource ? abi.contract : `${abi.contract} (no source)`,
    ...ABI_PARTS.map((part) => fraction(shareOf(abi[part]), palette)),
  ]);
  const gaps = abis
    .filter(({ owner }) => owner === 'user')
    .flatMap((abi) =>
      ABI_PARTS.flatMap((part) =>
        folded(`${abi.contract}, ${part} not reached:`, unreached(abi[part])),
      ),
    );
  return [...table(columns, rows, palette), ...gaps.map(palette.dim)];
}

function protocolLines({ protocol }: CoverageSummary, palette: Palette): string[] {
  return PROTOCOL_PARTS.flatMap(([key, title]) => {
    const tally = protocol[key];
    const share = shareOf(tally);
    if (share.total === 0) return [];
    const reached = Object.keys(tally).filter((name) => tally[name] !== 0);
    const lists = [...folded('reached:', reached), ...folded('not reached:', unreached(tally))];
    const count = paintOf(share, palette)(`${share.covered}/${share.total}`);
    return [`${title}: ${count}`, ...indent(lists.map(palette.dim))];
  });
}

export function coverageTables({ counts }: CoverageReport, palette: Palette): string[] {
  const summary = summariseCoverage(counts);
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', palette.bold(title), ...indent(lines)] : [];
  return [
    ...section(sourceTitle(summary), sourceTable(summary, palette)),
    ...section('ABI coverage', abiTable(summary, palette)),
    ...section('Protocol coverage', protocolLines(summary, palette)),
    ...section(
      'Left out of the coverage',
      summary.problems.map((text) => palette.yellow(printable(text))),
    ),
  ];
}

export function gateLines({ gates, minimums }: CoverageReport, palette: Palette): string[] {
  if (gates.length === 0 && (minimums.lines ?? minimums.branches) !== undefined) {
    return [palette.dim('The coverage minimum is checked when the shards are merged.')];
  }
  return gates.map((gate) =>
    gate.passed
      ? `${palette.green(MARKS.passed)} ${describeGate(gate)}`
      : palette.red(`${MARKS.failed} ${describeGate(gate)}`),
  );
}
