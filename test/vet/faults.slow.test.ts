// Each check, against a contract that has the fault and against its sound twin.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadSuite, runScenarios } from '../../harness/scenario';
import type { VetReport } from '../../harness/vet/report';
import { vet } from '../../harness/vet/vet';

const bundle = join(__dirname, 'flawed/built/flawed.contract');
const folder = mkdtempSync(join(tmpdir(), 'vet-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function vetted(scenario: object): Promise<VetReport> {
  const file = join(folder, 'scenario.json');
  writeFileSync(file, JSON.stringify(scenario));
  return vet(loadSuite([file]), { play: { fuzz: { counterexampleDir: join(folder, 'found') } } });
}

const account = (fault: string, more = {}) => ({
  accounts: { it: { bundle, owner: 'bob', args: { fault }, ...more } },
});

const paymaster = (fault: string, more: object = { signer: 'alice' }) => ({
  accounts: { wallet: { kind: 'double' } },
  paymasters: { it: { bundle, args: { fault }, deposit: '20 UNIT', stake: true, ...more } },
});

const withBudget = (fault: string, budget = '2 UNIT') => ({
  ...paymaster(fault, {}),
  steps: [
    { call: 'it.set_budget', args: ['wallet', budget] },
    { op: 'wallet', paymaster: 'it' },
  ],
});

const factory = (fault: string) => ({
  factories: { it: { bundle, args: { fault }, stake: true } },
  accounts: { wallet: { bundle, owner: 'bob', args: { fault: 'Sound' }, factory: 'it' } },
});

const checksOf = ({ findings }: VetReport): string[] => findings.map(({ check }) => check);

test.each([
  ['account', account('Sound')],
  ['paymaster that signs', paymaster('Sound')],
  ['paymaster with budgets', withBudget('Budgets')],
  ['paymaster with a budget above its deposit', withBudget('Budgets', '500 UNIT')],
  ['factory', factory('Sound')],
])('a sound %s has no finding', async (_name, scenario) => {
  const report = await vetted(scenario);
  expect(report).toMatchObject({ findings: [], failures: [] });
  const skipped = report.checks.filter((it) => it.contract === 'it' && it.status === 'skipped');
  for (const { check } of skipped) expect(check).toMatch(/^signature-|^stranger-control$/);
});

test.each([
  ['account', 'OpenValidation', ['entry-point-only', 'stranger-funds']],
  ['account', 'OpenExecute', ['entry-point-only', 'stranger-funds']],
  ['account', 'OpenSetOwner', ['stranger-funds', 'stranger-control']],
  ['account', 'OpenHandover', ['stranger-control']],
  ['account', 'OpenUpgrade', ['stranger-code']],
  ['account', 'Backdoor', ['stranger-funds']],
  ['account', 'AnySignature', ['signature-required']],
  ['account', 'EmptySignature', ['signature-required']],
  ['account', 'TrustedNonceKey', ['signature-required']],
  ['account', 'RefusesBadSignature', ['signature-verdict', 'estimation']],
  ['account', 'ReadsClock', ['bundler-rules']],
  ['paymaster', 'OpenPostOp', ['entry-point-only']],
  ['paymaster', 'OpenManage', ['stranger-funds']],
  ['paymaster', 'EmptySignature', ['signature-required']],
  ['paymaster', 'DropsWindow', ['signature-window']],
  ['paymaster', 'ReadsClock', ['bundler-rules']],
  ['open paymaster', 'CapOnly', ['paymaster-drain']],
  ['paymaster with budgets', 'BooksGasOnly', ['paymaster-drain']],
  ['paymaster with budgets', 'BooksInPostOp', ['paymaster-post-op']],
  ['factory', 'UnboundOwner', ['factory-address']],
] as const)('%s with %s: %j', async (role, fault, checks) => {
  const declare = {
    account,
    paymaster,
    factory,
    'open paymaster': (it: string) => paymaster(it, {}),
    'paymaster with budgets': withBudget,
  }[role];
  const report = await vetted(declare(fault));
  expect(checksOf(report)).toEqual(expect.arrayContaining([...checks]));
  expect(new Set(report.findings.map(({ contract }) => contract))).toEqual(new Set(['it']));
});

test('a signature that leaves out fields is found through its signer module', async () => {
  // It signs for the first chain and EntryPoint that it meets, whichever it is asked for later.
  const signer = join(folder, 'signer.cjs');
  writeFileSync(
    signer,
    `const hashes = new Map();
     exports.sign = (hash, op, { key, signers }) => {
       const fields = JSON.stringify(op, (_key, it) => (typeof it === 'bigint' ? String(it) : it));
       if (!hashes.has(fields)) hashes.set(fields, hash);
       return key(signers[0]).sign(hashes.get(fields));
     };
     exports.stubSignature = (op, { key }) => key('bob').sign(new Uint8Array(32));`,
  );
  const { findings } = await vetted(account('Sound', { signer }));
  expect(findings).toMatchObject([
    {
      check: 'signature-binding',
      message: expect.stringContaining('another chain, or another EntryPoint.'),
    },
  ]);
});

test("a finding's scenario fails, and passes once the fault is mended", async () => {
  const [finding] = (await vetted(paymaster('OpenPostOp'))).findings;
  const file = finding?.file ?? '';
  expect(await runScenarios(loadSuite([file]))).toMatchObject({ passed: 0, failed: 1 });
  writeFileSync(file, readFileSync(file, 'utf8').replace('OpenPostOp', 'Sound'));
  expect(await runScenarios(loadSuite([file]))).toMatchObject({ passed: 1, failed: 0 });
});

test('it says which checks could not run, and why', async () => {
  const { checks } = await vetted(paymaster('Budgets', {}));
  const of = (contract: string, check: string) =>
    checks.find((it) => it.contract === contract && it.check === check);
  expect(of('wallet', 'stranger-funds')?.reason).toContain('test double');
  expect(of('it', 'stranger-funds')?.status).toBe('passed');
  expect(of('it', 'paymaster-drain')).toMatchObject({
    status: 'skipped',
    reason: expect.stringContaining('AA33'),
  });
});
