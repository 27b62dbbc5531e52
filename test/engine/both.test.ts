// The comparison of the engines can fail. Here the compiler is given a fault on purpose.

import { cli, tempProject } from '../cli/helpers';

jest.mock('../../harness/executor/engine/fuel', () => {
  const { costsOf } = jest.requireActual('../../harness/executor/engine/fuel');
  const oneTooMany = (code) => costsOf(code).map((costs) => ({ ...costs, entry: costs.entry + 1 }));
  return { costsOf: oneTooMany };
});

const { cwd, write } = tempProject({
  'scenarios/a.yaml': `
name: Counts
contracts:
  counter: { fixture: counter }
steps:
  - call: counter.increment
`,
});

test('one unit of fuel too many exits 3, and names the call', async () => {
  const { code, stdout, stderr } = await cli(['run', '--engine', 'both'], { cwd });
  expect(stdout + stderr).toMatch(
    /The engines differ on \w+_\w+ \(input 0x\w+\) in its (output|state)/,
  );
  expect(code).toBe(3);
});

test('the config file chooses the engine too, and a flag wins', async () => {
  write({ 'aa-devnet.config.yaml': 'engine: both\n' });
  expect((await cli(['run'], { cwd })).code).toBe(3);
  expect((await cli(['run', '--engine', 'interpreter'], { cwd })).code).toBe(0);
});

test('an unknown engine is bad input', async () => {
  const { code, stderr } = await cli(['run', '--engine', 'jit'], { cwd });
  expect(stderr).toContain('interpreter');
  expect(code).toBe(2);
});
