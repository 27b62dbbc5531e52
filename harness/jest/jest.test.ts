import { UNIT } from '../base/amount';
import { testScenarios, useDevnet } from './index';

let setUps = 0;
const devnet = useDevnet({
  async setUp(net) {
    setUps++;
    await net.deploy('counter', { fixture: 'counter' });
    await net.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '5 UNIT' });
    await net.addPaymaster('sponsor', { kind: 'verifying', signer: 'charlie', deposit: 5n * UNIT });
  },
});

test.each([1, 2])('every test starts from the same state, which was set up once (%i)', async () => {
  await expect(devnet.query('counter.get')).toSucceedWith(0);
  await expect(devnet.call('counter.increment')).toSucceed();
  expect(setUps).toBe(1);
});

test('outside a test, the devnet says where set-up goes', () => {
  expect(outside).toMatchObject({ message: 'devnet.call was used outside a test' });
});
const outside = (() => {
  try {
    return devnet.call;
  } catch (error) {
    return error;
  }
})();

test('each way to end has its matcher', async () => {
  await expect(devnet.call('counter.decrement')).toRevert('Underflow');
  await expect(devnet.op('wallet', { calls: [{ call: 'counter.decrement' }] })).toRevert();
  await expect(devnet.op('wallet', { signers: ['eve'] })).toBeRejected('AA24');
  await expect(devnet.tx('labels.clear_label')).toFailWith('Labels.NoLabel');
  await devnet.call('counter.increment');
  await expect(devnet.call('counter.add', { args: [2n ** 64n - 1n] })).toTrap();
  await expect(devnet.query('counter.get')).not.toSucceedWith({ gt: 1 });
});

test("effects are an action's own, whatever came after it and however it ended", async () => {
  const calls = [{ call: 'counter.increment' }, { transfer: 'dave', value: '1 UNIT' }];
  const paid = await devnet.op('wallet', { paymaster: 'sponsor', calls });
  const reverted = await devnet.op('wallet', {
    paymaster: 'sponsor',
    calls: [...calls, { call: 'counter.add', args: [2n ** 64n - 1n] }],
  });

  await expect(paid).toEmit('counter.Counted', { by: 'wallet', count: 1 });
  await expect(paid).toChangeBalances({ wallet: '-1 UNIT', dave: UNIT });
  await expect(paid).toChangeDeposits({ sponsor: -paid.cost });
  await expect(reverted).not.toEmit('counter.Counted');
  await expect(reverted).toChangeBalances({ dave: 0 });
  await expect(reverted).toChangeDeposits({ sponsor: { lt: 0 } });
});

test('a matcher that does not hold shows expected beside actual', async () => {
  const [counted, failed] = [
    await devnet.query('counter.get'),
    await devnet.call('counter.decrement'),
  ];
  await expect(expect(counted).toSucceedWith(1)).rejects.toThrow(/expected +1\nactual +0/);
  await expect(expect(failed).toSucceed()).rejects.toThrow(/reason .*Underflow/);
  await expect(expect(counted).toRevert()).rejects.toThrow(/counter.get succeeded/);
  await expect(expect(failed).not.toRevert()).rejects.toThrow(/was not to match/);
  await expect(expect(failed).toChangeBalances({ alice: 0 })).rejects.toThrow(/another amount/);
});

test('an error that is undefined does not stand for any', async () => {
  const reverted = await devnet.call('counter.decrement');
  await expect(expect(reverted).toRevert(undefined)).rejects.toThrow(/Expected an error/);
  const rejected = await devnet.op('wallet', { signers: ['eve'] });
  await expect(expect(rejected).toBeRejected(undefined)).rejects.toThrow(/ever rejected/);
});

test('a misspelt option is refused', () => {
  expect(() => useDevnet({ setup() {} })).toThrow('Unknown key "setup"');
  expect(() => testScenarios('scenarios', { tag: ['a'] })).toThrow('Unknown key "tag"');
  expect(() => testScenarios('scenarios', { shard: '1/2' })).toThrow('Expected a shard');
});

test('a misspelt name, or something that is no outcome, fails under .not too', async () => {
  const outcome = await devnet.call('counter.decrement');
  await expect(expect(outcome).not.toRevert('Undeflow')).rejects.toThrow(/Unknown error/);
  await expect(expect(outcome).not.toEmit('counter.Countd')).rejects.toThrow(/no event/);
  await expect(expect({ status: 'failed' }).not.toSucceed()).rejects.toThrow(/a devnet's method/);
});

describe('under .not, a matcher needs an outcome that shows the opposite', () => {
  const MAX = 2n ** 64n - 1n;
  const ENDINGS = {
    succeeded: () => devnet.call('counter.increment'),
    reverted: () => devnet.call('counter.decrement'),
    trapped: async () => {
      await devnet.call('counter.add', { args: [MAX] });
      return devnet.call('counter.increment');
    },
    failed: () => devnet.call('counter.increment', { limits: { refTime: 1000 } }),
    rejected: () => devnet.op('wallet', { signers: ['eve'] }),
    pooled: () => devnet.op('wallet', { hold: true }),
  };

  test.each([
    ['succeeded', ['toRevert', 'toTrap', 'toFailWith']],
    ['reverted', ['toSucceed', 'toTrap', 'toFailWith']],
    ['trapped', ['toSucceed', 'toFailWith']],
    ['failed', ['toSucceed', 'toFailWith']],
    ['rejected', ['toSucceed']],
    ['pooled', ['toBeRejected']],
  ] as const)('%s', async (ending, denied) => {
    const not = expect(await ENDINGS[ending]()).not;
    const denials = {
      toSucceed: () => not.toSucceed(),
      toSucceedWith: () => not.toSucceedWith(null),
      toRevert: () => not.toRevert(),
      toTrap: () => not.toTrap(),
      toFailWith: () => not.toFailWith('Labels.NoLabel'),
      toBeRejected: () => not.toBeRejected(),
      toEmit: () => not.toEmit('Labels.LabelSet'),
      toChangeBalances: () => not.toChangeBalances({ dave: 1 }),
    };
    const holding: string[] = [];
    for (const [name, deny] of Object.entries(denials)) {
      await deny().then(
        () => holding.push(name),
        () => undefined,
      );
    }
    const effects = ending === 'pooled' ? [] : ['toEmit', 'toChangeBalances'];
    expect(new Set(holding)).toEqual(new Set([...denied, ...effects]));
  });

  test('another error is the opposite of one error, and says what happened', async () => {
    const calls = [{ call: 'counter.decrement' }];
    await expect(devnet.op('wallet', { calls })).not.toRevert('TransferFailed');
    await expect(expect(ENDINGS.rejected()).not.toRevert()).rejects.toThrow(/rejected: AA24/);
  });

  test('every one of several amounts must differ', async () => {
    const paid = await devnet.transfer('dave', { value: 5 });
    await expect(paid).not.toChangeBalances({ alice: -5, dave: 6 });
    await expect(expect(paid).not.toChangeBalances({ alice: -5, dave: 5 })).rejects.toThrow(/dave/);
  });
});

test('an argument that would be ignored, or would turn a matcher round, is refused', async () => {
  const outcome = await devnet.query('counter.get');
  await expect(expect(outcome).toSucceed(7)).rejects.toThrow(/takes no argument/);
  await expect(expect(outcome).toRevert(false)).rejects.toThrow(/Expected an error/);
  await expect(expect(outcome).toChangeBalances({})).rejects.toThrow(/names and amounts/);
});

test('a bundle ends as its operations do', async () => {
  await devnet.op('wallet', { hold: true });
  await expect(devnet.bundle()).toSucceed();
  await devnet.op('wallet', { hold: true });
  await devnet.op('wallet', { hold: true, calls: [{ call: 'counter.decrement' }] });
  const bundle = await devnet.bundle();
  await expect(bundle).not.toSucceed();
  await expect(expect(bundle).toSucceed()).rejects.toThrow(/Underflow/);
  await expect(expect(bundle).not.toRevert()).rejects.toThrow(/Underflow/);
});

test("a held operation's changes are those of the block that it ran in", async () => {
  await devnet.op('wallet', { hold: true, calls: [{ transfer: 'dave', value: UNIT }] });
  await devnet.op('wallet');
  const [paid] = (await devnet.bundle()).operations;
  await expect(paid).toChangeBalances({ dave: UNIT });
});
