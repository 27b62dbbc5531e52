import type { AbiCounts, ProtocolCounts } from '../../coverage/data';
import type { CoverageSummary, FileSummary } from '../../coverage/summary';

export const ABI_PARTS = ['constructors', 'messages', 'errors', 'events'] as const;

export const PROTOCOL_PARTS: [key: keyof ProtocolCounts, title: string][] = [
  ['codes', 'AAxx codes'],
  ['rules', 'ERC-7562 rules'],
  ['reputation', 'Reputation states'],
];

export function judgedFiles({ files, judged }: CoverageSummary): FileSummary[] {
  return files.filter(({ owner }) => owner === judged);
}

/** The user's own if there are any, and otherwise the shipped ones but test doubles. */
export function judgedAbis({ abis }: CoverageSummary): AbiCounts[] {
  const whose = abis.some(({ owner }) => owner === 'user') ? 'user' : 'shipped';
  return abis.filter(({ owner }) => owner === whose);
}

export function sourceTitle(summary: CoverageSummary): string {
  const isShipped = judgedFiles(summary).some(({ owner }) => owner === 'shipped');
  return `Source coverage${isShipped ? ' of the shipped contracts' : ''}`;
}

/** Runs of lines that never ran, such as `12-15`. Lines without code do not break a run. */
export function missedLines({ lines }: FileSummary): string[] {
  const runs: [first: number, last: number][] = [];
  lines.forEach(({ line, hits }, at) => {
    if (hits > 0) return;
    const open = lines[at - 1]?.hits === 0 ? runs.at(-1) : undefined;
    if (open) open[1] = line;
    else runs.push([line, line]);
  });
  return runs.map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`));
}
