import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';
import type { ScenarioResult, StepResult } from '../../scenario/result';
import type { CallTrace, Log } from '../../trace/call-trace';
import { placeOf, stepTitle } from '../words';
import { indent, type Palette } from './terminal';

const renderer = lazy(
  () => require('../../trace/render-trace') as typeof import('../../trace/render-trace'),
);

/** With `focus`, only the part that explains a failure. */
export function traceLines(trace: CallTrace, focus: boolean, { dim, red }: Palette): string[] {
  const paints = { plain: String, failure: red, detail: dim };
  return renderer().renderTrace(trace, { focus, paint: (text, style) => paints[style](text) });
}

function titleOf(step: StepResult, { bold, cyan }: Palette): string {
  return `${bold(printable(stepTitle(step)))} ${cyan(printable(placeOf(step)))}`;
}

/** For `--trace`: every step that ran a contract, with its whole call tree. */
export function stepTraces({ steps }: ScenarioResult, palette: Palette): string[] {
  const lines = steps.flatMap((step) => {
    if (!step.trace) return [];
    return ['', titleOf(step, palette), ...traceLines(step.trace, false, palette)];
  });
  return lines.length > 0 ? [...indent(lines, 4), ''] : [];
}

function logLines(title: string, logs: readonly Log[] = [], { dim }: Palette): string[] {
  const lines = logs.flatMap(({ contract, text }) =>
    text
      .replace(/\n$/, '')
      .split('\n')
      .map((line) => `  ${dim(`${printable(contract)}:`)} ${printable(line)}`),
  );
  return lines.length > 0 ? indent([title, ...lines], 4) : [];
}

/** For `--logs`: what contracts printed, under the step in which they did. */
export function stepLogs({ logs, steps }: ScenarioResult, palette: Palette): string[] {
  return [
    ...logLines(palette.bold('set-up'), logs, palette),
    ...steps.flatMap((step) => logLines(titleOf(step, palette), step.logs, palette)),
  ];
}
