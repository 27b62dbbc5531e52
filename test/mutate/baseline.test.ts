import { readFileSync } from 'node:fs';
import { packageFile } from '../../harness/base/package-files';
import { Baseline } from '../../harness/mutate/baseline';
import { findMutants } from '../../harness/mutate/source/mutants';
import { loadSuite, runScenarios } from '../../harness/scenario';

test('a scenario covers a `matches!` of several lines even if it never matches', async () => {
  const scenario = packageFile('scenarios', 'upgrade', 'only-to-an-account.yaml');
  const { scenarios } = await runScenarios(loadSuite([scenario]), { coverage: true });
  const baseline = new Baseline(scenarios[0]);
  const file = packageFile('contracts', 'libs', 'kit', 'src', 'account.rs');
  const { mutants } = findMutants(readFileSync(file, 'utf8'));
  const covers = (text) =>
    baseline.covers(
      file,
      mutants.find(({ description }) => description.includes(text)),
    );
  expect(covers('`matches!(')).toBe(true);
  expect(covers('`env::transfer(call.to')).toBe(false);
});
