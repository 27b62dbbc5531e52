import { transformSync } from '@swc/core';
import { codeBlocks } from '../../test/markdown';
import { UNIT } from '../base/amount';
import { devKey } from '../base/keys';
import { readStorage } from '../chain/storage';
import { openChain } from '../launch/open-chain';
import type { Devnet } from './devnet';
import { devnetOn } from './methods';
import { startDevnet } from './start';
import { DevnetProvider } from './provider';

const examples = ['api', 'xcm'].flatMap((page) =>
  codeBlocks(`docs/reference/${page}.md`)
    .filter(({ language }) => language === 'ts')
    .map(({ line, code }) => [`${page}.md:${line}`, code] as const),
);

test.each(examples)('the example at docs/reference/%s runs', async (_place, source) => {
  const { code } = transformSync(source, {
    jsc: { parser: { syntax: 'typescript' }, target: 'es2022' },
    module: { type: 'commonjs' },
  });
  const load = (name: string) => require(name === 'aa-devnet' ? '../index' : name);
  await new Function('require', 'exports', `return (async () => {${code}})()`)(load, {});
});

describe('a devnet', () => {
  let devnet: Devnet;
  beforeAll(async () => (devnet = await startDevnet()));
  afterAll(() => devnet.close());

  test('refuses bad input with its path and a hint', async () => {
    await expect(devnet.transfer('bob', { valeu: 1 } as never)).rejects.toMatchObject({
      name: 'InputError',
      path: ['valeu'],
      hint: 'Did you mean "value"?',
    });
    await expect(devnet.transfer('bob', { value: 2 ** 60 })).rejects.toThrow(/Expected an integer/);
  });

  test('frees the name of a contract that could not be deployed', async () => {
    await expect(devnet.deploy('c', { fixture: 'counter', value: UNIT })).rejects.toMatchObject({
      name: 'SetUpError',
      outcome: { status: 'trapped' },
    });
    expect(devnet.nameOf(await devnet.deploy('c', { fixture: 'counter' }))).toBe('c');
  });

  test('forgets, on a restore, the names that came after the snapshot', async () => {
    const before = await devnet.snapshot();
    const address = await devnet.addAccount('w', { kind: 'simple' });
    await before.restore();
    expect(() => devnet.address('w')).toThrow(/Unknown name/);
    expect(await devnet.addAccount('w', { kind: 'simple' })).toBe(address);
  });

  test('keeps the total issuance true when it sets several balances', async () => {
    const issuance = async () =>
      (await readStorage(await devnet.chain.state(), 'Balances.TotalIssuance')) as bigint;
    await devnet.addKey('x');
    await devnet.addKey('y', { scheme: 'ed25519' });
    const before = await issuance();
    await devnet.set({ balance: { x: UNIT, y: 2n * UNIT } });
    expect((await issuance()) - before).toBe(3n * UNIT);
    expect((await devnet.transfer('x', { from: 'y', value: UNIT })).status).toBe('succeeded');
  });

  test('tells of a signer who cannot pay the fee', async () => {
    await devnet.addKey('poor');
    const { dispatchError } = await devnet.tx('system.remark', { from: 'poor', args: ['0x'] });
    expect(dispatchError).toBe('InvalidTransaction.Payment');
  });

  test('builds an operation that the bundler takes', async () => {
    await devnet.addAccount('built', { kind: 'simple', deposit: 5n * UNIT });
    const hash = await devnet.bundler.send(await devnet.buildOp('built'));
    expect(await devnet.poolSize()).toBe(1);
    await devnet.bundle();
    expect(devnet.bundler.status(hash)?.status).toBe('included');
  });

  test('can share its EntryPoint with another, which has its own funding key', async () => {
    const borrowed = async () => devnet.chain;
    const options = { entryPoint: devnet.entryPoint, fundingKey: '//Dave' };
    const context = await new DevnetProvider(options, borrowed).fresh();
    const other = devnetOn(context, () => context.bundler.close());
    const before = await devnet.balance('dave');
    await other.addAccount('guest', { kind: 'simple', deposit: 5n * UNIT });
    expect(await devnet.deposit(other.address('guest'))).toBe(5n * UNIT);
    expect(await devnet.balance('dave')).toBeLessThan(before - 5n * UNIT);
    await other.close();
  });
});

test('refuses a misspelt option', () =>
  expect(startDevnet({ runtme: 'mine.wasm' })).rejects.toMatchObject({
    message: 'Unknown key "runtme"',
    hint: 'Did you mean "runtime"?',
  }));

test('refuses an EntryPoint that is not there, and closes the chain', async () => {
  const chain = await openChain({});
  const close = jest.spyOn(chain, 'close');
  const opening = new DevnetProvider(
    { entryPoint: devKey('bob').address },
    async () => chain,
  ).fresh();
  await expect(opening).rejects.toThrow(/There is no contract at/);
  expect(close).toHaveBeenCalled();
});

test.each(['hunter2', 'one two three four five six seven eight nine ten eleven twelve'])(
  'refuses the funding key "%s" without repeating it',
  (fundingKey) =>
    expect(startDevnet({ fundingKey })).rejects.toThrow(/^The funding key is not a secret URI$/),
);
