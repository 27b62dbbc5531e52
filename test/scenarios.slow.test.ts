// The shipped scenarios again, with every shadow on and each runtime call made by both engines.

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
      steps: steps.map((step) => ({ ...step, trace: undefined, durationMs: undefined })),
    }));
  expect(plain.scenarios.length).toBeGreaterThan(0);
  const found = results(watched);
  expect(found).toHaveLength(plain.scenarios.length);
  // One at a time, so that a difference is shown briefly.
  results(plain).forEach((scenario, index) => expect(found[index]).toEqual(scenario));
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
