import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeFailure } from '../base/write-failure';
import { prepareFolder } from '../base/output-file';

const REPORT_FILES = ['report.json', 'junit.xml', 'lcov.info', 'index.html'] as const;
export type ReportFile = (typeof REPORT_FILES)[number];

/** Removes a folder's reports, so that they cannot pass for those of a run that writes none. */
export function clearReports(folder: string): void {
  for (const file of REPORT_FILES.map((name) => join(folder, name))) {
    try {
      rmSync(file, { force: true });
    } catch (error) {
      throw writeFailure(file, error);
    }
  }
}

/** Call it before a run starts: one that is killed would otherwise leave an earlier run's reports. */
export function emptyReportFolder(folder: string): void {
  prepareFolder(folder);
  clearReports(folder);
}
