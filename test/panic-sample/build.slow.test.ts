import { cli } from '../cli/helpers';
import { testWith } from '../tools';
import { faultyProject, SOURCE } from './project';

testWith(['Rust 1.85'], 'run makes a coverage build only when a panic needs it', async () => {
  const step = (expectation: string) =>
    `  - { call: faulty.recurse, args: [1], expect: { ${expectation} } }`;
  const project = faultyProject(step('traps: true'));
  project.write({
    [SOURCE]: `\n${project.read(SOURCE).replace('depth > 0, "the bottom"', 'depth > 1, "the floor"')}`,
  });
  const old = project.read('contracts/built/faulty.coverage');
  expect((await cli(['run'], project)).code).toBe(0);
  expect(project.read('contracts/built/faulty.coverage')).toBe(old);

  const scenario = project.read('scenarios/own.yaml');
  project.write({ 'scenarios/own.yaml': scenario.replace('traps: true', 'returns: 1') });
  expect((await cli(['run', '--no-build'], project)).stdout).toContain(
    'Run `aa-devnet build contracts --out-dir contracts/built` to',
  );
  const { code, stdout } = await cli(['run'], project);
  expect([code, stdout]).toEqual([1, expect.stringContaining(`the floor (${SOURCE}:34)`)]);
});

testWith(['Rust 1.85'], 'a debug_println! that cannot compile costs only the texts', async () => {
  const project = faultyProject('  - { call: faulty.add, args: [255] }');
  const source = project
    .read(SOURCE)
    .replace('#[derive(Debug, PartialEq)]', '#[cfg_attr(feature = "std", derive(Debug))]')
    .replace('"relaying {amount}"', '"{:?}", Error::Odd');
  project.write({ [SOURCE]: source });
  const built = await cli(['build', 'contracts', '--out-dir', 'contracts/built'], project);
  expect([built.code, built.stderr]).toEqual([
    0,
    expect.stringMatching(/does not compile with debug/),
  ]);
  expect((await cli(['run'], project)).stdout).toContain(
    'faulty.add panicked (contracts/src/lib.rs:',
  );
});
