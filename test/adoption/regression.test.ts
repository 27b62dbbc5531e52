// A recording runs against the current build of the user's contracts.

import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fromHex, toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import { loadArtifact, loadFixture } from '../../harness/contract/artifact-file';
import { startDevnet, startRecording, type Devnet } from '../../harness/index';
import { cli, tempProject, type Project } from '../cli/helpers';
import { BUNDLE, remove, sampleProject } from '../cli/sample-project';
import { fixture } from '../cli/samples';
import { plantedBundle } from '../fuzz/bugs';

async function record(
  setUp: (devnet: Devnet) => Promise<unknown>,
  act: (devnet: Devnet) => Promise<unknown>,
): Promise<string> {
  const devnet = await startDevnet();
  try {
    await setUp(devnet);
    const recording = await startRecording(devnet);
    await act(devnet);
    return await recording.scenarioFile();
  } finally {
    await devnet.close();
  }
}

async function run(project: Project, ...flags: string[]) {
  const { code, stdout } = await cli(['run', '--json', ...flags], project);
  const report = JSON.parse(stdout);
  const { failure } = report.scenarios[0];
  return { code, report, failure, warnings: report.warnings.map((warning) => warning.code) };
}

describe('an account that gains a message', () => {
  const named = (name: string): string => {
    const bundle = JSON.parse(fixture(name));
    return JSON.stringify({ ...bundle, contract: { ...bundle.contract, name: 'my_wallet' } });
  };
  const [OLD, NEW] = [named('simple_account'), named('upgraded_account')];
  const { selector } = loadFixture('upgraded_account').abi.messages.find(
    ({ name }) => name === 'validated',
  )!;
  let recorded: string;

  beforeAll(async () => {
    const bundle = join(tempProject({ 'out/w.contract': OLD }).cwd, 'out', 'w.contract');
    recorded = await record(
      (devnet) => devnet.addAccount('wallet', { bundle, owner: 'bob', deposit: '90 UNIT' }),
      // The operation deploys the account, at an address that derives from the old code's hash.
      (devnet) => devnet.op('wallet', { override: { callData: selector, ...ROOM } }),
    );
    remove({ cwd: join(bundle, '..') } as Project, '.');
  });
  const limits = { refTime: 5e9, proofSize: 200_000, storageDeposit: '1 UNIT' };
  const ROOM = { verificationGasLimit: limits, callGasLimit: limits };

  /** The recording in another checkout, changed to expect what should have happened. */
  const project = (files: Record<string, string>, more = '') =>
    tempProject({
      'scenarios/bug.yaml': recorded.replace('{ reverts: true }', '{}') + more,
      ...files,
    });

  test('fails until the contract is fixed, and for ever as it was recorded', async () => {
    const mine = project({ 'out/w.contract': OLD });
    expect(await run(mine)).toMatchObject({ code: 1, warnings: [] });
    mine.write({ 'out/w.contract': NEW });
    expect(await run(mine, '--engine', 'both')).toMatchObject({ code: 0, warnings: [] });
    expect((await run(mine, '--as-recorded')).code).toBe(1);
  });

  test('a failure says which code ran', async () => {
    const mine = tempProject({ 'scenarios/bug.yaml': recorded, 'out/w.contract': NEW });
    expect((await run(mine)).failure.hint).toMatch(/current build of my_wallet.*--as-recorded/);
  });

  test.each([
    ['is found by its name where it has moved', { 'a/b.contract': NEW }, '', 0, []],
    ['warns when it is gone', {}, '', 1, ['recorded-code']],
    ['warns of two', { 'a.contract': NEW, 'b.contract': OLD }, '', 1, ['recorded-code']],
    [
      'may be named',
      { 'out/w.contract': OLD, 'b.contract': NEW },
      'builds: { my_wallet: ../b.contract }',
      0,
      [],
    ],
    ['may be kept', { 'out/w.contract': NEW }, 'builds: recorded', 1, []],
    ['may be kept alone', { 'out/w.contract': NEW }, 'builds: { my_wallet: recorded }', 1, []],
    ['must be there if it is named', {}, 'builds: { my_wallet: ./none.contract }', 2, []],
  ])('the bundle %s', async (_title, files, more, code, warnings) => {
    expect(await run(project(files, more))).toMatchObject({ code, warnings });
  });

  test('a misspelt contract is bad input', async () => {
    const { code, failure } = await run(project({}, 'builds: { my_walet: recorded }'));
    expect([code, failure.hint]).toEqual([2, 'Did you mean "my_wallet"?']);
  });
});

test('it counts for the coverage of the current source', async () => {
  const mine = sampleProject({});
  const bundle = join(mine.cwd, BUNDLE);
  const current = mine.read(BUNDLE);
  // A custom section makes it another build, with another hash.
  const old = JSON.parse(current);
  old.source.wasm += '00020178';
  old.source.hash = toHex(blake2_256(fromHex(old.source.wasm)));
  mine.write({ [BUNDLE]: JSON.stringify(old) });
  const recorded = await record(
    (devnet) => devnet.deploy('sample', { bundle }),
    (devnet) => devnet.call('sample.store', { args: [5] }),
  );
  mine.write({ [BUNDLE]: current, 'scenarios/bug.yaml': recorded });
  const moved = tempProject();
  cpSync(mine.cwd, moved.cwd, { recursive: true });

  const { code, warnings } = await run(moved, '--coverage', '--report-dir', 'out');
  expect([code, warnings]).toEqual([0, []]);
  const lines = moved.read('contracts/sample/src/lib.rs').split('\n');
  const lcov = moved.read('out/lcov.info').split('SF:contracts/sample/src/lib.rs')[1]!;
  const lineOf = (text: string) => lines.findIndex((line) => line.includes(text)) + 1;
  expect(lcov).toContain(`\nDA:${lineOf('return Err(Error::TooSmall)')},1\n`);
  expect(lcov).toContain(`\nDA:${lineOf('self.last = value')},0\n`);
});

test.each([
  ['is said to stay as it was', loadArtifact(plantedBundle('bank')), ['recorded-code']],
  ['needs no warning if it is a shipped contract', loadFixture('counter'), []],
])('code that a client uploaded %s', async (_, artifact, warnings) => {
  const code = toHex(artifact.code);
  const args = { code, storage_deposit_limit: null, determinism: 'Enforced' };
  const recorded = await record(
    () => Promise.resolve(),
    (devnet) => devnet.tx('Contracts.upload_code', { args }),
  );
  const mine = tempProject({ 'scenarios/bug.yaml': recorded });
  expect(await run(mine)).toMatchObject({ code: 0, warnings });
});
