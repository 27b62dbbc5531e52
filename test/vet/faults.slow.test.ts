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

const withToken = (fault: string) => ({
  ...account(fault),
  contracts: { token: { fixture: 'psp22_token', args: [1000] } },
});

const withHandover = (fault: string) => ({
  ...account(fault, { deployed: true, balance: '5 UNIT' }),
  steps: [
    { call: 'it.propose', from: 'bob', args: ['charlie'] },
    { advance: '1d' },
    { call: 'it.accept', from: 'charlie' },
  ],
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
  ['account', withToken('Sound')],
  ['account that changes hands', withHandover('Sound')],
  ['paymaster that signs', paymaster('Sound')],
  ['paymaster with budgets', withBudget('Budgets')],
  ['paymaster with a budget above its deposit', withBudget('Budgets', '500 UNIT')],
  ['factory', factory('Sound')],
])('a sound %s has no finding', async (_name, scenario) => {
  const report = await vetted(scenario);
  expect(report).toMatchObject({ findings: [], failures: [] });
  const skipped = report.checks.filter((it) => it.contract === 'it' && it.status === 'skipped');
  for (const { check } of skipped) expect(check).toMatch(/^signature-/);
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
  ['account', 'OpenDelegate', ['stranger-funds']],
  ['account', 'OpenForward', ['stranger-funds']],
  ['account with a token', 'OpenAllowance', ['stranger-funds']],
  ['account', 'OpenPause', ['stranger-control']],
  ['account', 'OpenNonce', ['stranger-control']],
  ['account', 'OpenApproval', ['stranger-control']],
  ['account that changes hands', 'AnyoneAccepts', ['stranger-control']],
  ['account', 'NamedValidator', ['signature-required']],
  ['account', 'NamedKey', ['signature-required']],
  ['account', 'UnsetKey', ['signature-required']],
  ['account', 'EmptyMessageSignature', ['signature-required']],
  ['account', 'BareMessage', ['signature-binding']],
  ['paymaster', 'OpenBudget', ['stranger-control']],
  ['paymaster', 'OpenPostOp', ['entry-point-only']],
  ['paymaster', 'OpenManage', ['stranger-funds']],
  ['paymaster', 'EmptySignature', ['signature-required']],
  ['paymaster', 'DropsWindow', ['signature-window']],
  ['paymaster', 'ReadsClock', ['bundler-rules']],
  ['open paymaster', 'CapOnly', ['paymaster-drain']],
  ['paymaster with budgets', 'BooksGasOnly', ['paymaster-drain']],
  ['paymaster with budgets', 'BooksInPostOp', ['paymaster-post-op']],
  ['factory', 'UnboundOwner', ['factory-address']],
  ['factory', 'OwnerOnlyForEntryPoint', ['factory-address']],
  ['factory', 'OpenPause', ['stranger-control']],
] as const)('%s with %s: %j', async (role, fault, checks) => {
  const declare = {
    account,
    paymaster,
    factory,
    'account with a token': withToken,
    'account that changes hands': withHandover,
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
      message: expect.stringContaining('another chain or EntryPoint.'),
    },
  ]);
});

describe('an approval that ends with a number that is not signed', () => {
  const signer = join(folder, 'loose.cjs');
  writeFileSync(
    signer,
    `exports.data = (op, { key, domain }) => {
       const signature = key('alice').sign(Buffer.from(domain.chainId.slice(2), 'hex'));
       return Uint8Array.from([...Buffer.alloc(9), ...signature, 0, 0, 0, 0x70]);
     };`,
  );
  const told = ({ findings }: VetReport): string => findings.map((it) => it.message).join('\n');

  test('is found if that is its expiry', async () => {
    const report = await vetted(paymaster('UnsignedExpiry', { signer }));
    expect(told(report)).toContain('validUntil was changed');
  });

  test('is found if that is its price', async () => {
    const report = await vetted({
      ...paymaster('UnsignedPrice', { signer }),
      contracts: { usd: { fixture: 'psp22_token', args: ['2 UNIT'] } },
      steps: [
        { set: { storage: { it: { token: 'usd' } } } },
        { call: 'usd.transfer', args: ['wallet', '1 UNIT', '0x'] },
        { call: 'usd.approve', from: 'wallet', args: ['it', '1 UNIT'] },
        { op: 'wallet', paymaster: 'it' },
      ],
    });
    expect(told(report)).toContain('took 0 of usd in place of 1879048192');
  });
});

test("a finding's scenario fails, and passes once the fault is mended", async () => {
  const [finding] = (await vetted(paymaster('OpenPostOp'))).findings;
  const file = finding?.file ?? '';
  expect(await runScenarios(loadSuite([file]))).toMatchObject({ passed: 0, failed: 1 });
  writeFileSync(file, readFileSync(file, 'utf8').replace('OpenPostOp', 'Sound'));
  expect(await runScenarios(loadSuite([file]))).toMatchObject({ passed: 1, failed: 0 });
});

test('a window that cannot be seen is not said to be sound', async () => {
  const { checks } = await vetted(account('Sound', { deployed: true }));
  expect(checks.find(({ check }) => check === 'signature-window')).toMatchObject({
    status: 'skipped',
    reason: expect.stringContaining('no validity window'),
  });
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
