import type {
  AbiCounts,
  CoverageData,
  FileCounts,
  FunctionCounts,
  Owner,
  ProtocolCounts,
} from './data';
import { byStart, comparePositions, parseSpan, type Range } from './span';

export interface Share {
  covered: number;
  total: number;
}

export interface Totals {
  lines: Share;
  branches: Share;
  functions: Share;
}

export interface FileSummary {
  path: string;
  owner: Owner;
  text: string;
  /** Only lines with code, in order. */
  lines: { line: number; hits: number }[];
  /** `hits` is how often the condition was true, and false. */
  branches: (Range & { hits: [number, number] })[];
  functions: (Range & { name: string; hits: number })[];
  totals: Totals;
}

export interface CoverageSummary {
  files: FileSummary[];
  abis: AbiCounts[];
  protocol: ProtocolCounts;
  /** Whose files the totals are of: the user's if there are any. */
  judged: Owner;
  totals: Totals;
  /** Sentences that say what was not counted. */
  problems: string[];
}

/** A line that holds only a comment, or nothing. */
const NO_CODE = /^\s*(\/\/.*)?$/;

/**
 * As llvm-cov counts: a line has the highest count of the regions that start on it and of the
 * innermost region that runs into it. Unlike there, blank lines and comments have none, and a
 * region does not reach the lines after a panic in it.
 */
function countLines({ regions, exits = {} }: FunctionCounts): Map<number, number> {
  const stops = Object.entries(exits).map(([at, times]) => ({ at: parseSpan(at).start, times }));
  const ranges = Object.entries(regions)
    .map(([span, hits]) => ({ ...parseSpan(span), hits }))
    .sort(byStart);
  const wrapping = new Map<number, number>();
  for (const { start, end, hits } of ranges) {
    const inside = stops.filter(({ at }) => comparePositions(start, at) <= 0);
    for (let line = start.line + 1; line <= end.line; line++) {
      const stopped = inside.reduce((sum, { at, times }) => sum + (at.line < line ? times : 0), 0);
      wrapping.set(line, Math.max(0, hits - stopped));
    }
  }
  for (const { start, hits } of ranges) {
    wrapping.set(start.line, Math.max(hits, wrapping.get(start.line) ?? 0));
  }
  return wrapping;
}

function share(counts: readonly number[]): Share {
  return { covered: counts.filter((count) => count > 0).length, total: counts.length };
}

function totalsOf(files: readonly Omit<FileSummary, 'totals'>[]): Totals {
  return {
    lines: share(files.flatMap(({ lines }) => lines.map(({ hits }) => hits))),
    branches: share(files.flatMap(({ branches }) => branches.flatMap(({ hits }) => hits))),
    functions: share(files.flatMap(({ functions }) => functions.map(({ hits }) => hits))),
  };
}

/** LCOV tells a file's functions apart by name alone. */
function withUniqueNames(functions: FileSummary['functions']): FileSummary['functions'] {
  const seen = new Map<string, number>();
  return functions.map((each) => {
    const count = (seen.get(each.name) ?? 0) + 1;
    seen.set(each.name, count);
    return count === 1 ? each : { ...each, name: `${each.name}#${count}` };
  });
}

function summariseFile(path: string, { owner, text, functions }: FileCounts): FileSummary {
  const source = text.split('\n');
  const lines = new Map<number, number>();
  // A closure is a function of its own, and may share a line with the one around it.
  for (const [line, hits] of Object.values(functions).flatMap((each) => [...countLines(each)])) {
    if (!NO_CODE.test(source[line - 1] ?? ''))
      lines.set(line, Math.max(hits, lines.get(line) ?? 0));
  }
  const file = {
    path,
    owner,
    text,
    lines: [...lines].sort(([a], [b]) => a - b).map(([line, hits]) => ({ line, hits })),
    branches: Object.values(functions)
      .flatMap(({ branches }) => Object.entries(branches))
      .map(([span, hits]) => ({ ...parseSpan(span), hits }))
      .sort(byStart),
    functions: withUniqueNames(
      Object.entries(functions)
        .map(([span, { name, calls }]) => ({ ...parseSpan(span), name, hits: calls }))
        .sort(byStart),
    ),
  };
  return { ...file, totals: totalsOf([file]) };
}

/** Two versions of a contract have the same name, so they get the start of their code hash. */
function distinctAbis({ abis }: CoverageData): AbiCounts[] {
  const all = Object.entries(abis);
  return all.map(([hash, abi]) =>
    all.some(([other, { contract }]) => other !== hash && contract === abi.contract)
      ? { ...abi, contract: `${abi.contract} ${hash.slice(0, 10)}` }
      : abi,
  );
}

/** Turns counts of regions into lines, branches and functions, which no longer add up. */
export function summariseCoverage(data: CoverageData): CoverageSummary {
  const files = Object.entries(data.files).map(([path, counts]) => summariseFile(path, counts));
  const judged: Owner = files.some(({ owner }) => owner === 'user') ? 'user' : 'shipped';
  return {
    files,
    abis: distinctAbis(data).sort((a, b) => a.contract.localeCompare(b.contract, 'en')),
    protocol: data.protocol,
    judged,
    totals: totalsOf(files.filter(({ owner }) => owner === judged)),
    problems: Object.entries(data.problems).map(
      ([reason, count]) =>
        `${count} ${count === 1 ? 'call was' : 'calls were'} not counted. ${reason}`,
    ),
  };
}
