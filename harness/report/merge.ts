import { InputError } from '../base/errors';
import type { Warning } from '../base/warning';
import { mergeCoverage } from '../coverage/merge';
import { withAddedCoverage } from './coverage/added';
import { coverageReport, type CoverageReport } from './coverage/coverage';
import type { Minimums } from './coverage/gate';
import { groupBy } from './group-by';
import { buildReport, type Report, type Shard } from './report';

export interface ShardReport {
  file: string;
  report: Report & { shard: Shard };
}

const MAX_LISTED = 10;

function checkTogether(first: ShardReport, shards: readonly ShardReport[]): void {
  const { count, suite } = first.report.shard;
  for (const { file, report } of shards) {
    if (report.shard.count !== count) {
      throw new InputError(
        `${file} is a shard of ${report.shard.count}, but ${first.file} is one of ${count}`,
        {
          hint: 'Give every shard the same N, and leave out the reports of earlier runs.',
        },
      );
    }
    if (report.shard.suite !== suite) {
      throw new InputError(`${file} and ${first.file} are shards of different runs`, {
        hint: 'Run every shard on the same files, from the same folder, with the same flags and version.',
      });
    }
  }
}

function checkComplete(count: number, shards: readonly ShardReport[]): void {
  const byIndex = groupBy(shards, ({ report }) => report.shard.index);
  for (const [index, [one, other]] of byIndex) {
    if (!one || !other) continue;
    throw new InputError(`Shard ${index}/${count} is there twice: ${one.file} and ${other.file}`, {
      hint: 'Give each shard once.',
    });
  }
  const missing = Array.from({ length: count }, (_, at) => at + 1).filter(
    (index) => !byIndex.has(index),
  );
  if (missing.length === 0) return;
  const listed = missing.slice(0, MAX_LISTED).map((index) => `${index}/${count}`);
  const more = missing.length > MAX_LISTED ? ` and ${missing.length - MAX_LISTED} more` : '';
  throw new InputError(
    `Missing shard${missing.length > 1 ? 's' : ''} ${listed.join(', ')}${more}`,
    {
      hint: 'Have every shard write its report, and keep it also when the shard fails.',
    },
  );
}

/** What `merge` itself is asked for. A flag replaces what the config file and the shards say. */
export type MergeOptions = Partial<
  Record<'flags' | 'config', { minimums: Minimums; strict?: boolean | undefined }>
> & { addCoverage?: string | undefined };

function coverageOf(
  reports: readonly Report[],
  { flags, config, addCoverage }: MergeOptions,
): { coverage?: CoverageReport; warnings: Warning[] } {
  const parts = reports.flatMap(({ coverage }) => coverage ?? []);
  if (parts.length === 0) return { warnings: [] };
  const minimumOf = (measure: keyof Minimums): number | undefined => {
    const asked = [config, ...parts].flatMap((each) => each?.minimums[measure] ?? []);
    return flags?.minimums[measure] ?? (asked.length > 0 ? Math.max(...asked) : undefined);
  };
  const minimums = { lines: minimumOf('lines'), branches: minimumOf('branches') };
  const own = mergeCoverage(parts.map(({ counts }) => counts));
  const { counts, warnings } =
    addCoverage === undefined ? { counts: own, warnings: [] } : withAddedCoverage(own, addCoverage);
  const coverage = coverageReport(counts, minimums, false, {
    unmeasured: parts.flatMap(({ unmeasured }) => unmeasured ?? []),
    ownsShipped: parts.every(({ ownsShipped }) => ownsShipped),
  });
  return { coverage, warnings };
}

/** The report that one run of the whole suite gives. Its duration is that of all shards together. */
export function mergeShards(shards: readonly ShardReport[], options: MergeOptions = {}): Report {
  const [first] = shards;
  if (!first) throw new InputError('There is no report to merge');
  checkTogether(first, shards);
  const { backend, shard } = first.report;
  checkComplete(shard.count, shards);

  const reports = shards.map(({ report }) => report).sort((a, b) => a.shard.index - b.shard.index);
  const results = reports.flatMap(({ scenarios }) => scenarios);
  const distinct = new Set(results.map(({ index }) => index)).size;
  if (results.length !== shard.scenarios || distinct !== shard.scenarios) {
    throw new InputError(
      `The shards hold ${results.length} results for ${shard.scenarios} scenarios`,
      {
        hint: 'A report has been changed since it was written. Run its shard again.',
      },
    );
  }
  const { coverage, warnings } = coverageOf(reports, options);
  return buildReport(results, {
    backend,
    interrupted: reports.some(({ interrupted }) => interrupted),
    durationMs: reports.reduce((sum, { durationMs }) => sum + durationMs, 0),
    error: reports.find(({ error }) => error)?.error,
    strict: options.flags?.strict ?? [options.config, ...reports].some((each) => each?.strict),
    warnings: [...reports.flatMap((report) => report.warnings), ...warnings],
    coverage,
  });
}
