import { cli, tempProject, type CliResult } from './helpers';
import { counting, sponsored } from './samples';

const project = tempProject({
  'scenarios/a.yaml': counting('Adds two'),
  'scenarios/b.yaml': sponsored('Sends one', 1),
  'scenarios/c.yaml': sponsored('Sends too much', 101),
});
let run: CliResult;

beforeAll(async () => {
  run = await cli(['run', '--coverage', '--report-dir', 'out'], project);
});

describe('in the terminal', () => {
  test('a failure brings its trace, and --trace brings every one', async () => {
    expect(run.stdout).toMatch(/token\.(PSP22::)?transfer\(.*✗ reverted: InsufficientBalance/);
    expect(run.stdout).not.toContain('counter.add(');
    const { stdout } = await cli(['run', 'scenarios/a.yaml', '--trace'], project);
    expect(stdout).toMatch(/call counter.add scenarios\/a.yaml:6\n +counter.add\(amount: 2\)/);
  });

  test('coverage is of source, ABI and protocol', () => {
    expect(run.stdout).toMatch(/counter\/src\/lib.rs +\d+\.\d%/);
    expect(run.stdout).toMatch(/^ {2}counter +\S+ +2\/4 /m);
    expect(run.stdout).toMatch(/AAxx codes: 0\/\d+\n +not reached: AA1/);
  });

  test('--min-coverage alone decides between exit codes 0 and 1', async () => {
    const gated = (minimum: string) =>
      cli(['run', 'scenarios/a.yaml', '--min-coverage', minimum, '--report-dir', 'gate'], project);
    expect((await gated('0.1')).code).toBe(0);
    const { code, stdout } = await gated('100');
    expect(stdout).toMatch(/1 passed.*\n✗ Coverage of lines, .* is below the minimum of 100%/);
    expect(code).toBe(1);
    expect(project.read('gate/junit.xml')).toContain('<failure type="coverage"');
  });
});
