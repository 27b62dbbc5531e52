import { join } from 'node:path';
import { summariseCoverage } from '../probe/coverage/summary';
import { lcovInfo } from './coverage/lcov';
import { htmlReport } from './html/page';
import { junitXml } from './junit';
import { writeWhole } from './output-file';
import { reportJson, type Report } from './report';

/** Writes every format into a folder, and gives the files' names. */
export function writeReports(report: Report, folder: string): string[] {
  const { coverage } = report;
  const formats: Record<string, () => string> = {
    'report.json': () => reportJson(report),
    'junit.xml': () => junitXml(report),
    ...(coverage && { 'lcov.info': () => lcovInfo(summariseCoverage(coverage.counts)) }),
    'index.html': () => htmlReport(report),
  };
  for (const [name, render] of Object.entries(formats)) writeWhole(join(folder, name), render());
  return Object.keys(formats);
}
