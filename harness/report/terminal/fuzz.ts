import { printable } from '../../base/text';
import type { FuzzReport } from '../../fuzz/statistics';
import type { ScenarioResult } from '../../scenario/result';
import { describeErrors, fuzzFacts } from '../words';
import { indent, type Palette } from './terminal';

function messageRows({ messages }: FuzzReport, { dim, yellow }: Palette): string[] {
  const width = Math.max('message'.length, ...messages.map(({ name }) => printable(name).length));
  const row = (name: string, calls: unknown, successes: unknown, errors: string): string =>
    `${printable(name).padEnd(width)}  ${String(calls).padStart(9)}  ${String(successes).padStart(9)}  ${printable(errors)}`.trimEnd();
  return [
    dim(row('message', 'calls', 'successes', 'errors')),
    ...messages.map(({ name, calls, successes, errors }) =>
      (successes === 0 ? yellow : String)(row(name, calls, successes, describeErrors(errors))),
    ),
  ];
}

/** What each `fuzz` step of a scenario did, for below the scenario's line. */
export function fuzzLines({ steps }: ScenarioResult, palette: Palette): string[] {
  return steps.flatMap(({ fuzz, label }) => {
    if (!fuzz) return [];
    const head = `${printable(`fuzz ${label}`.trim())}: ${fuzzFacts(fuzz)}`;
    return indent(indent([head, ...indent(fuzz.actions > 0 ? messageRows(fuzz, palette) : [])]));
  });
}
