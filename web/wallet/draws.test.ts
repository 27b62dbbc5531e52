import fc from 'fast-check';
import { approve, devKey, transfer } from '../../harness/client';
import { encodeWithdrawTo } from '../../harness/protocol/entry-point';
import { drawOf } from './draws';

const [dave, token, entryPoint] = ['dave', 'token', 'entryPoint'].map((it) => devKey(it).address);
const directory = {
  native: { symbol: 'UNIT' },
  setup: { entryPoint },
  assetAt: (address) => (address === token ? { symbol: 'T', token } : undefined),
};

test.each([
  ['native', (amount) => transfer(dave, amount)],
  [token, (amount) => transfer(dave, amount, token)],
  ['deposit', (amount) => ({ to: entryPoint, data: encodeWithdrawTo(dave, amount) })],
])('the amount of call %# is read, and replaced, as the SDK writes it', (fund, callFor) => {
  const amounts = fc.bigInt(1n, 2n ** 128n - 1n);
  const property = fc.property(amounts, amounts, (amount, other) => {
    const call = callFor(amount);
    const draw = drawOf(call, directory);
    expect(draw).toMatchObject({ fund, amount });
    expect(draw.withAmount(other)).toEqual(callFor(other));
    expect(call).toEqual(callFor(amount));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('an approval, or a transfer that is cut short, draws nothing', () => {
  const { data } = transfer(dave, 1n, token);
  for (const call of [approve(dave, 1n, token), { to: token, data: data.subarray(0, 40) }]) {
    expect(drawOf(call, directory)).toBeUndefined();
  }
});
