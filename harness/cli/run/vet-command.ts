import { EXIT } from '../../base/exit-code';
import { printable } from '../../base/text';
import { prepare } from '../../runner/prepare';
import { loadSuite } from '../../scenario';
import { EXIT_CODES } from '../../scenario/result';
import { checkLines, reportLines } from '../../vet/describe';
import { vet } from '../../vet/vet';
import type { Flags } from '../flags';
import { interruptible } from '../interrupt';
import { withOutputs } from './publish';
import { runSettingsOf } from './settings';

/** `aa-devnet vet`. It gives the exit code. */
export async function vetCommand(flags: Flags): Promise<number> {
  const given = runSettingsOf(flags);
  const settings = { ...given, play: { ...given.play, coverage: false, logs: false } };
  return interruptible((signal) =>
    withOutputs(settings.json, async ({ terminal, printData }) => {
      const { suite, warnings } = await prepare(loadSuite(settings.paths), settings, { signal });
      terminal.print(warnings.map(({ message }) => `warning: ${printable(message)}`));
      const report = await vet(suite, {
        devnet: settings.devnet,
        play: { ...settings.play, signal },
        onExamined: (checks) => terminal.print(checkLines(checks, terminal.palette)),
      });
      terminal.print(reportLines(report, terminal.palette));
      if (settings.json) printData(`${JSON.stringify(report, null, 2)}\n`);
      if (report.interrupted) return EXIT.interrupted;
      const codes = report.failures.map(({ kind }) => EXIT_CODES[kind]);
      return Math.max(report.findings.length > 0 ? EXIT.failed : EXIT.passed, ...codes);
    }),
  );
}
