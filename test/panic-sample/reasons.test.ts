// What the API, jest, the bundler and `run` say of a panic.

import { join } from 'node:path';
import { matchers } from '../../harness/jest/matchers';
import { useDevnet } from '../../harness/jest/use-devnet';
import { cli, startCli } from '../cli/helpers';
import { faultyProject, SOURCE } from './project';

expect.extend(matchers);

// It is loaded on first use, and so after this.
const annotate = jest.fn(jest.requireActual('../../harness/coverage/annotate').annotate);
jest.doMock('../../harness/coverage/annotate', () => ({ annotate }));

const bundle = join(__dirname, 'built', 'faulty.contract');
const OVERFLOW = 'panicked: attempt to add with overflow (test/panic-sample/src/lib.rs:46)';
const SCRIPTED = /it panicked: the script says to trap \(contracts\/.*\/player\.rs:\d+\)/;

describe('the API', () => {
  const devnet = useDevnet();
  const overflow = { call: 'faulty.add', args: [255] };

  beforeEach(async () => {
    await devnet.deploy('faulty', { bundle, constructor: 'new', args: [10] });
    await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '9 UNIT' });
  });

  test('a call, a query and a constructor', async () => {
    expect((await devnet.call('faulty.add', { args: [255] })).reason).toBe(
      `faulty.add ${OVERFLOW}`,
    );
    expect((await devnet.query('faulty.quarter', { args: [12] })).reason).toContain(
      'panicked: assertion `left != right` failed; left: 6; right: 6 (',
    );
    await expect(
      devnet.deploy('high', { bundle, constructor: 'new', args: [251] }),
    ).rejects.toThrow(/high\.new panicked: a start of 251 is too high \(.*lib\.rs:40\)/);
  });

  test('each operation of a bundle has its own panic', async () => {
    await devnet.addAccount('other', { kind: 'simple', owner: 'eve', balance: '9 UNIT' });
    await devnet.op('wallet', { calls: [overflow], hold: true });
    await devnet.op('other', { calls: [{ call: 'faulty.refuse', args: ['no'] }], hold: true });
    const { operations } = await devnet.bundle();
    expect(operations.map(({ reason }) => reason)).toEqual([
      `faulty.add ${OVERFLOW}`,
      'faulty.refuse panicked: no (test/panic-sample/src/lib.rs:92)',
    ]);
  });

  test('an operation that runs out of weight did not panic', async () => {
    const override = { callGasLimit: { refTime: 100_000_000 } };
    const { reason } = await devnet.op('wallet', { calls: [overflow], override });
    expect(reason).toMatch(/^\S+ ran out of weight/);
  });

  test.each(['bundler', 'entryPoint'] as const)('validation, by way of the %s', async (via) => {
    await devnet.addAccount('odd', { kind: 'double', balance: '9 UNIT', deployed: true });
    await devnet.addPaymaster('sponsor', { kind: 'double', deposit: '5 UNIT' });
    const account = await devnet.op('odd', { via, signing: { script: ['Trap'] } });
    expect([account.rejection?.code, account.hint]).toEqual(['AA23', undefined]);
    expect(account.reason).toMatch(SCRIPTED);
    const paymaster = { name: 'sponsor', script: ['Trap'] };
    expect((await devnet.op('wallet', { via, paymaster })).reason).toMatch(SCRIPTED);

    const override = { verificationGasLimit: { refTime: 100_000_000 } };
    expect(await devnet.op('odd', { via, override })).toMatchObject({
      reason: 'AA23 account validation failed: it ran out of weight',
      hint: expect.stringMatching(/^Raise verificationGasLimit\.refTime/),
    });
  });

  test('postOp', async () => {
    await devnet.addPaymaster('sponsor', { kind: 'double', deposit: '5 UNIT' });
    const paymaster = { name: 'sponsor', script: [{ PostOp: ['Trap'] }] };
    const { reason } = await devnet.op('wallet', { paymaster });
    expect(reason).toMatch(/^sponsor\.post_op panicked: the script says to trap \(/);
  });

  test("a matcher's failure has the source", async () => {
    const outcome = await devnet.op('wallet', { calls: [overflow] });
    await expect(expect(outcome).toSucceed()).rejects.toThrow(
      /attempt to add with overflow[^]*at add \(.*:46:23\)\n.*46 │ let sum = self\.total \+ amount;/,
    );
  });
});

describe('run', () => {
  test('shows the panic in a failure and in the reports, as text', async () => {
    const project = faultyProject(
      '  - { op: wallet, calls: [{ call: faulty.refuse, args: ["<i>"] }] }',
    );
    const { code, stdout } = await cli(['run', '--report-dir', 'out'], project);
    expect(code).toBe(1);
    expect(stdout).toContain(`reason    faulty.refuse panicked: <i> (${SOURCE}:92)`);
    expect(stdout).toMatch(
      /at refuse \(contracts\/src\/lib\.rs:92:13\)\n.*92 │ panic!\("\{text\}"\);/,
    );
    const page = project.read('out/index.html');
    expect(page).toContain(`at refuse (${SOURCE}:92:13)`);
    expect(page).not.toContain('panicked: <i>');
  });

  test.each([
    ['overflow', 0],
    ['lib.rs:46', 0],
    ['faulty.add panicked or ran out of weight', 0],
    ['divide by zero', 1],
    ['ran out of weight', 1],
  ])('"reason: %s" on an overflow exits with %d', async (reason, code) => {
    const expectation = `expect: { traps: true, reason: "${reason}" }`;
    const calls = 'calls: [{ call: faulty.add, args: [255] }]';
    const project = faultyProject(`  - { op: wallet, ${calls}, ${expectation} }`);
    expect((await cli(['run'], project)).code).toBe(code);
  });

  test('does not look into a trap that is all a step expects', async () => {
    annotate.mockClear();
    const steps = (extra: string) => `
  - { call: faulty.add, args: [255], expect: { traps: true${extra} } }
  - { op: wallet, calls: [{ call: faulty.add, args: [255] }], expect: { traps: true${extra} } }`;
    expect((await cli(['run'], faultyProject(steps('')))).code).toBe(0);
    expect(annotate).not.toHaveBeenCalled();
    expect((await cli(['run'], faultyProject(steps(', reason: overflow')))).code).toBe(0);
    expect(annotate).toHaveBeenCalledTimes(2);
  });

  test('--logs prints what contracts print, and only then', async () => {
    const project = faultyProject(
      '  - { op: wallet, calls: [{ call: faulty.log, args: ["a\\nb\\e"] }] }',
    );
    expect((await cli(['run'], project)).stdout).not.toContain('total:');
    const { code, stdout } = await cli(['run', '--logs'], project);
    expect(code).toBe(0);
    expect(stdout).toMatch(/set-up\n +faulty: starting at 10\n/);
    expect(stdout).toMatch(
      /own\.yaml:7\n +faulty: a\n +faulty: b\S+ in block \d+\n +faulty: total: 0\n/,
    );
    expect(stdout).not.toContain('\u001b');
  });
});

test('up explains a trap that its scenario expected, for the clients that come later', async () => {
  const calls = 'calls: [{ call: faulty.add, args: [255] }]';
  const project = faultyProject(`  - { op: wallet, ${calls}, expect: { traps: true } }`);
  const { scenarios } = JSON.parse((await cli(['run', '--json'], project)).stdout);
  const ports = ['--port', '0', '--bundler-port', '0', '--console-port', '0'];
  const up = startCli(['up', 'scenarios/own.yaml', '--json', ...ports], project);
  try {
    const { bundler } = JSON.parse(await up.waitFor('\n'));
    const params = [scenarios[0].steps[0].operations[0].hash];
    const response = await fetch(bundler, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({
        jsonrpc: '2.0',
        id: 1,
        method: 'eth_getUserOperationReceipt',
        params,
      }),
    });
    expect(await response.text()).toContain('it panicked: attempt to add with overflow');
  } finally {
    up.interrupt();
    await up.done;
  }
});
