import { join } from 'node:path';
import { junitXml } from './junit';
import { writeWhole } from './output-file';
import { reportJson, type Report } from './report';

/** Writes every format into a folder, and gives the files' names. */
export function writeReports(report: Report, folder: string): string[] {
  const formats: Record<string, () => string> = {
    'report.json': () => reportJson(report),
    'junit.xml': () => junitXml(report),
  };
  for (const [name, render] of Object.entries(formats)) writeWhole(join(folder, name), render());
  return Object.keys(formats);
}
