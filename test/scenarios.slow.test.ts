// The shipped scenarios again, with every shadow on and each runtime call made by both engines.

import { UNKNOWN_TRAP } from '../harness/protocol/explain-failure';
import { playShippedSuite, plainReport, SUITE_TIMEOUT } from './shipped-suite';

let plain;
let watched;
beforeAll(async () => {
  watched = await playShippedSuite('--coverage', '--trace', '--engine', 'both');
  plain = await plainReport();
}, SUITE_TIMEOUT);

test('the engines agree on every call', () => {
  expect(watched.error).toBeUndefined();
  expect(watched.scenarios.flatMap((scenario) => scenario.failure ?? [])).toEqual([]);
});

test('verdicts, addresses, events and weights are the same with coverage and traces', () => {
  const results = ({ scenarios }) =>
    scenarios.map(({ name, status, steps }) => ({
      name,
      status,
      steps: steps.map((step) => ({
        ...step,
        trace: undefined,
        durationMs: undefined,
        fuzz: step.fuzz && { seed: step.fuzz.seed, runs: step.fuzz.runs },
      })),
    }));
  // Where the chain cannot tell why a contract trapped, a trace must.
  const explained = (operation) => {
    if (!operation.reason?.endsWith(UNKNOWN_TRAP)) return operation;
    const frame = operation.reason.slice(0, -UNKNOWN_TRAP.length).replaceAll('.', '\\.');
    const reason = new RegExp(`^${frame}(panicked: |ran out of weight)`);
    return { ...operation, reason: expect.stringMatching(reason) };
  };
  expect(plain.scenarios.length).toBeGreaterThan(0);
  const found = results(watched);
  expect(found).toHaveLength(plain.scenarios.length);
  // One at a time, so that a difference is shown briefly.
  results(plain).forEach((scenario, index) => {
    const steps = scenario.steps.map((step) => ({
      ...step,
      operations: step.operations?.map(explained),
    }));
    expect(found[index]).toEqual({ ...scenario, steps });
  });
});

test('every shadow agrees with its real run, also where weight runs out', () => {
  const steps = watched.scenarios.flatMap((scenario) => scenario.steps);
  const problems = steps.flatMap(({ file, line, trace }) =>
    trace?.problem ? [`${file}:${line} ${trace.problem}`] : [],
  );
  expect([...problems, ...Object.keys(watched.coverage.counts.problems)]).toEqual([]);
  expect(JSON.stringify(steps)).toContain('"outcome":"outOfWeight"');
});

test('they cover 95% of the lines and 90% of the branches of our contracts', () => {
  const { lines, branches } = watched.coverage.totals;
  expect(lines.covered / lines.total).toBeGreaterThanOrEqual(0.95);
  expect(branches.covered / branches.total).toBeGreaterThanOrEqual(0.9);
});
