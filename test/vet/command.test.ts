import { join } from 'node:path';
import type { VetReport } from '../../harness/vet/report';
import { cli, tempProject } from '../cli/helpers';

const bundle = JSON.stringify(join(__dirname, 'flawed/built/flawed.contract'));

test('a finding exits 1, and --json names a scenario that `run` fails', async () => {
  const project = tempProject({
    'scenarios/a.yaml': `accounts: { wallet: { bundle: ${bundle}, args: { fault: OpenExecute } } }`,
  });
  const { code, stdout, stderr } = await cli(['vet', '--json', '--fuzz-runs', '4'], project);
  const { version, findings } = JSON.parse(stdout) as VetReport;
  expect([code, version]).toEqual([1, 1]);
  expect(findings[0]).toMatchObject({ check: 'entry-point-only', contract: 'wallet' });
  expect(stderr).toContain('How to fix it: ');
  expect((await cli(['run', findings[0]?.file ?? ''], project)).code).toBe(1);
});

test('a scenario that cannot be read exits 2, and says where', async () => {
  const project = tempProject({ 'scenarios/a.yaml': 'accounts: { wallet: { kind: simpel } }' });
  const { code, stdout } = await cli(['vet'], project);
  expect(code).toBe(2);
  expect(stdout).toContain('scenarios/a.yaml:1');
});
