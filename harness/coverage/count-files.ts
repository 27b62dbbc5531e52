// The files in which tests that use the API or jest leave their counts, for `run` or `merge` to add.

import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { prepareFolder, writeWhole } from '../base/output-file';
import type { CoverageData } from './data';

export const COUNT_FILE_VERSION = 1;
export const COUNT_FILE_ENDING = '.counts.json';

export interface CountFile {
  version: typeof COUNT_FILE_VERSION;
  /** The folder that the paths in `counts` start from. */
  cwd: string;
  counts: CoverageData;
}

/** Each call writes a new file, so that workers need no lock. */
export function writeCountFile(folder: string, counts: CoverageData): void {
  const content: CountFile = { version: COUNT_FILE_VERSION, cwd: process.cwd(), counts };
  prepareFolder(folder);
  writeWhole(join(folder, randomUUID() + COUNT_FILE_ENDING), JSON.stringify(content));
}
