import { displayPath } from '../../base/display-path';
import { plural, printable } from '../../base/text';
import type { Annotation } from '../github';
import { groupBy } from '../group-by';
import type { Report } from '../report';
import { weightsByContract } from '../weights/by-contract';
import { weightsByMessage } from '../weights/by-message';
import type { Move } from '../weights/compare';
import { FIGURES } from '../weights/snapshot';
import { grouped } from '../words';
import { numberColumns, table, textColumns, type Cell } from './table';
import { indent, type Palette } from './terminal';

function showChange(before: bigint, now: bigint): string {
  const sign = now > before ? '+' : '-';
  if (before === 0n) return 'from 0';
  const percent = Math.abs((Number(now - before) / Number(before)) * 100);
  return percent < 0.01 ? `${sign}<0.01%` : `${sign}${percent.toFixed(2)}%`;
}

function rowOf(move: Move, { dim, green, red, yellow }: Palette): Cell[] {
  const { step, place } = move.entry;
  const head = [step, String(place?.line ?? '')];
  if (move.kind !== 'moved') return [...head, '', '', '', [move.kind, yellow]];
  const { figure, before, now, isTolerated } = move;
  const change: Cell = [showChange(before, now), isTolerated ? dim : now > before ? red : green];
  return [
    ...head,
    figure,
    grouped(before),
    grouped(now),
    change,
    [isTolerated ? 'tolerated' : '', dim],
  ];
}

function shippedNote(move: Move): string[] {
  const changed = move.kind === 'moved' ? (move.shippedChanges ?? []) : [];
  if (changed.length === 0) return [];
  return [
    `The scenario runs code that aa-devnet ships and has changed since the snapshot: ${changed.join(', ')}`,
  ];
}

/** What differs from the snapshot, by scenario. */
export function movesTable(moves: readonly Move[], palette: Palette): string[] {
  const columns = [
    ...textColumns('Step'),
    ...numberColumns('Line'),
    ...textColumns('Figure'),
    ...numberColumns('Snapshot', 'Now', 'Change'),
    ...textColumns(''),
  ];
  const groups = groupBy(moves, ({ entry }) => `${displayPath(entry.path)}: ${entry.scenario}`);
  const lines = [...groups].flatMap(([title, own]) => [
    '',
    palette.bold(printable(title)),
    ...indent(
      table(
        columns,
        own.map((move) => rowOf(move, palette)),
        palette,
      ),
    ),
    ...indent([...new Set(own.flatMap(shippedNote))].map(palette.yellow)),
  ]);
  return [...lines, ''];
}

export function describeMove(move: Move): Annotation {
  const { path, scenario, step, place } = move.entry;
  const what =
    move.kind === 'moved'
      ? `${move.figure} was ${grouped(move.before)} and is ${grouped(move.now)} (${showChange(move.before, move.now)})`
      : `${move.kind} since the weight snapshot`;
  return {
    file: path,
    ...place,
    title: scenario,
    lines: [printable(`${step}: ${what}`), ...shippedNote(move)],
  };
}

/** Minimum, median and maximum by message, with a row for each figure that is not always zero. */
export function weightTable(report: Report, palette: Palette): string[] {
  const rows = weightsByMessage(report).flatMap((weights) =>
    FIGURES.filter((figure) => weights[figure].min !== 0n || weights[figure].max !== 0n).map(
      (figure, at): Cell[] => {
        const { min, median, max } = weights[figure];
        const head = at === 0 ? [weights.message, String(weights.count)] : ['', ''];
        return [...head, [figure, palette.dim], ...[min, median, max].map(grouped)];
      },
    ),
  );
  if (rows.length === 0) return ['No step ran anything on chain.'];
  const columns = [
    ...textColumns('Message'),
    ...numberColumns('Runs'),
    ...textColumns('Figure'),
    ...numberColumns('Min', 'Median', 'Max'),
  ];
  return table(columns, rows, palette);
}

/** For each contract, the ref time of its messages, whoever called them. */
export function contractWeightTables(report: Report, palette: Palette): string[] {
  const columns = [
    ...textColumns('Message'),
    ...numberColumns('Calls', 'Min', 'Mean', 'Median', 'Max'),
  ];
  const tables = weightsByContract(report).flatMap(({ contract, codeSize, messages }) => {
    const rows = messages.map(({ message, count, mean, refTime: { min, median, max } }) => [
      message,
      String(count),
      ...[min, mean, median, max].map(grouped),
    ]);
    const size = codeSize === undefined ? '' : ` (${grouped(BigInt(codeSize))} bytes)`;
    const title = palette.bold(printable(contract)) + palette.dim(size);
    return ['', title, ...indent(table(columns, rows, palette))];
  });
  const untraced = report.scenarios.reduce(
    (sum, one) => sum + (one.messageWeights?.untraced ?? 0),
    0,
  );
  const note = `Left out: ${plural(untraced, 'call')} that could not be traced. \`run --trace\` says why.`;
  return [...tables, ...(untraced > 0 ? ['', palette.yellow(note)] : [])];
}
