// The generated types are held to the real compiler: each marked line must fail, and no other.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { packageFile } from '../../harness/base/package-files';
import { fixtureNames } from '../../harness/contract/artifact-file';
import { cli, tempProject } from '../cli/helpers';

function diagnosticsOf(...files) {
  const { config } = ts.readConfigFile(packageFile('tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, packageFile());
  const program = ts.createProgram(files, {
    ...options,
    typeRoots: [packageFile('node_modules', '@types')],
  });
  return files
    .map((file) => program.getSourceFile(file))
    .flatMap((source) => [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ])
    .map(({ file, start, messageText }) => {
      const line = file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line];
      return `${line}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
}

const USE = `
import { startDevnet, serveDevnet, type Devnet } from ${JSON.stringify(packageFile('harness', 'index'))};
import { connect, type AnyContract } from ${JSON.stringify(packageFile('harness', 'client'))};
import type { Counter, Psp22Token } from './contract-types';

export async function onDevnet() {
  const plain: Devnet = await startDevnet();
  await plain.call('anything.goes', { args: [1] });

  const devnet = await startDevnet<{ token: Psp22Token; counter: Counter; other: AnyContract }>();
  await devnet.call('other.anything', { args: [1] });
  await serveDevnet(devnet);
  await devnet.deploy('token', { fixture: 'psp22_token', args: [1000] });
  await devnet.call('token.transfer', { from: 'bob', args: ['dave', 5n, '0x'] });
  await devnet.call('token.PSP22::transfer', { args: { to: 'dave', value: '1 UNIT', _data: new Uint8Array() } });
  await devnet.call('counter.increment');
  const balance: bigint | undefined = (await devnet.query('token.balanceOf', { args: ['dave'] })).returned;
  await devnet.op('wallet', { calls: [{ call: 'counter.add', args: [2] }, { transfer: 'dave', value: 1 }] });

  // @ts-expect-error
  await devnet.call('token.transfr', { args: ['dave', 5, '0x'] });
  // @ts-expect-error
  await devnet.call('tokn.transfer', { args: ['dave', 5, '0x'] });
  // @ts-expect-error
  await devnet.call('token.transfer', { args: ['dave', 5] });
  // @ts-expect-error
  await devnet.call('token.transfer', { args: [5, 'dave', '0x'] });
  // @ts-expect-error
  await devnet.call('token.transfer');
  // @ts-expect-error
  await devnet.call('counter.increment', { args: [1] });
  // @ts-expect-error
  await devnet.op('wallet', { calls: [{ call: 'counter.add', args: [true] }] });
  // @ts-expect-error
  await devnet.op('wallet', { calls: [{ call: 'counter.ad', args: [2] }] });
  // @ts-expect-error
  await devnet.deploy('token', { fixture: 'psp22_token', args: ['many'] });
  // @ts-expect-error
  const text: string | undefined = (await devnet.query('counter.get')).returned;
  return [balance, text];
}

export async function inSdk(artifact: unknown, address: string) {
  const client = await connect({ bundler: '', chain: '' });
  const token = client.contract<Psp22Token>(artifact, address);
  token.calls.transfer(token, 40n, '0x');
  const balance: bigint = await token.query.balanceOf(address);
  const [{ value } = { value: 0n }] = token.events({ events: [] }, 'Transfer');

  // @ts-expect-error
  token.calls.transfr(address, 40n, '0x');
  // @ts-expect-error
  token.calls.transfer(40n, address, '0x');
  // @ts-expect-error
  token.events({ events: [] }, 'Transferred');
  return balance + value;
}
`;

test('a wrong message or argument does not compile, and the shipped contracts’ types do', async () => {
  const { cwd } = tempProject({ 'use.ts': USE });
  expect(await cli(['typegen', ...fixtureNames()], { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect(diagnosticsOf(join(cwd, 'use.ts'), join(cwd, 'contract-types.ts'))).toEqual([]);
});

test('by default it takes the project’s own contracts, whose names and docs stay text', async () => {
  const artifact = JSON.parse(readFileSync(packageFile('fixtures', 'counter.contract'), 'utf8'));
  artifact.contract.name = '1 odd; name';
  const message = artifact.spec.messages.find(({ label }) => label === 'add');
  Object.assign(message, {
    label: 'x"; } export const y = 1; {"',
    docs: ['*/ export const z = 1; /*'],
  });
  message.args[0].label = 'default';
  const { cwd, read } = tempProject({ 'odd.contract': JSON.stringify(artifact) });
  expect((await cli(['typegen', '--out', 'src/odd.ts'], { cwd })).code).toBe(0);
  expect(diagnosticsOf(join(cwd, 'src/odd.ts'))).toEqual([]);
  const { outputText } = ts.transpileModule(read('src/odd.ts'), {
    compilerOptions: { module: ts.ModuleKind.ESNext, removeComments: true },
  });
  expect(outputText.trim()).toBe('export {};');
});

test.each([
  [['typegen'], 'no contract of its own'],
  [['typegen', 'countr'], 'counter'],
  [['typegen', './missing.contract'], 'missing.contract'],
  [['typegen', 'counter', '--out', 'types.json'], 'TypeScript file'],
  [['typegen', 'counter', '--out', 'mine.ts'], 'did not write'],
])('%j is bad input, and nothing is lost', async (args, words) => {
  const { cwd, read } = tempProject({ 'mine.ts': 'export const mine = 1;' });
  expect(await cli(args, { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(words),
  });
  expect(read('mine.ts')).toBe('export const mine = 1;');
});
