import { UNIT } from '../../harness/base/amount';
import { toHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { loadFixture } from '../../harness/contract/artifact-file';
import { readContractStorage } from '../../harness/contract/contract-state';
import { dryRun } from '../../harness/contract/dry-run';
import { asEmission } from '../../harness/contract/events';
import { encodeCalls } from '../../harness/protocol/calls';
import { bundleWeightLimit } from '../../harness/protocol/cost';
import { encodeHandleOps } from '../../harness/protocol/entry-point';
import { decodeEntryPointEvent } from '../../harness/protocol/events';
import { userOperation } from '../../harness/protocol/operation';
import { signUserOp } from '../../harness/sdk/signer';
import { keySigner } from '../../harness/sdk/signers/key-signer';
import { verifyingSponsor } from '../../harness/sdk/sponsors/verifying-sponsor';
import { alice, inputOf, keyOf } from '../protocol/rig';
import { errorOf, NOBODY, script, signer, Site } from './site';

const [owner, approver] = [devKey('bob'), devKey('charlie')];
const parties = {};
let accountOf, token, deployed, deposited;

const site = Site.forEachTest(async (site) => {
  const { rig, entryPoint } = site;
  const factory = await rig.simpleAccountFactory();
  accountOf = (key) => {
    const { sender, factory: address, factoryData } = factory(key);
    return { sender, factory: address, factoryData };
  };
  const paymaster = await rig.deploy('verifying_paymaster', [
    entryPoint,
    alice.address,
    rig.chain.genesisHash,
    keyOf(approver),
  ]);
  await rig.entryPoint.send('deposit_to', [paymaster.address], { value: 10n * UNIT });
  parties.own = { signer: keySigner(owner) };
  parties.sponsored = {
    ...parties.own,
    sponsor: verifyingSponsor({ address: paymaster.address, signer: approver }),
  };

  token = await rig.deploy('psp22_token', [1000]);
  [deployed, deposited] = [
    (await rig.deploy('simple_account', [entryPoint, keyOf(owner)])).address,
    (await rig.deploy('simple_account', [entryPoint, keyOf(owner)])).address,
  ];
  await rig.entryPoint.send('deposit_to', [deposited], { value: 10n * UNIT });
  for (const account of [
    deployed,
    accountOf(owner).sender,
    accountOf(devKey('bob', 'ecdsa')).sender,
  ]) {
    await rig.fund(account, 10n * UNIT);
    await token.send('transfer', [account, 100, '0x']);
  }
});

const tokenTransfer = () =>
  encodeCalls([{ to: token.address, data: inputOf('psp22_token', 'transfer', [NOBODY, 1, '0x']) }]);
const scripted = (data) => ({
  stubSignature: () => data,
  sign: () => data,
  stubData: () => data,
  data: () => data,
});
const inHelper = (...actions) => ({ Call: { to: site.at.helper, script: actions } });

const CASES = {
  'a first operation': () => [{ ...accountOf(owner), callData: tokenTransfer() }, parties.own],
  'a sponsored first operation': () => [
    { ...accountOf(owner), callData: tokenTransfer() },
    parties.sponsored,
  ],
  'an ecdsa owner': () => [
    accountOf(devKey('bob', 'ecdsa')),
    { signer: keySigner(devKey('bob', 'ecdsa')) },
  ],
  'a transfer to a new address': () => [
    { sender: deployed, callData: encodeCalls([{ to: NOBODY, value: UNIT }]) },
    parties.own,
  ],
  'payment from a deposit': () => [{ sender: deposited }, parties.own],
  'nested calls and a postOp': () => [
    {
      sender: site.at.wallet,
      callData: script(inHelper({ Fill: 2 }, inHelper({ Spin: 50_000 }, { Instantiate: 1 }))),
    },
    {
      signer: scripted(script({ Write: { Raw: '0x01' } })),
      sponsor: { address: site.at.stakedPaymaster, ...scripted(script({ PostOp: [{ Fill: 1 }] })) },
    },
  ],
};

/** Whether the EntryPoint itself validates and executes it. */
async function succeeds(op) {
  const request = {
    origin: signer.address,
    to: site.entryPoint,
    weightLimit: bundleWeightLimit([op]),
  };
  const result = await dryRun(await site.chain.state(), {
    ...request,
    input: encodeHandleOps([op], signer.address),
  });
  return result.events().some((event) => {
    const emission = asEmission(event);
    return (
      emission?.contract === site.entryPoint &&
      decodeEntryPointEvent(emission.topics, emission.data).success
    );
  });
}

test.each(Object.keys(CASES))(
  '%s succeeds with its estimate, which is within 20%% of the least',
  async (name) => {
    const [fields, signers] = CASES[name]();
    const op = await site.client.prepare(fields, signers);
    const lowered = [];
    for (const field of Object.keys(op).filter((key) => key.endsWith('GasLimit'))) {
      for (const [dimension, value] of Object.entries(op[field]).filter(
        ([, value]) => value > 0n,
      )) {
        const less = { ...op, [field]: { ...op[field], [dimension]: (value * 10n) / 12n } };
        lowered.push([
          `${field}.${dimension}`,
          await succeeds(await signUserOp(less, site.rig.domain, signers)),
        ]);
      }
    }
    expect(lowered.length).toBeGreaterThanOrEqual(2);
    expect(lowered.filter(([, stillSucceeds]) => stillSucceeds)).toEqual([]);
    const cheaper = { ...op, preVerificationGas: (op.preVerificationGas * 10n) / 12n };
    expect((await errorOf(site.client.send(cheaper))).data.rule).toBe('LIM-070');

    const hash = await site.client.send(op);
    await site.bundleNow();
    expect(await site.statuses(hash)).toEqual(['included']);
  },
);

test.each([
  ['AA10', async () => ({ ...(await site.deployment('factory')), sender: site.at.wallet })],
  ['AA13', () => site.deployment('factory', { before: script('Trap') })],
  ['AA14', async () => ({ ...(await site.deployment('factory')), sender: NOBODY })],
  ['AA15', () => site.deployment('factory', { before: script('SkipDeployment') })],
  ['AA20', () => ({ sender: NOBODY })],
  ['AA23', () => ({ signature: script({ ReturnWith: '0x00' }) })],
  ['AA30', () => ({ paymaster: NOBODY })],
  ['AA33', () => ({ paymaster: site.at.paymaster, paymasterData: script('Trap') })],
  ['AA35', () => ({ paymaster: site.at.paymaster, paymasterData: script({ ReturnWith: '0x00' }) })],
])(
  '%s is found by estimation, and again by the EntryPoint with lenient limits',
  async (code, fields) => {
    const draft = userOperation({ sender: site.at.wallet, ...(await fields()) });
    expect((await errorOf(site.client.estimate(draft))).data.aaCode).toBe(code);
    const op = {
      ...draft,
      ...(await site.bundler.estimate(draft, { lenient: true })),
      ...(await site.bundler.fees()),
    };
    expect((await site.bundler.submitDirectly([op])).failure.code).toBe(code);
  },
);

test('storage that one call creates and the next clears is in the estimate, as the bundler pays for it', async () => {
  const slots = [1, 2, 3, 4, 5, 6].map((at) => ({ Raw: `0x0${at}` }));
  const calls = ['Write', 'Clear'].map((action) =>
    inHelper(...slots.map((slot) => ({ [action]: slot }))),
  );
  const op = await site.client.prepare(
    { sender: site.at.wallet, callData: script(...calls) },
    { signer: scripted(script()) },
  );
  const hash = await site.client.send(op);
  const { income, fee, storageDeposit } = await site.bundler.bundleNow();
  expect(await site.statuses(hash)).toEqual(['included']);
  expect(op.callGasLimit.storageDeposit).toBeGreaterThan(UNIT / 10n);
  expect(income).toBeGreaterThan(fee + storageDeposit);
});

test('a failing postOp and an endless call have no estimate', async () => {
  await site.configure({ maxCallRefTime: '0x100000000' });
  const refusal = (fields) =>
    errorOf(site.client.estimate(userOperation({ sender: site.at.wallet, ...fields })));
  expect(
    await refusal({ paymaster: site.at.paymaster, paymasterData: script({ PostOp: ['Trap'] }) }),
  ).toMatchObject({
    code: -32521,
    data: { phase: 'postOp' },
  });
  expect((await refusal({ callData: script('Loop') })).message).toContain('it ran out of weight');
});

test('state overrides hold for the estimate alone', async () => {
  const { wallet } = site.at;
  const key = '0x01020304';
  const actions = [
    { Transfer: { to: NOBODY, value: 500n * UNIT } },
    { RequireEmpty: { Raw: key } },
  ];
  const draft = userOperation({ sender: wallet, callData: script(...actions) });
  const balance = `0x${(1000n * UNIT).toString(16)}`;
  await site.client.estimate(draft, { [wallet]: { balance } });
  for (const overrides of [
    undefined,
    { [wallet]: { balance, stateDiff: { [key]: toHex(Uint8Array.of(1)) } } },
  ]) {
    expect((await errorOf(site.client.estimate(draft, overrides))).code).toBe(-32521);
  }
});

describe('an override of code', () => {
  const code = toHex(loadFixture('test_double').code);
  const rootOf = async (address) => ({
    '0x00000000': toHex(
      await readContractStorage(await site.chain.state(), address, new Uint8Array(4)),
    ),
  });

  test('makes a contract of any address, which is then estimated as the real one is', async () => {
    const { helper } = site.at;
    const calling = (to) =>
      userOperation({
        sender: site.at.wallet,
        callData: script({ Call: { to, script: [{ Fill: 2 }] } }),
      });
    const overrides = { [NOBODY]: { code, state: await rootOf(helper) } };
    expect(await site.client.estimate(calling(NOBODY), overrides)).toEqual(
      await site.client.estimate(calling(helper)),
    );
    expect((await errorOf(site.client.estimate(calling(NOBODY)))).code).toBe(-32521);
  });

  test('replaces or removes that of a contract, whose storage only `state` empties', async () => {
    const slot = { Raw: '0x01020304' };
    await site.doubles.wallet.send('run', [[{ Write: slot }]]);
    const { wallet } = site.at;
    const draft = userOperation({ sender: wallet, signature: script({ RequireEmpty: slot }) });
    const refusal = async (override) =>
      (await errorOf(site.client.estimate(draft, { [wallet]: override }))).message;
    expect(await refusal({ code })).toContain('the slot is not empty');
    expect(await refusal({ code: toHex(loadFixture('counter').code) })).toContain(
      'no such message',
    );
    expect(await refusal({ code: '0x' })).toContain('AA20');
    await site.client.estimate(draft, { [wallet]: { state: await rootOf(wallet) } });
  });

  test.each([
    [
      { code: '0x00' },
      "code: Expected a contract's Wasm, and the chain says Contracts.CodeRejected",
    ],
    [{ balance: '0x1' }, 'balance: Expected a balance of 0 or at least 1000000000, found 1'],
    [{ stateDiff: { '0x01': '0x01' } }, 'stateDiff: There is no contract there'],
    [{ state: {}, stateDiff: {} }, 'state: Expected state or stateDiff, found both'],
  ])('%j is refused by name', async (override, message) => {
    const draft = userOperation({ sender: site.at.wallet });
    expect(await errorOf(site.client.estimate(draft, { [NOBODY]: override }))).toMatchObject({
      code: -32602,
      message: `stateOverrides.${NOBODY}.${message}`,
    });
  });
});
