// `--add-coverage`: the counts that tests with the API or jest left in a folder.

import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import * as z from 'zod';
import { displayPath } from '../../base/display-path';
import { plural } from '../../base/text';
import type { Warning } from '../../base/warning';
import { COUNT_FILE_ENDING, COUNT_FILE_VERSION, type CountFile } from '../../coverage/count-files';
import type { CoverageData } from '../../coverage/data';
import { mergeCoverage } from '../../coverage/merge';
import { projectRoot } from '../../scenario/project-config';
import { readStored, type StoredFormat } from '../stored-json';

const tally = z.record(z.string(), z.number());
const byKey = (value: z.ZodType): z.ZodType => z.record(z.string(), value);
const functionCounts = z.object({
  calls: z.number(),
  regions: tally,
  branches: byKey(z.array(z.number())),
});

const FORMAT: StoredFormat<unknown> = {
  name: 'a file of coverage counts',
  version: COUNT_FILE_VERSION,
  hint: 'Empty the folder, and run the tests again.',
  schema: z.object({
    cwd: z.string(),
    counts: z.object({
      files: byKey(z.object({ text: z.string(), functions: byKey(functionCounts) })),
      abis: byKey(z.object({ constructors: tally, messages: tally, errors: tally, events: tally })),
      protocol: z.object({ codes: tally, rules: tally, reputation: tally }),
      problems: tally,
    }),
  }),
};

export function countFilesIn(folder: string): string[] {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return [];
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(COUNT_FILE_ENDING))
    .sort()
    .map((name) => join(folder, name));
}

/** Its paths start from the working folder. Tests in another checkout are taken to have run there too. */
function readCounts(file: string): CoverageData {
  const { cwd, counts } = readStored(file, FORMAT) as CountFile;
  if (!(cwd + sep).startsWith(join(projectRoot({}), sep))) return counts;
  const files = Object.entries(counts.files).map(
    ([path, own]) => [relative('', resolve(cwd, path)).split(sep).join('/'), own] as const,
  );
  return { ...counts, files: Object.fromEntries(files) };
}

/** Adds a folder's counts to `base`, but for those of other source than `base` has. */
export function withAddedCoverage(
  base: CoverageData,
  folder: string,
): { counts: CoverageData; warnings: Warning[] } {
  const file = displayPath(resolve(folder)) || '.';
  const found = countFilesIn(folder);
  const changed: string[] = [];
  const unmeasured = new Set<string>();
  let counts = base;
  for (const part of found) {
    const added = readCounts(part);
    const stale = Object.entries(added.files).find(
      ([path, { text }]) => text !== (counts.files[path]?.text ?? text),
    );
    if (stale) changed.push(stale[0]);
    else counts = mergeCoverage([counts, added]);
    for (const [hash, { contract, hasSource }] of Object.entries(added.abis)) {
      if (!hasSource && base.abis[hash]?.hasSource) unmeasured.add(contract);
    }
  }
  const problems = [
    found.length === 0 &&
      'The folder holds no coverage to add. Run the tests first, with AA_DEVNET_COVERAGE_DIR set to it, and close each devnet.',
    changed.length > 0 &&
      `Left out: ${plural(changed.length, 'file')} of counts of another version of ${changed[0]}. Empty the folder, and run the tests again.`,
    unmeasured.size > 0 &&
      `The tests ran ${[...unmeasured].join(', ')} without a coverage build, and counted no lines there. Run \`aa-devnet build\` before them.`,
  ];
  const warnings = problems.flatMap((message) =>
    message ? { code: 'coverage-not-added', message, file } : [],
  );
  return { counts, warnings };
}
