import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';
import type { ScenarioResult } from '../../scenario/result';
import type { CallTrace } from '../../trace/call-trace';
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

/** For `--trace`: every step that ran a contract, with its whole call tree. */
export function stepTraces({ steps }: ScenarioResult, palette: Palette): string[] {
  const lines = steps.flatMap((step) => {
    if (!step.trace) return [];
    const title = `${palette.bold(printable(stepTitle(step)))} ${palette.cyan(printable(placeOf(step)))}`;
    return ['', title, ...traceLines(step.trace, false, palette)];
  });
  return lines.length > 0 ? [...indent(lines, 4), ''] : [];
}
