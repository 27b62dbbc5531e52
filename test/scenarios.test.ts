import { packageFile } from '../harness/base/package-files';
import type { Report } from '../harness/report/report';
import { describeFailure } from '../harness/report/terminal/failure';
import { PLAIN } from '../harness/report/terminal/terminal';
import { loadSuite } from '../harness/scenario';
import { plainReport, SUITE_TIMEOUT } from './shipped-suite';

let report: Report;
beforeAll(async () => void (report = await plainReport()), SUITE_TIMEOUT);

test.each(loadSuite([packageFile('scenarios')]))('$file: $name', ({ index, name }) => {
  const result = report.scenarios[index]!;
  expect(describeFailure(result, PLAIN)).toEqual([]);
  expect(result).toMatchObject({ name, status: 'passed' });
});

test('the shipped scenarios run to their end without a warning', () => {
  expect(report.error).toBeUndefined();
  expect(report.warnings).toEqual([]);
});
