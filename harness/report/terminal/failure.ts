import { printable } from '../../base/text';
import type { Failure, ScenarioResult, StepResult } from '../../scenario/result';
import { placeOf, stepTitle } from '../words';
import { indent, type Palette } from './terminal';
import { traceLines } from './trace';

const LABEL_WIDTH = 'expected  '.length;

export function safeLines(text: string): string[] {
  return text.replaceAll('\t', '  ').split('\n').map(printable);
}

function failedStep({ steps }: ScenarioResult): StepResult | undefined {
  return steps.find(({ status }) => status === 'failed');
}

export function labelled(label: string, text: string | undefined, paint: Palette['red']): string[] {
  if (text === undefined) return [];
  return safeLines(text).map((line, row) => (row ? '' : label).padEnd(LABEL_WIDTH) + paint(line));
}

/** The line at fault, below the first line of its step when that is another. */
function excerpt(failure: Failure, step: StepResult | undefined, { dim, red }: Palette): string[] {
  const { file, line, source } = failure;
  if (line === undefined || source === undefined) return [];
  const row = (mark: string, number: number | string, text = ''): string =>
    `${mark} ${dim(`${String(number).padStart(String(line).length)} │`)} ${safeLines(text).join('')}`.trimEnd();
  const above = step?.file === file && step.line < line ? [step] : [];
  return [
    ...above.flatMap((head) => [
      row(' ', head.line, head.source),
      ...(head.line < line - 1 ? [row(' ', '…')] : []),
    ]),
    row(red('>'), line, source),
  ];
}

/** Where a scenario failed and why: its place, its source, and expected beside actual. */
export function describeFailure(result: ScenarioResult, palette: Palette): string[] {
  const { failure } = result;
  if (!failure) return [];
  const { bold, cyan, dim, green, red, yellow } = palette;
  const step = failedStep(result);
  const [headline = '', ...more] = safeLines(failure.message);
  const isElsewhere = step && (step.iteration || placeOf(step) !== placeOf(failure));
  const trace = failure.trace ?? step?.trace;
  const details = [
    ...labelled('expected', failure.expected, green),
    ...labelled('actual', failure.actual, red),
    ...labelled('reason', failure.reason, yellow),
    ...labelled('step', isElsewhere ? `${stepTitle(step)} at ${placeOf(step)}` : undefined, String),
    ...labelled('actions', failure.counterexample?.steps || undefined, String),
    ...labelled('scenario', failure.counterexample?.file, cyan),
    ...labelled('hint', failure.hint, dim),
  ];
  const paragraphs = [
    [`${cyan(printable(placeOf(failure)))}: ${bold(headline)}`, ...indent(more)],
    excerpt(failure, step, palette),
    details,
    trace ? traceLines(trace, true, palette) : [],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .flatMap((lines, at) => (at ? ['', ...lines] : lines));
}
