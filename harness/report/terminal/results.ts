import { plural, printable } from '../../base/text';
import type { ScenarioResult, Status } from '../../scenario/result';
import { failsStrictly, type Report } from '../report';
import { showDuration } from '../words';
import { describeFailure } from './failure';
import { indent, type Palette } from './terminal';

export const MARKS: Record<Status, string> = { passed: '✓', failed: '✗', skipped: '-' };
const COLOURS = { passed: 'green', failed: 'red', skipped: 'yellow' } as const;

/** A scenario's line in the list, below its file's name when that is a new one. */
export function listScenario(
  result: ScenarioResult,
  previous: ScenarioResult | undefined,
  palette: Palette,
): string[] {
  const { name, file, status, skipReason, durationMs } = result;
  const paint = palette[COLOURS[status]];
  const title = status === 'failed' ? paint(printable(name)) : printable(name);
  const note =
    status === 'skipped'
      ? paint(`(skipped: ${printable(skipReason ?? '')})`)
      : palette.dim(
          result.failure?.kind === 'input' ? '(bad input)' : `(${showDuration(durationMs)})`,
        );
  const heading = previous?.file === file ? [] : [palette.dim(printable(file))];
  return [...heading, `  ${paint(MARKS[status])} ${title} ${note}`];
}

/** Every failure in full. They come last, where the eye is when the run ends. */
export function listFailures({ scenarios }: Report, palette: Palette): string[] {
  return scenarios
    .filter(({ status }) => status === 'failed')
    .flatMap((result) => [
      '',
      palette.bold(palette.red(`${MARKS.failed} ${printable(result.name)}`)),
      '',
      ...indent(describeFailure(result, palette)),
    ]);
}

/** `2 passed, 1 failed (3 scenarios, 1.2 s)`. */
export function summaryLine(report: Report, palette: Palette): string {
  const counts = (['passed', 'failed', 'skipped'] as const)
    .filter((status) => status === 'passed' || report[status] > 0)
    .map((status) => {
      const text = `${report[status]} ${status}`;
      return report[status] > 0 ? palette.bold(palette[COLOURS[status]](text)) : text;
    });
  const { shard, backend, warnings } = report;
  if (warnings.length > 0)
    counts.push(palette.bold(palette.yellow(plural(warnings.length, 'warning'))));
  const facts = [
    plural(report.scenarios.length, 'scenario'),
    ...(shard ? [`shard ${shard.index}/${shard.count}`] : []),
    ...(backend === 'embedded' ? [] : [printable(backend)]),
    showDuration(report.durationMs),
  ];
  const lead = report.interrupted ? palette.yellow('Interrupted: ') : '';
  return `${lead}${counts.join(', ')} ${palette.dim(`(${facts.join(', ')})`)}`;
}

export function strictLines(report: Report, { red }: Palette): string[] {
  if (!failsStrictly(report)) return [];
  return [
    red(`${MARKS.failed} The run is strict, and has ${plural(report.warnings.length, 'warning')}`),
  ];
}
