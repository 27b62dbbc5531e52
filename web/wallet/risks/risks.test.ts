import {
  approve,
  encodeCalls,
  fromHex,
  selectorOf,
  toHex,
  transfer,
} from '../../../harness/client';
import { encodeDepositTo } from '../../../harness/protocol/entry-point';
import { modularMessages } from '../../../harness/signers';
import { ACCOUNT_CODE, at, directoryOf, savedWith } from '../../../test/console/directory';
import { risksOf } from './risks';
import { risksOfOldCode } from './sessions';

const accounts = ['Mine', 'Other'].map((name) => ({ name, address: at(name) }));
const saved = savedWith({ accounts });
const [account] = accounts;
const directory = directoryOf(saved);
const contracts = directory.setup.named.map(({ address }) => address);

async function titlesOf(calls, { sends = [], status = 'pending' } = {}) {
  const codeHashAt = async (address) => (contracts.includes(address) ? '0x02' : undefined);
  const risks = await risksOf({
    ...{ directory, saved, account, calls },
    client: { chain: { codeHashAt }, bundler: { status: async () => ({ status }) } },
    sends: { get: () => sends },
    state: { owners: [], threshold: 1, recoveries: [] },
  });
  return risks.map(({ title }) => title);
}

const nested = (call) => ({ to: account.address, data: encodeCalls([call]) });
const deposit = (name) => ({ to: at('entryPoint'), value: 1n, data: encodeDepositTo(at(name)) });
const allow = (name, amount = 5n) => approve(at(name), amount, at('token'));
const finish = (name) => ({ to: at(name), data: modularMessages.finishRecovery() });

function allowMore(name) {
  const call = allow(name);
  call.data.set(fromHex(selectorOf('PSP22::increase_allowance')));
  return call;
}

test.each([
  [['A transfer to the token contract token would be lost'], deposit('token')],
  [['counter is a contract'], deposit('counter')],
  [[], deposit('paymaster')],
  [[], deposit('Mine')],
  [['A transfer to paymaster would be lost'], transfer(at('paymaster'), 1n)],
  [['dave can then take your tokens'], allow('dave')],
  [['dave can then take your tokens'], allowMore('dave')],
  [[], allow('dave', 0n)],
  [[], allow('paymaster')],
  [['This gives the account away'], finish('Mine')],
  [['This gives Other away'], finish('Other')],
  [[], finish('stranger')],
])("call %# gives %j, also inside the account's own batch", async (titles, call) => {
  expect(await titlesOf([call])).toEqual(titles);
  expect(await titlesOf([nested(nested(call))])).toEqual(titles);
});

test.each([
  ['pending', 'pending', true],
  ['pending', 'included', true],
  ['included', 'included', true],
  ['forgotten', 'unknown', true],
  ['pending', 'failed', false],
  ['dropped', 'dropped', false],
  ['refused', 'unknown', false],
])(
  'a send that is %s here and %s at the bundler warns of a repeat: %s',
  async (stage, status, warns) => {
    const calls = [nested(transfer(at('dave'), 7n))];
    const sends = [
      { account: account.address, calls: toHex(encodeCalls(calls)), stage, operation: {} },
    ];
    expect(await titlesOf(calls, { sends, status })).toEqual(
      warns ? ['You have sent the same before'] : [],
    );
    expect(await titlesOf([transfer(at('dave'), 8n)], { sends, status })).toEqual([]);
  },
);

test('only old code puts the limits of session keys in doubt', async () => {
  const on = (code) =>
    risksOfOldCode({ directory, account, client: { chain: { codeHashAt: async () => code } } });
  expect(await on(ACCOUNT_CODE)).toEqual([]);
  expect(await on('0x02')).toMatchObject([{ title: "This account does not run today's code" }]);
});
