// A vetting in words, for the terminal.

import { plural, printable } from '../base/text';
import { MARKS } from '../report/terminal/results';
import type { Palette } from '../report/terminal/terminal';
import { placeOf } from '../report/words';
import type { CheckResult, VetReport } from './report';

const LABELS = ['', 'Why it matters: ', 'How to fix it: '];

/** The checks of one contract. */
export function checkLines(checks: readonly CheckResult[], { red, green, dim }: Palette): string[] {
  const [first] = checks;
  if (!first) return [];
  const named = (wanted: (check: CheckResult) => boolean): string =>
    checks.flatMap((it) => (wanted(it) ? it.check : [])).join(', ');
  const [failed, passed] = (['failed', 'passed'] as const).map((status) =>
    named((it) => it.status === status),
  );
  const reasons = new Set(checks.flatMap(({ reason }) => reason ?? []));
  return [
    `${printable(first.contract)} ${dim(printable(`(${first.role}, ${first.scenario})`))}`,
    ...(failed ? [`  ${red(MARKS.failed)} ${failed}`] : []),
    ...(passed ? [`  ${green(MARKS.passed)} ${dim(passed)}`] : []),
    ...[...reasons].map(
      (reason) =>
        `  ${MARKS.skipped} ${named((it) => it.reason === reason)} could not run: ${printable(reason)}`,
    ),
  ];
}

export function reportLines(report: VetReport, { red, green, dim }: Palette): string[] {
  const { findings, checks, failures } = report;
  const skipped = checks.filter(({ status }) => status === 'skipped').length;
  const total = (findings.length > 0 ? red : green)(plural(findings.length, 'finding'));
  return [
    ...failures.flatMap(({ message, reason, hint, ...place }) => [
      '',
      `${red(MARKS.failed)} A scenario fails by itself, at ${printable(placeOf(place))}`,
      ...[message, reason, hint].flatMap((text) => (text ? `  ${printable(text)}` : [])),
    ]),
    ...findings.flatMap(({ check, contract, message, file }) => [
      '',
      `${red(MARKS.failed)} ${printable(contract)}: ${check}`,
      ...message.split('\n').map((line, at) => `  ${LABELS[at] ?? ''}${printable(line)}`),
      `  See it fail: aa-devnet run ${printable(file)}`,
    ]),
    '',
    ...(report.interrupted ? ['The run was interrupted.'] : []),
    checks.length === 0
      ? 'No account, paymaster or factory was examined.'
      : `${total}. ${plural(checks.length - skipped, 'check')} ran, and ${skipped} could not.`,
    dim(
      'These checks look for common mistakes. Passing them does not show that a contract is safe.',
    ),
  ];
}
