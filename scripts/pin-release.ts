// Keeps what a release offers and what it stores, in test/release/<version>/.
// Usage: npm run pin-release -- <a built checkout of the release>

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type * as Client from '../harness/client';
import type * as Api from '../harness/index';
import { readExports } from './release/exports';
import { readFlags } from './release/flags';
import { documentedRoutes, servedMethods, type Endpoints, type Routes } from './release/routes';

type Transfer = Record<'sender' | 'to', string>;

const release = resolve(process.argv[2] ?? '.');
const manifest = JSON.parse(readFileSync(join(release, 'package.json'), 'utf8')) as {
  version: string;
  files: string[];
  exports: object;
};
const pinned = join(__dirname, '..', 'test', 'release', manifest.version);
const project = realpathSync(mkdtempSync(join(tmpdir(), 'pin-release-')));
const installed = join(project, 'node_modules', 'aa-devnet');
const command = join(installed, 'bin', 'aa-devnet.js');

function cli(...args: string[]): string {
  return execFileSync(process.execPath, [command, ...args], { cwd: project, encoding: 'utf8' });
}

function pin(name: string, value: unknown): void {
  writeFileSync(join(pinned, name), `${JSON.stringify(value, null, 2)}\n`);
}

/** The release is installed as a user has it, so that stored paths are relative to the project. */
function makeProject(): void {
  const copy = (from: string, to: string): void =>
    cpSync(from, to, { recursive: true, filter: (path) => !/\/target$|\.ts$/.test(path) });
  copy(join(__dirname, 'release', 'project'), project);
  copy(join(release, 'test', 'coverage-sample'), join(project, 'crate'));
  for (const name of ['package.json', ...manifest.files.filter((name) => name[0] !== '!')]) {
    copy(join(release, name), join(installed, name));
  }
  symlinkSync(join(release, 'node_modules'), join(installed, 'node_modules'));
}

async function whileUp<T>(args: string[], use: (urls: Endpoints) => Promise<T>): Promise<T> {
  const child = spawn(process.execPath, [command, 'up', '--json', ...args], {
    cwd: project,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'close');
  try {
    for await (const line of createInterface(child.stdout)) {
      return await use(JSON.parse(line) as Endpoints);
    }
    throw new Error('aa-devnet up ended before it was ready');
  } finally {
    child.kill('SIGINT');
    await ended;
  }
}

/** Not every server lists its methods, so each word of the source that could be one is tried. */
async function readRoutes(urls: Endpoints): Promise<Routes> {
  const words = readdirSync(join(release, 'harness'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /(?<!\.test)\.ts$/.test(file))
    .map((file) => readFileSync(join(release, 'harness', file), 'utf8'))
    .flatMap((text) => text.match(/\b[a-z][a-zA-Z]*(_|UserOp)\w+/g) ?? []);
  const listed = await fetch(urls.chain.replace(/^ws/, 'http'), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'rpc_methods' }),
  });
  const { result } = (await listed.json()) as { result: { methods: string[] } };
  const names = [...new Set([...words, ...result.methods])].sort();
  return {
    methods: {
      chain: await servedMethods(urls.chain, names),
      bundler: await servedMethods(urls.bundler, names),
      console: await servedMethods(urls.console, names),
    },
    rest: await documentedRoutes(urls.bundler),
  };
}

/** Through the API, because a scenario would store the absolute path of its bundle. */
async function saveDevnet(): Promise<Transfer> {
  const { startDevnet } = require(installed) as typeof Api;
  const devnet = await startDevnet();
  await devnet.deploy('sample', { bundle: 'crate/built/sample.contract' });
  await devnet.deploy('token', { fixture: 'psp22_token', args: [1000] });
  await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '50 UNIT' });
  await devnet.addPaymaster('sponsor', { kind: 'verifying', deposit: '50 UNIT' });
  await devnet.call('token.transfer', { args: ['wallet', 100, '0x'] });
  await devnet.op('wallet');
  writeFileSync('devnet.state', await devnet.save());
  const transfer = { sender: devnet.address('wallet'), to: devnet.address('dave') };
  await devnet.close();
  return transfer;
}

/** Has one operation mined and leaves a second in the pool. Each transfers 1. */
async function sendOperations(urls: Endpoints, { sender, to }: Transfer): Promise<object> {
  const sdk = require(join(installed, 'dist', 'client.js')) as typeof Client;
  const client = new sdk.BundlerClient(urls.bundler);
  const fields = { sender, callData: sdk.encodeCalls([{ to, value: 1n }]) };
  const parties = { signer: sdk.keySigner(sdk.devKey('bob')) };
  const mined = await client.send(await client.prepare(fields, parties));
  await client.request('debug_bundler_sendBundleNow');
  const receipt = await client.waitForReceipt(mined);
  const pooled = await client.send(await client.prepare(fields, parties));
  client.close();
  return { receipt, pooled };
}

async function main(): Promise<void> {
  makeProject();
  process.chdir(project);
  cli('build', 'crate', '--out-dir', 'crate/built');
  cli('weights', 'write');
  for (const shard of [1, 2]) {
    cli('run', '--coverage', '--shard', `${shard}/2`, '--report-dir', `shards/${shard}`);
  }
  const { coverage } = JSON.parse(cli('merge', 'shards', '--json')) as {
    coverage: { totals: object };
  };
  const transfer = await saveDevnet();
  const kept = ['--state', 'devnet.state', '--record', 'recording.yaml', '--bundling', 'manual'];
  const operations = await whileUp(kept, (urls) => sendOperations(urls, transfer));

  rmSync(pinned, { recursive: true, force: true });
  cpSync(project, join(pinned, 'project'), {
    recursive: true,
    filter: (path) => !/\/(node_modules|junit\.xml|index\.html|lcov\.info)$/.test(path),
  });
  cpSync(join(release, 'schema'), join(pinned, 'schema'), { recursive: true });
  pin('operations.json', operations);
  pin('coverage.json', coverage.totals);
  pin('routes.json', await whileUp([], readRoutes));
  pin('flags.json', await readFlags(async (words) => cli(...words, '--help')));
  pin('exports.json', readExports(release));
  pin('files.json', {
    exports: Object.keys(manifest.exports),
    fixtures: readdirSync(join(release, 'fixtures')),
  });
}

void main().finally(() => rmSync(project, { recursive: true, force: true }));
