// A contract developer's paths, in a project of their own.

import {
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { packageFile } from '../../harness/base/package-files';
import { testWith } from '../tools';
import { tempProject } from '../cli/helpers';
import { codeBlocks } from '../markdown';
import { followGuide } from './follow-guide';
import { copyOfSources, projectWithPackage, succeed, tarball } from './package';

jest.setTimeout(1_800_000);

const USE = `
  const devnet = await startDevnet();
  await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: 5n * UNIT });
  const { status } = await devnet.op('wallet', { calls: [{ transfer: 'dave', value: UNIT }] });
  await devnet.close();
  console.log(status, typeof BundlerClient, typeof modularSigner);
`;
const IMPORTS = `
import { startDevnet, UNIT } from 'aa-devnet';
import { BundlerClient } from 'aa-devnet/client';
import { modularSigner } from 'aa-devnet/signers';
`;
const TYPED = `${IMPORTS}
import { useDevnet } from 'aa-devnet/jest';
import { apiOf } from 'aa-devnet/polkadot';
import type { ApiPromise } from '@polkadot/api';
export async function main(): Promise<void> {${USE}
  const api: ApiPromise = await apiOf(devnet);
  await expect(useDevnet().query('counter.get')).toSucceedWith(0);
  // @ts-expect-error: a misspelt option is a type error
  await devnet.op('wallet', { paymastr: 'sponsor' });
}`;

test('the package holds what users need, and nothing else', async () => {
  const files = (await succeed(`tar tzf "${await tarball()}"`, '.')).trim().split('\n');
  const tops = new Set(files.map((file) => file.split('/')[1]));
  expect([...tops].sort()).toEqual([
    ...['LICENSE', 'README.md', 'bin', 'contracts', 'dist', 'docker', 'docs', 'fixtures'],
    ...['package.json', 'rust-toolchain.toml', 'scenarios', 'schema', 'templates'],
  ]);
  expect(files).toContain('package/dist/web/index.html');
  expect(files.filter((file) => /\.test\.|\.map$|(?<!\.d)\.tsx?$/.test(file))).toEqual([]);
});

describe.each(['unpacked', 'tarball', 'git'] as const)('installed: %s', (how) => {
  let project;
  beforeAll(async () => {
    project = await projectWithPackage(how);
  });

  test('init writes a scenario that passes at once, and keeps what is there', async () => {
    const output = await succeed('npx --no-install aa-devnet init', project.cwd);
    expect(output).toMatch(/wrote +scenarios\/first-operation.yaml/);
    const [, schema] = /\$schema=(.*)/.exec(project.read('scenarios/first-operation.yaml'))!;
    expect(schema).toBe('../node_modules/aa-devnet/schema/scenario.schema.json');
    expect(existsSync(join(project.cwd, 'scenarios', schema))).toBe(true);

    const workflow = project.read('.github/workflows/scenarios.yml');
    const [, command] = /- run: (npx .* run .*)/.exec(workflow)!;
    expect(await succeed(command, project.cwd)).toMatch(/1 passed/);
    expect(project.read('reports/lcov.info')).toMatch(/^DA:\d+,[1-9]/m);

    project.write({ 'aa-devnet.config.yaml': '# mine\n' });
    expect(await succeed('npx --no-install aa-devnet init', project.cwd)).not.toMatch(/wrote/);
    expect(project.read('aa-devnet.config.yaml')).toBe('# mine\n');
  });

  test('a damaged start-up cache is passed over, and then made again', async () => {
    const command = (args: string) =>
      succeed(`XDG_CACHE_HOME="$PWD/.cache" npx --no-install aa-devnet ${args}`, project.cwd);
    await command('run');
    const folder = join(project.cwd, '.cache', 'aa-devnet', 'start-up');
    const files = readdirSync(folder).map((name) => join(folder, name));
    expect(files).toHaveLength(1); // V8's code. The package holds its runtime unpacked.
    const damaged = files.map((file) => readFileSync(file).fill(0xff, 4096, 65_536));
    files.forEach((file, at) => writeFileSync(file, damaged[at]!));
    expect(await command('--version')).toMatch(/^\d+\.\d+/);
    expect(await command('run')).toMatch(/1 passed/);
    expect(files.filter((file, at) => readFileSync(file).equals(damaged[at]!))).toEqual([]);
  });

  test('ES modules and CommonJS import it, without a warning', async () => {
    project.write({
      'esm.mjs': IMPORTS + USE,
      'common.cjs': `${IMPORTS.replace(/import (.*) from (.*);/g, 'const $1 = require($2);')}
        (async () => {${USE}})();`,
    });
    for (const file of ['esm.mjs', 'common.cjs']) {
      expect(await succeed(`node ${file}`, project.cwd)).toBe('succeeded function function\n');
    }
  });

  test("the polkadot.js page's examples run in both module formats, without a warning", async () => {
    const code = codeBlocks('docs/guides/polkadot-js.md')
      .map((block) => block.code)
      .join('\n');
    const required = code.replace(/import (.*) from (.*);/g, 'const $1 = require($2);');
    project.write({ 'polkadot.mjs': code, 'polkadot.cjs': `(async () => {${required}})();` });
    for (const file of ['polkadot.mjs', 'polkadot.cjs']) {
      expect(await succeed(`node ${file}`, project.cwd)).toBe('');
    }
  });

  test('both get its types', async () => {
    project.write({ 'typed.mts': TYPED, 'typed.cts': TYPED });
    const flags = '--noEmit --strict --skipLibCheck --target es2022 --module nodenext';
    expect(await succeed(`npx --no-install tsc ${flags} typed.mts typed.cts`, project.cwd)).toBe(
      '',
    );
  });

  test("the docs' jest example passes in parallel workers, and leaves nothing open", async () => {
    const [{ code }] = codeBlocks('docs/reference/jest.md');
    project.write({ 'one.test.js': code, 'two.test.js': code });
    const parallel = await succeed(
      'npx --no-install jest --maxWorkers 2 --testTimeout 60000',
      project.cwd,
    );
    expect(parallel).toMatch(/Tests: +6 passed, 6 total/);
    const watched = await succeed(
      'npx --no-install jest --detectOpenHandles --testTimeout 60000 one',
      project.cwd,
    );
    // Only this run can tell: jest gives a worker half a second to exit, which a busy machine misses.
    expect(watched).not.toMatch(/open handle|did not exit/);
  });
});

test("after the README's install, init's workflow passes in a fresh checkout", async () => {
  const { cwd, read } = tempProject({
    'mine/package.json': '{ "private": true }',
    'mine/.gitignore': 'node_modules/\n',
  });
  renameSync(copyOfSources(), join(cwd, 'aa-devnet'));
  symlinkSync(packageFile('node_modules'), join(cwd, 'aa-devnet', 'node_modules'));
  const install = codeBlocks('README.md').find(({ code }) => code.includes('npm install'))!;
  expect(await succeed(`git init -q\n${install.code}`, join(cwd, 'mine'))).not.toContain(
    'warning:',
  );
  const commit =
    'git add -A && git -c user.name=test -c user.email=test@example.com commit -qm first';
  await succeed(commit, join(cwd, 'mine'));

  const checkout = join(tempProject().cwd, 'checkout');
  await succeed(`git clone -q mine "${checkout}"`, cwd);
  const { steps } = parse(read('mine/.github/workflows/scenarios.yml')).jobs.scenarios;
  const commands = steps.flatMap((step) => (step.if ? [] : (step.run ?? [])));
  expect(await succeed(commands.join('\n'), checkout)).toMatch(/1 passed/);
});

const withRust = (title, body) => testWith(['Rust 1.85'], title, body);

test.each(['contracts', 'ci', 'integrator', 'wallet'])(
  'the guide %s goes as it says',
  async (name) => {
    await followGuide(`docs/guides/${name}.md`, await projectWithPackage());
  },
);

withRust('the tutorial goes as it says', async () => {
  const project = await projectWithPackage();
  const source = 'contracts/crates/wallet/src/lib.rs';
  const replaced = ['// Your own messages go here.', 'self.owner = owner;'];
  await followGuide('docs/guides/tutorial.md', project, (code) => {
    const old = replaced.shift()!;
    expect(project.read(source)).toContain(old);
    project.write({ [source]: project.read(source).replace(old, code) });
  });
  expect(existsSync(join(project.cwd, 'reports', 'index.html'))).toBe(true);
});

withRust('the paymaster that init writes builds, and passes its scenario', async () => {
  const { cwd } = await projectWithPackage();
  const commands = ['init --paymaster', 'run'].map((c) => `npx --no-install aa-devnet ${c}`);
  expect(await succeed(commands.join('\n'), cwd)).toMatch(/2 passed/);
});

testWith(
  ['Rust 1.85', 'cargo-contract 5'],
  'cargo-contract builds the crates that init writes',
  async () => {
    const { cwd } = await projectWithPackage();
    await succeed('npx --no-install aa-devnet init --account --paymaster', cwd);
    for (const name of ['my_account', 'my_paymaster']) {
      await succeed('cargo contract build --release', join(cwd, 'contracts', 'crates', name));
      await succeed(`cp ${name}/${name}.contract .`, join(cwd, 'contracts', 'target', 'ink'));
    }
    expect(await succeed('npx --no-install aa-devnet run --no-build', cwd)).toMatch(/3 passed/);
  },
);
