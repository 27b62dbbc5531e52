import { buildReport, type Report, type RunFacts } from '../harness/report/report';
import type { ScenarioResult, StepResult } from '../harness/scenario/result';

// Results made up for the tests of report formats.

export function stepResult(own: Partial<StepResult> = {}): StepResult {
  const weight = { refTime: '1000', proofSize: '10' };
  return {
    file: 'a.yaml',
    line: 3,
    kind: 'call',
    label: 'counter.add',
    status: 'passed',
    weight,
    events: [],
    ...own,
  };
}

export function scenarioResult(own: Partial<ScenarioResult> = {}): ScenarioResult {
  const status = own.failure ? 'failed' : own.skipReason ? 'skipped' : 'passed';
  return {
    name: 'Counts',
    file: 'a.yaml',
    line: 1,
    index: 0,
    tags: [],
    status,
    steps: [],
    durationMs: 250,
    ...own,
  };
}

/** A scenario that has this text in every place where a user's text can be. */
export function failureWith(text: string): ScenarioResult {
  const place = { file: text, line: 3, source: text };
  const words = { message: text, expected: text, actual: text, reason: text, hint: text };
  const events = [{ name: text, fields: { [text]: text } }];
  const operations = [{ label: text, status: 'reverted' as const, reason: text }];
  const note = { type: 'note' as const, text };
  const call = {
    contract: text,
    message: text,
    args: { [text]: text },
    refTime: '1',
    refTimeLimit: '2',
  };
  const trace = {
    roots: [
      {
        type: 'frame' as const,
        kind: 'call' as const,
        outcome: 'reverted' as const,
        ...call,
        items: [note],
      },
    ],
  };
  const step = stepResult({
    ...place,
    label: text,
    status: 'failed',
    outcome: text,
    returned: text,
    events,
    operations,
    trace,
  });
  return scenarioResult({
    name: text,
    file: text,
    tags: [text],
    failure: { kind: 'expectation', ...place, ...words },
    steps: [stepResult({ label: text }), step],
  });
}

export function reportOf(results: ScenarioResult[], facts: Partial<RunFacts> = {}): Report {
  const indexed = results.map((result, index) => ({ ...result, index }));
  return buildReport(indexed, {
    backend: 'embedded',
    interrupted: false,
    durationMs: 1500,
    ...facts,
  });
}
