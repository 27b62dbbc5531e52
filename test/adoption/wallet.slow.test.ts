// A wallet developer's paths: the SDK's page, run on the packed package in Node and in a browser.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import sirv from 'sirv';
import { describeWithBrowser, launchBrowser } from '../browser';
import { Devices } from '../console/devices';
import { closing, until } from '../node/helpers';
import { DOCS_SCENARIO, example, wholePage } from '../sdk/examples';
import { projectWithPackage, succeed } from './package';

jest.setTimeout(1_800_000);

const TYPED = `
import { connect, devKey, type Addressable, type Hex } from 'aa-devnet/client';
import { encodeModularAccount } from 'aa-devnet/signers';

interface Token {
  messages: {
    transfer: { args: [to: Addressable, value: bigint, data: Hex]; returns: null };
    balanceOf: { args: [owner: Addressable]; returns: bigint };
  };
  events: { Transfer: { value: bigint } };
}
const client = await connect();
const account = await client.simpleAccount({ owner: devKey('bob') });
const token = await client.devnetContract<Token>('token');
const receipt = await account.send({ calls: [token.calls.transfer(account, 1n, '0x')] });
export const sum: bigint = (await token.query.balanceOf(account)) + token.events(receipt, 'Transfer')[0].value;
encodeModularAccount({ entryPoint: client.entryPoint, owners: [devKey('bob')] });
// @ts-expect-error: a wrong argument
token.calls.transfer(account, 'all', '0x');
// @ts-expect-error: a wrong message
token.calls.tranfer(account, 1n, '0x');
`;

const keep = closing();
let project, devnet, up;

beforeAll(async () => {
  project = await projectWithPackage();
  project.write({ 'wallet.yaml': DOCS_SCENARIO });
  const ports = ['--port', '0', '--bundler-port', '0', '--console-port', '0'];
  const args = ['node_modules/aa-devnet/bin/aa-devnet.js', 'up', 'wallet.yaml', '--json', ...ports];
  devnet = spawn(process.execPath, args, { cwd: project.cwd, stdio: ['ignore', 'pipe', 'ignore'] });
  const [line] = await once(createInterface(devnet.stdout), 'line');
  up = JSON.parse(line);
});

afterAll(async () => {
  if (devnet?.kill('SIGINT')) await once(devnet, 'exit');
});

test('in Node, the whole page runs, and then its first program again', async () => {
  for (const { code, printed } of [wholePage(up), example('first.mjs', up)]) {
    project.write({ 'main.mjs': code });
    expect((await succeed('node main.mjs', project.cwd)).trim().split('\n')).toEqual(printed);
  }
});

test('with types for a contract, a wrong message or argument does not compile', async () => {
  project.write({ 'typed.mts': TYPED });
  const flags = '--noEmit --strict --skipLibCheck --target es2022 --module node16';
  expect(await succeed(`npx --no-install tsc ${flags} typed.mts`, project.cwd)).toBe('');
});

describeWithBrowser('in a page that Vite builds', () => {
  test.each(['first.mjs', 'page.js'] as const)('%s runs', async (name) => {
    const { code, printed } = example(name, up);
    project.write({
      'index.html': '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
      'main.js': code,
    });
    const vite = join(dirname(require.resolve('vite/package.json')), 'bin', 'vite.js');
    await succeed(`node "${vite}" build --target es2022`, project.cwd);
    const server = keep(createServer(sirv(join(project.cwd, 'dist'))).listen(0, '127.0.0.1'));
    await once(server, 'listening');

    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await new Devices(await page.context().newCDPSession(page)).use('laptop');
      const lines = [];
      page.on('console', (message) => message.type() === 'log' && lines.push(message.text()));
      page.on('pageerror', (error) => lines.push(error.message));
      await page.goto(`http://localhost:${server.address().port}`);
      await until(() => lines.length >= printed.length);
      expect(lines).toEqual(printed);
    } finally {
      await browser.close();
    }
  });
});
