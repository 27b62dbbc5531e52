// The shipped scenarios, played once plainly and once with every shadow on.

import { packageFile } from '../harness/base/package-files';
import { spawnCli } from './cli/helpers';

const TIMEOUT = 30 * 60_000;

async function report(...flags: string[]) {
  const { stdout } = await spawnCli(['run', '--json', '--jobs', '1', ...flags], {
    cwd: packageFile(),
  }).done;
  return JSON.parse(stdout);
}

let plain;
let watched;
beforeAll(async () => {
  [plain, watched] = await Promise.all([report(), report('--coverage', '--trace')]);
}, TIMEOUT);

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
