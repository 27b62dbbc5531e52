// Falling back to the interpreter changes no result, so only a count can show that it happens.

import { packageFile } from '../../harness/base/package-files';
import { fixtureNames, loadFixture } from '../../harness/contract/artifact-file';
import { compileContract } from '../../harness/executor/engine/compiler';
import { engineCounts } from '../../harness/executor/engine/engine';
import { loadSuite, runScenarios } from '../../harness/scenario';
import { instrument } from '../../harness/shadow/probes/instrument';

test.each(fixtureNames())('%s compiles, with probes too', (name) => {
  const { code } = loadFixture(name);
  for (const build of [code, instrument(code, 'full').code]) {
    expect(WebAssembly.validate(compileContract(build).wasm)).toBe(true);
  }
});

test('contracts that misbehave in every way we ship still run compiled', async () => {
  const suite = loadSuite([
    packageFile('scenarios', 'entry-point'),
    packageFile('scenarios', 'calls'),
  ]);
  expect(await runScenarios(suite)).toMatchObject({ failed: 0, passed: suite.length });
  expect(engineCounts.compiled).toBeGreaterThan(1000);
  expect([...engineCounts.fallbacks]).toEqual([]);
});
