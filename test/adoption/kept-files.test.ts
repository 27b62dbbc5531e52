// The files of `up --state` and `up --record` lose nothing, whatever ends or shares them.

import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { replaceFile } from '../../harness/base/replace-file';
import { contextOf } from '../../harness/devnet/methods';
import { startDevnet } from '../../harness/devnet/start';
import { Journal } from '../../harness/devnet/persist/journal';
import { currentMoment } from '../../harness/devnet/persist/saved-state';
import { decodeStateFile } from '../../harness/devnet/persist/state-file';
import { FileLock } from '../../harness/serve/files/file-lock';
import { StateKeeper } from '../../harness/serve/files/state-keeper';
import { cli, startCli, tempProject } from '../cli/helpers';
import { closing, signedTransfer, until } from '../node/helpers';

const keep = closing();
const HELD = `
name: An operation waits
accounts:
  wallet: { kind: simple, owner: bob, balance: 100 UNIT }
steps:
  - { op: wallet, hold: true }
`;
let project;
beforeEach(() => void (project = tempProject({ 'held.yaml': HELD })));
const pathOf = (file) => join(project.cwd, file);

describe('a journal', () => {
  async function kept({ state, ...options } = {}) {
    const devnet = keep(await startDevnet({ state, bundler: { maxHistory: 3 } }));
    await devnet.deploy('counter', { fixture: 'counter' });
    await devnet.addAccount('wallet', { kind: 'simple', deposit: '500 UNIT', deployed: true });
    const [file, problems] = [pathOf('devnet.state'), []];
    const keeper = await StateKeeper.start({
      lock: keep(new FileLock(file)),
      moment: () => currentMoment(contextOf(devnet)),
      onProblem: (problem) => problems.push(problem),
      ...options,
    });
    keep(keeper);
    const count = (more) =>
      devnet.op('wallet', { calls: [{ call: 'counter.increment' }], ...more });
    return { devnet, file, keeper, problems, count };
  }

  /** All that a saved devnet holds, without what a journal has left behind. */
  function contentOf({ header, nodes }) {
    return { header, nodes: new Set(nodes.map((node) => Buffer.from(node).toString('latin1'))) };
  }

  async function expectWhole(file, devnet) {
    const found = contentOf(decodeStateFile(readFileSync(file)));
    const expected = contentOf(decodeStateFile(await devnet.save()));
    expect(found.header).toEqual(expected.header);
    expect([...expected.nodes].filter((node) => !found.nodes.has(node))).toHaveLength(0);
  }

  test.each([
    ['only grows', {}],
    ['is often written anew', { spareBytes: -Infinity }],
    ['goes on from a saved devnet', { resumes: true }],
  ])(
    'that %s holds all that a full save does, after any changes',
    async (_how, { resumes, ...options }) => {
      const state = resumes && (await keep(await startDevnet()).save());
      const { devnet, file, keeper, problems, count } = await kept({ state, ...options });
      const snapshots = [await devnet.snapshot()];
      let serial = 0;
      const changes = [
        () => count(),
        () => count({ hold: true }),
        () => devnet.bundle(),
        () => devnet.advance('2h'),
        () => devnet.addKey(`key${serial++}`),
        () => devnet.deploy(`token${serial++}`, { fixture: 'psp22_token', args: [5] }),
        () =>
          devnet.bundler.setReputation(devnet.address('counter'), {
            opsSeen: ++serial,
            opsIncluded: 1,
          }),
        () => devnet.bundler.configure({ maxPoolSize: 100 + serial++ }),
        async () => snapshots.push(await devnet.snapshot()),
        () => snapshots[serial++ % snapshots.length].restore(),
      ];
      const order = fc.shuffledSubarray(changes, { minLength: changes.length });
      for (const round of fc.sample(order, { seed: 1, numRuns: 2 })) {
        for (const change of round) {
          await change();
          await keeper.save();
        }
        await expectWhole(file, devnet);
      }
      expect(problems).toEqual([]);
    },
  );

  test('that was written anew regains what only an older snapshot had', async () => {
    const { devnet } = await kept();
    const resumed = keep(await startDevnet({ state: await devnet.save() }));
    const start = async () => Journal.start(await currentMoment(contextOf(resumed)));
    await start();
    const snapshot = await resumed.snapshot();
    await resumed.op('wallet', { calls: [{ call: 'counter.increment' }] });
    const { journal, bytes } = await start();
    await snapshot.restore();
    const change = journal.advanceTo(await currentMoment(contextOf(resumed)));
    writeFileSync(pathOf('anew'), Buffer.concat([bytes, change]));
    await expectWhole(pathOf('anew'), resumed);
  });

  test('grows by what changed, and not at all while nothing does', async () => {
    const { file, keeper, count } = await kept();
    const size = async () => (await keeper.save(), statSync(file).size);
    const first = await size();
    expect(await size()).toBe(first);
    await count();
    const growth = (await size()) - first;
    expect(growth).toBeGreaterThan(0);
    expect(growth).toBeLessThan(first / 50);
  });

  test('that is torn loses its end alone, and one that is damaged before that is refused', async () => {
    const { file, keeper, count } = await kept();
    await count();
    await keeper.save();
    const whole = statSync(file).size;
    await count({ hold: true });
    await keeper.save();
    const bytes = readFileSync(file);
    const resumed = async (state) => {
      const devnet = keep(await startDevnet({ state }));
      return [(await devnet.query('counter.get')).returned, await devnet.poolSize()];
    };
    expect(await resumed(bytes)).toEqual([1n, 1]);
    expect(await resumed(bytes.subarray(0, -1))).toEqual([1n, 0]);

    const { header } = decodeStateFile(bytes.subarray(0, whole));
    for (const end of [whole + 1, whole + 8, whole + 12, whole + 100]) {
      expect(decodeStateFile(bytes.subarray(0, end)).header).toEqual(header);
      expect(decodeStateFile(Buffer.from(bytes).fill(0, end)).header).toEqual(header);
    }
    expect(() => decodeStateFile(Buffer.from(bytes).fill(7, whole - 50, whole - 40))).toThrow(
      'damaged',
    );
    expect(() => decodeStateFile(bytes.subarray(0, 1000))).toThrow('damaged');
  });

  test('that is removed comes back whole', async () => {
    const { devnet, file, keeper, count } = await kept();
    rmSync(file);
    await count();
    await keeper.save();
    await expectWhole(file, devnet);
  });
});

describe('a lock', () => {
  test('is taken from a process that is gone, with the drafts that it left', () => {
    project.write({ 'a.state.lock': `${2 ** 30}\n${hostname()}\n1\nx`, 'a.state.7-0.tmp': '' });
    keep(new FileLock(pathOf('a.state')));
    expect(existsSync(pathOf('a.state.7-0.tmp'))).toBe(false);
  });

  test("of another machine's holds while it is renewed, and its loser stops writing", () => {
    const first = keep(new FileLock(pathOf('a.state')));
    project.write({ 'a.state.lock': '1\nelsewhere\n1\nx' });
    expect(() => first.confirm()).toThrow('process 1 on elsewhere');
    utimesSync(pathOf('a.state.lock'), 0, 0);
    keep(new FileLock(pathOf('a.state')));
    expect(() => first.confirm()).toThrow(`process ${process.pid}`);
  });
});

test('replacing any file removes its old drafts, and nothing else', () => {
  const names = ['r.json.7-0.tmp', 'r.json.mine.tmp', 'other.7-0.tmp'];
  for (const name of [...names, 'r.json.8-0.tmp']) writeFileSync(pathOf(name), '');
  for (const name of names) utimesSync(pathOf(name), 0, 0);
  replaceFile(pathOf('r.json'), '{}');
  const left = readdirSync(project.cwd).filter((name) => name.endsWith('.tmp'));
  expect(left.sort()).toEqual(['other.7-0.tmp', 'r.json.8-0.tmp', 'r.json.mine.tmp']);
});

async function up(...args) {
  const running = startCli(
    ['up', '--json', '--port', '0', '--bundler-port', '0', ...args],
    project,
  );
  const stop = () => (running.interrupt(), running.done);
  keep({ close: stop });
  const urls = JSON.parse(await running.waitFor('\n'));
  const rpc = async (to, method, ...params) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const reply = await fetch(urls[to].replace(/^ws/, 'http'), { method: 'POST', body });
    const { result, error } = await reply.json();
    expect(error).toBeUndefined();
    return result;
  };
  return { rpc, stop };
}

test.each(['--state', '--record'])('up %s refuses a file that another has', async (flag) => {
  keep(new FileLock(pathOf('shared')));
  const { code, stderr } = await cli(['up', flag, 'shared'], project);
  expect([code, stderr]).toEqual([3, expect.stringContaining('shared is in use by another')]);
  expect(existsSync(pathOf('shared'))).toBe(false);
});

describe('a restart with --state', () => {
  test('keeps both modes and both pools, until a flag says otherwise', async () => {
    const first = await up('held.yaml', '--state', 's', '--bundler', 'maxPoolSize=7');
    await first.rpc('bundler', 'debug_bundler_setBundlingMode', 'manual');
    await first.rpc('chain', 'dev_setBlockBuildMode', 'Manual');
    const { chain } = keep(await startDevnet());
    const extrinsic = await signedTransfer(chain, 1000);
    await first.rpc('chain', 'author_submitExtrinsic', extrinsic);
    await first.stop();
    expect(readdirSync(project.cwd).sort()).toEqual(['held.yaml', 'package.json', 's']);

    const second = await up('--state', 's');
    const config = await second.rpc('bundler', 'debug_bundler_getConfiguration');
    expect(config).toMatchObject({ mode: 'manual', maxPoolSize: 7 });
    expect(await second.rpc('chain', 'author_pendingExtrinsics')).toEqual([extrinsic]);
    expect((await second.stop()).stderr).toContain('Bundling is manual');
    expect(decodeStateFile(readFileSync(pathOf('s'))).header.serving.buildMode).toBe('Manual');

    const third = await up('--state', 's', '--bundling', 'auto');
    expect(await third.rpc('bundler', 'aa_getHealth')).toMatchObject({ mode: 'auto' });
  });

  test.each([
    [true, 'manual'],
    [false, 'auto'],
  ])('from a file that no up wrote, with a held operation (%s), is %s', async (hold, mode) => {
    const devnet = keep(await startDevnet());
    await devnet.addAccount('wallet', { kind: 'simple', deposit: '5 UNIT' });
    await devnet.op('wallet', { hold });
    writeFileSync(pathOf('s'), await devnet.save());
    const { rpc } = await up('--state', 's');
    expect(await rpc('bundler', 'aa_getHealth')).toMatchObject({ mode, poolSize: Number(hold) });
  });
});

describe('--record', () => {
  async function record(blocks) {
    const { rpc, stop } = await up('--record', 'bug.yaml');
    if (blocks) await rpc('chain', 'dev_newBlock', { count: blocks });
    await stop();
    return project.read('bug.yaml');
  }
  const edit = (text) => text.replace('blocks: 2', 'blocks: 9');

  test('adds to the last recording, and refuses one that has been edited', async () => {
    await record(0);
    const first = await record(2);
    expect(await record(0)).toBe(first);
    const both = await record(3);
    expect(both.match(/^name: .*|blocks: \d/gm)).toEqual([
      ...['name: What clients sent', 'blocks: 2'],
      ...['name: What clients sent after a restart (part 2)', 'blocks: 3'],
    ]);
    expect(await cli(['run', 'bug.yaml'], project)).toMatchObject({ code: 0 });

    project.write({ 'bug.yaml': edit(both) });
    const { code, stderr } = await cli(['up', '--record', 'bug.yaml'], project);
    expect([code, stderr]).toEqual([2, expect.stringContaining('has been edited')]);
    expect(project.read('bug.yaml')).toBe(edit(both));
    expect(existsSync(pathOf('bug.yaml.lock'))).toBe(false);
  });

  test('keeps all of a recording that has no checksum, and sets a full one aside', async () => {
    const old = edit(await record(2)).replace(/^# Checksum.*\n/m, '');
    project.write({ 'bug.yaml': old });
    expect((await record(3)).match(/blocks: \d/g)).toEqual(['blocks: 9', 'blocks: 3']);

    const full = old + '---\nname: more\n'.repeat(10);
    project.write({ 'bug.yaml': full });
    expect((await record(4)).match(/blocks: \d/g)).toEqual(['blocks: 4']);
    expect(project.read('bug.2.yaml')).toBe(full);
  });

  test('goes on in another file when this one is edited meanwhile', async () => {
    const { rpc, stop } = await up('--record', 'bug.yaml');
    await rpc('chain', 'dev_newBlock', { count: 2 });
    await until(() => project.read('bug.yaml').includes('blocks: 2'));
    const edited = edit(project.read('bug.yaml'));
    project.write({ 'bug.yaml': edited });
    await rpc('chain', 'dev_newBlock');
    expect((await stop()).stderr).toContain('the recording goes on in bug.2.yaml');
    expect(project.read('bug.yaml')).toBe(edited);
    expect(project.read('bug.2.yaml')).toContain('blocks: 3');
  });
});
