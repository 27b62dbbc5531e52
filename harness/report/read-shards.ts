import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import * as z from 'zod';
import { InputError } from '../base/errors';
import { REPORT_VERSION } from '../scenario/result';
import type { ShardReport } from './merge';
import type { Report } from './report';
import { readStored, type StoredFormat } from './stored-json';

const REPORT_FILE = 'report.json';
const MAX_DEPTH = 4;

const status = z.enum(['passed', 'failed', 'skipped']);
const digits = z.string().regex(/^\d+$/);
const positive = z.int().min(1).max(9999);
const anyKeys = z.object({});
const step = z.object({
  line: z.int(),
  status,
  weight: z.object({ refTime: digits, proofSize: digits }),
  events: z.array(z.unknown()),
});
const failure = z.object({
  kind: z.enum(['expectation', 'deadline', 'input', 'environment']),
  message: z.string(),
  file: z.string(),
});
const warnings = z
  .array(
    z.object({
      code: z.string(),
      message: z.string(),
      file: z.string().optional(),
      line: z.int().optional(),
    }),
  )
  .optional();
const minimum = z.number().min(0).max(100).optional();
const scenario = z
  .object({
    name: z.string(),
    file: z.string(),
    index: z.int(),
    tags: z.array(z.string()),
    status,
    failure: failure.optional(),
    warnings,
    steps: z.array(step),
    durationMs: z.number(),
  })
  .refine(
    (one) => (one.status === 'failed') === (one.failure !== undefined),
    'its status and failure disagree',
  );

const FORMAT: StoredFormat<unknown> = {
  name: 'a report of aa-devnet',
  version: REPORT_VERSION,
  hint: 'Give the report.json of each "aa-devnet run --shard I/N --report-dir DIR".',
  schema: z.object({
    backend: z.string(),
    interrupted: z.boolean(),
    durationMs: z.number(),
    shard: z
      .object({ index: positive, count: positive, suite: z.string(), scenarios: z.int() })
      .optional(),
    strict: z.boolean().optional(),
    warnings,
    scenarios: z.array(scenario),
    coverage: z
      .object({
        minimums: z.object({ lines: minimum, branches: minimum }),
        unmeasured: z.array(z.string()).optional(),
        counts: z.object({ files: anyKeys, abis: anyKeys, protocol: anyKeys, problems: anyKeys }),
      })
      .optional(),
  }),
};

function reportsIn(folder: string, depth: number): string[] {
  const own = join(folder, REPORT_FILE);
  const inner = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules' && depth < MAX_DEPTH)
    .map(({ name }) => join(folder, name))
    .sort();
  return [
    ...(existsSync(own) ? [own] : []),
    ...inner.flatMap((path) => reportsIn(path, depth + 1)),
  ];
}

/** Reports of 0.1.0 have no `warnings`. */
function readReport(file: string): Report {
  const report = readStored(file, FORMAT) as Omit<Report, 'warnings'> & Partial<Report>;
  return { ...report, warnings: report.warnings ?? [] };
}

function notAShard(file: string, { error }: Report): InputError {
  const why = error ? `: its run ended before it had any scenarios (${error.message})` : '';
  return new InputError(`${file} is not the report of a shard${why}`, { hint: FORMAT.hint });
}

function shardsAt(path: string): ShardReport[] {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  const found = (isFolder ? reportsIn(path, 0) : [path]).map((file) => ({
    file,
    report: readReport(file),
  }));
  const shards = found.filter((one): one is ShardReport => one.report.shard !== undefined);
  // Beside shards, a whole report is what an earlier merge wrote there.
  const stray = found.find(({ report }) => !report.shard && (report.error || shards.length === 0));
  if (stray) throw notAShard(stray.file, stray.report);
  if (shards.length > 0) return shards;
  throw new InputError(`There is no ${REPORT_FILE} in ${path}`, { hint: FORMAT.hint });
}

/** Reads the named reports, and those in the named folders and below. */
export function readShards(paths: readonly string[]): ShardReport[] {
  return paths.flatMap(shardsAt);
}

/** Whether the report in a folder is one of those to merge, and not the result of an earlier merge. */
export function holdsInput(folder: string, paths: readonly string[]): boolean {
  const file = resolve(folder, REPORT_FILE);
  if (!existsSync(file)) return false;
  if (paths.some((path) => resolve(path) === file)) return true;
  if (!paths.some((path) => file.startsWith(join(resolve(path), sep)))) return false;
  try {
    const { shard, error } = readReport(file);
    return shard !== undefined || error !== undefined;
  } catch {
    return true;
  }
}
