import { displayPath } from '../../base/display-path';
import { DevnetError } from '../../base/errors';
import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';
import { exitCodeOfReport, reportJson, type Report } from '../../report/report';
import { formatError } from '../../report/terminal/error';
import { listFailures, strictLines, summaryLine } from '../../report/terminal/results';
import { isGitHubActions, Terminal } from '../../report/terminal/terminal';
import { listWarnings } from '../../report/terminal/warnings';
import type { OutputSettings } from '../../runner/settings';

const github = lazy(() => require('../../report/github') as typeof import('../../report/github'));
const tables = lazy(
  () =>
    require('../../report/terminal/coverage') as typeof import('../../report/terminal/coverage'),
);
const mutants = lazy(
  () =>
    require('../../report/terminal/mutation') as typeof import('../../report/terminal/mutation'),
);
const files = lazy(
  () => require('../../report/write-reports') as typeof import('../../report/write-reports'),
);

export interface Outputs {
  /** For people. */
  terminal: Terminal;
  /** For `--json`. */
  printData(text: string): void;
}

/** With `--json`, whatever else writes to stdout, such as a signer module, goes to stderr. */
export async function withOutputs<Result>(
  json: boolean,
  work: (outputs: Outputs) => Promise<Result> | Result,
): Promise<Result> {
  const { stdout, stderr } = process;
  const { write } = stdout;
  const printData = write.bind(stdout) as Outputs['printData'];
  if (json) stdout.write = stderr.write.bind(stderr);
  try {
    return await work({ terminal: new Terminal(json ? stderr : stdout), printData });
  } finally {
    stdout.write = write;
  }
}

/** Prints the verdict and writes the reports. It gives the exit code. */
export function publish(report: Report, settings: OutputSettings, outputs: Outputs): number {
  const { terminal } = outputs;
  const { palette } = terminal;
  const { error, scenarios, coverage, mutation } = report;
  if (mutation) terminal.print(mutants().mutationLines(mutation, palette));
  else if (coverage && !error) terminal.print(tables().coverageTables(coverage, palette));
  terminal.print(listFailures(report, palette));
  terminal.print(listWarnings(report.warnings, palette));
  if (!error || scenarios.length > 0) terminal.print(['', summaryLine(report, palette)]);
  if (coverage && !error) terminal.print(tables().gateLines(coverage, palette));
  if (mutation) terminal.print([mutants().scoreLine(mutation, palette)]);
  terminal.print(strictLines(report, palette));
  if (error) process.stderr.write(formatError(new DevnetError(error.message, error)));
  if (isGitHubActions()) {
    const { annotationsOf, formatAnnotation } = github();
    terminal.printVerbatim(annotationsOf(report).map((one) => formatAnnotation(one)));
  }
  if (settings.json) outputs.printData(reportJson(report));
  if (settings.reportDir !== undefined) {
    const names = files().writeReports(report, settings.reportDir);
    const folder = printable(displayPath(settings.reportDir) || '.');
    terminal.print([palette.dim(`Wrote ${names.join(', ')} in ${folder}`)]);
  }
  return exitCodeOfReport(report);
}
