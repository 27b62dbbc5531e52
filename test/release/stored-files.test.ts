// What a release stored still opens, whole.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { startDevnet } from '../../harness';
import { BundlerClient } from '../../harness/client';
import { cli, type Project } from '../cli/helpers';
import { pinned, projectOf, RELEASES, whileUp } from './releases';

describe.each(RELEASES)('stored by release %s', (version) => {
  const { receipt, pooled } = pinned(version, 'operations.json');
  let project: Project;
  beforeEach(() => void (project = projectOf(version)));

  async function run(code: number, ...args: string[]): Promise<string> {
    const result = await cli(args, project);
    if (result.code !== code) {
      throw new Error(
        `Expected exit code ${code}, found ${result.code}:\n${result.stdout}${result.stderr}`,
      );
    }
    return result.stdout;
  }

  test('a saved devnet has its state, names, metadata, signers and pool', async () => {
    rmSync(join(project.cwd, 'crate'), { recursive: true });
    const devnet = await startDevnet({ state: join(project.cwd, 'devnet.state') });
    try {
      expect(devnet.address('wallet')).toBe(receipt.sender);
      expect(devnet.entryPoint).toBe(receipt.entryPoint);
      expect((await devnet.query('token.balance_of', { args: ['wallet'] })).returned).toBe(100n);
      expect((await devnet.call('sample.store', { args: [5] })).error).toBe('TooSmall');

      const before = await devnet.balance('dave');
      expect(await devnet.poolSize()).toBe(1);
      expect((await devnet.bundle()).status).toBe('succeeded');
      expect(await devnet.balance('dave')).toBe(before + 1n);

      const calls = [{ call: 'token.transfer', args: ['dave', 40, '0x'] }];
      const sent = await devnet.op('wallet', { paymaster: 'sponsor', calls });
      expect(sent.events).toContainEqual(
        expect.objectContaining({ source: 'token', name: 'Transfer' }),
      );
    } finally {
      await devnet.close();
    }
  });

  test('up resumes it with its receipts, and then resumes what it wrote over it', async () => {
    for (let start = 0; start < 2; start++) {
      await whileUp(project, ['--state', 'devnet.state', '--bundling', 'manual'], async (urls) => {
        const client = new BundlerClient(urls.bundler);
        expect(await client.waitForReceipt(receipt.userOpHash)).toMatchObject(receipt);
        expect(await client.status(pooled)).toMatchObject({ status: 'pending' });
        client.close();
      });
    }
  });

  test('a recording passes', async () => {
    const { scenarios } = JSON.parse(await run(0, 'run', 'recording.yaml', '--json'));
    expect(scenarios).toMatchObject([
      { status: 'passed', steps: [{ kind: 'op' }, { kind: 'bundle' }, { kind: 'op' }] },
    ]);
  });

  test('a weight snapshot holds, and still catches a change', async () => {
    // The shipped contracts may change, and with them what an operation weighs.
    await run(0, 'weights', 'check', '--tolerance', '50');
    await run(0, 'weights', 'check', 'scenarios/sample.yaml');
    const file = 'aa-devnet.weights.json';
    project.write({ [file]: project.read(file).replace('"refTime": "', '"refTime": "1') });
    await run(1, 'weights', 'check', 'scenarios/sample.yaml');
  });

  test('shard reports merge, with their coverage', async () => {
    const report = JSON.parse(await run(0, 'merge', 'shards', '--json', '--report-dir', 'merged'));
    expect(report).toMatchObject({ passed: 2, failed: 0, skipped: 0 });
    expect(report.coverage.totals).toMatchObject(pinned(version, 'coverage.json'));
    expect(project.read('merged/lcov.info')).toContain('SF:crate/sample/src/lib.rs');
    await run(1, 'merge', 'shards', '--min-coverage', '99');
  });

  test('a bundle and its coverage build measure what they did', async () => {
    const { passed, coverage } = JSON.parse(await run(0, 'run', '--coverage', '--json'));
    expect(passed).toBe(2);
    // That release did not take `?` for a branch. The crate has one, of which one side runs.
    const { branches, ...others } = pinned(version, 'coverage.json');
    const withTry = { covered: branches.covered + 1, total: branches.total + 2 };
    expect(coverage.totals).toMatchObject({ ...others, branches: withTry });
  });

  test('a build manifest still vouches for what was built', async () => {
    const before = project.read('crate/built/manifest.json');
    const printed = await run(0, 'build', 'crate', '--out-dir', 'crate/built');
    expect(printed.match(/^Fresh /gim)).toHaveLength(2);
    expect(project.read('crate/built/manifest.json')).toBe(before);
  });
});
