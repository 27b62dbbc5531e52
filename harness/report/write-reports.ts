import { join } from 'node:path';
import { writeWhole } from '../base/output-file';
import { summariseCoverage } from '../coverage/summary';
import { lcovInfo } from './coverage/lcov';
import { htmlReport } from './html/page';
import { junitXml } from './junit';
import { reportJson, type Report } from './report';
import { clearReports, type ReportFile } from './report-folder';

/** Writes every format into a folder, and gives the files' names. If one fails, none is left. */
export function writeReports(report: Report, folder: string): string[] {
  const { coverage } = report;
  const formats: Partial<Record<ReportFile, () => string>> = {
    'report.json': () => reportJson(report),
    'junit.xml': () => junitXml(report),
    ...(coverage && { 'lcov.info': () => lcovInfo(summariseCoverage(coverage.counts)) }),
    'index.html': () => htmlReport(report),
  };
  clearReports(folder);
  try {
    for (const [name, render] of Object.entries(formats)) writeWhole(join(folder, name), render());
  } catch (error) {
    clearReports(folder);
    throw error;
  }
  return Object.keys(formats);
}
