// Accounts, contracts, receipts and errors.

import {
  approve,
  connect,
  ContractError,
  encodeCalls,
  ExecutionError,
  InputError,
} from '../../harness/client';
import {
  devKey,
  keySigner,
  RejectedError,
  renderTrace,
  transfer,
  UNIT,
} from '../../harness/client';
import { blsKey, tokenSponsor } from '../../harness/signers';
import { alice, artifact, bob, caught, dave, servedDevnet } from './devnet';

const devnet = servedDevnet();
const token = () => devnet.client.contract(artifact('psp22_token'), devnet.up.names.token);
const funds = async (account) => (await account.balance()) + (await account.deposit());
const pay = { calls: [transfer(dave, 1n)] };

async function accountWithTokens(balance?: bigint) {
  const { account } = await devnet.newAccount(balance);
  await devnet.client.transact(alice, token().calls.transfer(account, 50n * UNIT, '0x'));
  return account;
}

describe('names', () => {
  test('are printed by up --json, and told to a client', async () => {
    const { names, entryPoint } = devnet.up;
    expect(names).toMatchObject({ dave: dave.address, entryPoint, token: expect.any(String) });
    expect(await devnet.client.names()).toMatchObject(names);
  });

  test('give contracts and declared accounts, and a wrong one gets a suggestion', async () => {
    const { client } = devnet;
    const counter = await client.devnetContract('counter');
    const account = await client.simpleAccount({ address: 'declared', owner: devKey('charlie') });
    await account.send({ calls: [counter.calls.increment()] });
    expect(await counter.query.get()).toBe(1n);
    expect((await caught(client.devnetContract('countr'))).hint).toBe('Did you mean "counter"?');
  });
});

describe('accounts', () => {
  test('one of your own is found through its factory, by name or by address', async () => {
    const { client, up } = devnet;
    const { account: simple, place } = await devnet.newAccount();
    const own = {
      artifact: artifact('simple_account'),
      args: [client.entryPoint, { Sr25519: bob.publicKey }],
      salt: place.salt,
      signer: keySigner(bob),
    };
    for (const factory of ['simpleFactory', up.names.simpleFactory]) {
      const account = await client.account({ ...own, factory });
      expect(account.address).toBe(simple.address);
      expect((await account.send(pay)).success).toBe(true);
    }
    expect((await client.account({ ...own, factory: up.names.simpleFactory })).address).toBe(
      simple.address,
    );
  });

  test('a BLS account sends once its key is registered', async () => {
    const { client } = devnet;
    const owner = blsKey(new Uint8Array(32).fill(7));
    const account = await client.blsAccount({ owner, aggregator: 'aggregator' });
    await client.transact(alice, account.registration);
    await client.transact(alice, transfer(account, 5n * UNIT));
    expect((await (await account.prepare(pay)).trial()).success).toBe(true);
    expect((await account.send(pay)).success).toBe(true);
  });

  test('the deposit can be filled and drawn', async () => {
    const { account } = await devnet.newAccount(0n);
    await devnet.client.transact(alice, account.depositCall(3n * UNIT));
    await account.send({ calls: [account.withdrawCall(UNIT)], sponsor: 'sponsor' });
    expect([await account.deposit(), await account.balance()]).toEqual([2n * UNIT, UNIT]);
  });
});

describe('a receipt says what was charged', () => {
  test('to the account', async () => {
    const { account } = await devnet.newAccount();
    const before = await funds(account);
    const { charges, transfers } = await account.send({ calls: [transfer(dave, UNIT)] });
    const amount = before - (await funds(account)) - UNIT;
    expect(charges).toEqual([{ payer: account.address, asset: 'native', amount }]);
    expect(transfers).toEqual([
      { asset: 'native', from: account.address, to: dave.address, amount: UNIT },
    ]);
  });

  test('to a sponsor', async () => {
    const account = await accountWithTokens(0n);
    const calls = [token().calls.transfer(dave, 40n, '0x')];
    const receipt = await account.send({ calls, sponsor: 'sponsor' });
    const amount = BigInt(receipt.json.actualGasCost);
    expect(receipt.charges).toEqual([{ payer: devnet.up.names.sponsor, asset: 'native', amount }]);
    const fields = { from: account.address, to: dave.address, value: 40n };
    expect(token().events(receipt, 'Transfer')).toEqual([fields]);
    expect(receipt.events).toContainEqual(expect.objectContaining({ name: 'Transfer', fields }));
    expect(await devnet.client.receipt(receipt.hash)).toEqual(receipt);
  });

  test('in tokens, after the execution or before it, apart from what its calls moved', async () => {
    const account = await accountWithTokens(0n);
    const { inTokens, token: asset } = devnet.up.names;
    const arrears = await devnet.client.payInTokens('inTokens');
    const ahead = tokenSponsor({ address: inTokens, maxPrice: arrears.price });
    for (const sponsor of [arrears, ahead]) {
      const before = await account.balance(asset);
      const receipt = await account.send({ calls: [transfer(inTokens, 5n, asset)], sponsor });
      const amount = before - (await account.balance(asset)) - 5n;
      expect(amount).toBeGreaterThan(0n);
      expect(receipt.charges.slice(1)).toEqual([{ payer: account.address, asset, amount }]);
      expect(receipt.transfers).toEqual([
        { asset, from: account.address, to: inTokens, amount: 5n },
      ]);
      await account.send({ calls: [approve(inTokens, 10n * UNIT, asset)], sponsor: 'sponsor' });
    }
  });
});

describe('a trial', () => {
  test.each(['itself', 'sponsor', 'tokens'])('foretells an operation paid by %s', async (payer) => {
    const account = await accountWithTokens();
    const sponsors = { sponsor: 'sponsor', tokens: await devnet.client.payInTokens('inTokens') };
    const calls = [transfer(dave, UNIT), transfer(dave, 9n, token())];
    const prepared = await account.prepare({ calls, sponsor: sponsors[payer] });
    const trial = await prepared.trial();
    expect([prepared.deploys, await account.isDeployed()]).toEqual([true, false]);
    const receipt = await prepared.send();
    expect([trial.success, trial.transfers]).toEqual([true, receipt.transfers]);
    expect(trial.transfers).toHaveLength(2);
    expect(trial.charges.length).toBe(receipt.charges.length);
    receipt.charges.forEach(({ amount, ...who }, index) => {
      expect(trial.charges[index]).toMatchObject(who);
      expect(Number(trial.charges[index].amount) / Number(amount)).toBeCloseTo(1, 2);
    });
    expect(receipt.charges[0].amount).toBeLessThanOrEqual(prepared.maxCost);
  });

  test.each(['balance', 'deposit'])(
    'takes the prefund first, so the whole %s cannot go',
    async (fund) => {
      const { account } = await devnet.newAccount(5n * UNIT);
      if (fund === 'deposit') await devnet.client.transact(alice, account.depositCall(5n * UNIT));
      const call =
        fund === 'deposit' ? account.withdrawCall(5n * UNIT) : transfer(dave, 5n * UNIT - 10n);
      const prepared = await account.prepare({ calls: [call] });
      const trial = await prepared.trial();
      const error = await caught(prepared.send());
      expect(error).toBeInstanceOf(ExecutionError);
      expect([trial.success, trial.failure]).toEqual([false, error.failure]);
      expect(error.receipt.charges[0].amount).toBeGreaterThan(0n);
      expect(error.trace.roots.length).toBeGreaterThan(0);
    },
  );

  test('is judged by the EntryPoint in all but its signatures, and leaves that as it was', async () => {
    const { client } = devnet;
    const { account } = await devnet.newAccount();
    const code = await client.chain.codeHashAt(client.entryPoint);
    await account.send(pay);
    const prepared = await account.prepare(pay);
    expect((await prepared.trial()).success).toBe(true);
    expect(await client.chain.codeHashAt(client.entryPoint)).toBe(code);
    expect(await caught(client.bundler.send(prepared.op))).toMatchObject({
      data: { aaCode: 'AA24' },
    });
    await account.send(pay);
    expect(await caught(prepared.trial())).toMatchObject({ aaCode: 'AA25' });
  });

  test("and a receipt blame a call that fails, not the paymaster's lack of its approval", async () => {
    const account = await accountWithTokens();
    const sponsor = await devnet.client.payInTokens('inTokens');
    await account.send({ calls: [] });
    const calls = [transfer(dave, 30n * UNIT, token())];
    const override = { nonce: 1n << 64n };
    const prepared = await account.prepare({ calls, sponsor, override });
    await account.send({ calls });
    const trial = await prepared.trial();
    const { receipt } = await caught(prepared.send());
    expect(receipt.json.failure.phase).toBe('postOp');
    for (const { failure, charges } of [trial, receipt]) {
      expect(failure).toMatchObject({ phase: 'execution', call: 0, error: 'InsufficientBalance' });
      expect(charges).toMatchObject([{ payer: sponsor.address }]);
    }
  });

  test('holds an operation to the limits that it was given, which need no estimate', async () => {
    const { account } = await devnet.newAccount();
    await account.send(pay);
    const calls = [token().calls.approve(dave, 1n)];
    const { op } = await account.prepare({ calls });
    const limits = Object.entries(op).filter(([field]) => /Gas(Limit)?$/.test(field));
    const override = Object.fromEntries(limits);
    const starved = { ...override, callGasLimit: { ...op.callGasLimit, proofSize: 100n } };
    const tooMuch = { calls: [transfer(dave, 10n ** 20n)], override };
    for (const options of [{ calls, override: starved }, tooMuch]) {
      expect((await (await account.prepare(options)).trial()).success).toBe(false);
    }
  });

  test('is refused if the account cannot pay', async () => {
    const prepared = await (await devnet.newAccount(0n)).account.prepare({ calls: [] });
    const expected = { aaCode: 'AA21', figures: { prefund: prepared.maxCost } };
    expect(await caught(prepared.trial())).toMatchObject(expected);
    expect(await caught(prepared.send())).toMatchObject(expected);
  });
});

describe('errors', () => {
  test("a call that would revert is not sent, and has the contract's error and a trace", async () => {
    const { account } = await devnet.newAccount();
    const calls = [transfer(dave, 1n), token().calls.transfer(dave, 1n, '0x')];
    const error = await caught(account.send({ calls }));
    expect(error).toBeInstanceOf(ExecutionError);
    expect(error).toMatchObject({
      message: 'calls[1] (psp22_token.PSP22::transfer) reverted: InsufficientBalance',
      error: 'InsufficientBalance',
      failure: { call: 1, contract: token().address },
      receipt: undefined,
    });
    expect(renderTrace(error.trace).join('\n')).toContain('reverted: InsufficientBalance');
    expect(await account.isDeployed()).toBe(false);
  });

  test('a panic has its text and line, in an estimate, in a trial and on chain', async () => {
    const { client } = devnet;
    const { account } = await devnet.newAccount();
    const counter = await client.deploy(alice, artifact('counter'), { args: [] });
    const calls = [counter.calls.increment()];
    const prepared = await account.prepare({ calls });
    await client.transact(alice, counter.calls.add(2n ** 64n - 1n));
    const { failure } = await prepared.trial();
    const [mined, estimated] = [
      await caught(prepared.send()),
      await caught(account.send({ calls })),
    ];
    expect([mined.receipt?.success, estimated.receipt]).toEqual([false, undefined]);
    for (const { message } of [mined, estimated, failure]) {
      expect(message).toMatch(
        /^calls\[0\] \(counter.increment\) panicked: overflow \(.*lib.rs:\d+\)$/,
      );
    }
  });

  test("a panic has its text in a key's call, a query and a deployment", async () => {
    const { client } = devnet;
    const counter = await client.deploy(alice, artifact('counter'), { args: [] });
    await client.transact(alice, counter.calls.add(2n ** 64n - 1n));
    for (const work of [
      () => client.transact(alice, counter.calls.increment()),
      () => counter.query.increment(),
    ]) {
      const { message } = await caught(work());
      expect(message).toMatch(/^counter.increment panicked: overflow \(.*lib.rs:\d+\)$/);
    }
    const paid = client.deploy(alice, artifact('counter'), { args: [], value: 1n });
    expect((await caught(paid)).message).toMatch(/^counter.\w+ panicked: .*unpayable/);
  });

  test('a refusal has its code, the entity at fault and a trace', async () => {
    const { account } = await devnet.newAccount();
    await account.send(pay);
    const other = await devnet.client.simpleAccount({ address: account, owner: dave });
    const error = await caught(other.send(pay));
    expect(error).toBeInstanceOf(RejectedError);
    expect(error).toMatchObject({ aaCode: 'AA24', code: -32507, entity: { role: 'account' } });
    expect(renderTrace(error.trace).join('\n')).toContain('BadSignature');
  });

  test('a nonce of your own is not mended, and the figures give the right one', async () => {
    const { account } = await devnet.newAccount();
    await account.send(pay);
    const error = await caught(account.send({ ...pay, override: { nonce: 4n } }));
    expect(error).toMatchObject({ aaCode: 'AA25', figures: { nextNonce: 1n } });
  });

  test("a query and a key's call throw the contract's error", async () => {
    const penniless = token().with({ from: devKey('ferdie') });
    const query = penniless.query.transfer(bob, 1n, '0x');
    const call = devnet.client.transact(devKey('ferdie'), token().calls.transfer(bob, 1n, '0x'));
    for (const error of await Promise.all([query, call].map(caught))) {
      expect(error).toBeInstanceOf(ContractError);
      expect(error.error).toBe('InsufficientBalance');
    }
  });
});

test('a key deploys a contract', async () => {
  const deployed = await devnet.client.deploy(bob, artifact('psp22_token'), { args: [5n] });
  expect(await deployed.query.balanceOf(bob)).toBe(5n);
});

describe('wrong input is refused', () => {
  const send = (options) => async () =>
    (await devnet.client.simpleAccount({ owner: bob })).send(options);
  const prepare = (fields) => () =>
    devnet.client.bundler.prepare({ sender: bob.address, ...fields }, { signer: keySigner(bob) });
  const to = dave.address;

  test.each([
    ['An operation has no field "calls"', prepare({ calls: [] })],
    ['Unknown key "calldata"', prepare({ calldata: new Uint8Array() })],
    ['callData: expected a Uint8Array, found "0x12"', prepare({ callData: '0x12' })],
    ['calls[0].data: expected a Uint8Array', () => encodeCalls([{ to, data: '0x12' }])],
    ['calls: expected a list of calls, found "0x12"', () => encodeCalls('0x12')],
    ['calls[0].value: expected a bigint', () => encodeCalls([{ to, value: -1n }])],
    ['calls[0].value: expected a bigint', () => encodeCalls([{ to, value: 2n ** 128n }])],
    ['calls[0].value: expected a bigint', send({ calls: [{ to, value: 1.5 }] })],
    ['calls: expected a list of calls, found nothing', send({})],
    ['Unknown key "amount"', send({ calls: [{ to, amount: 1n }] })],
    ['calls[0].to: expected an address', send({ calls: [{ to: `${to.slice(0, -1)}x` }] })],
    ['Unknown key "paymaster"', send({ ...pay, paymaster: 'sponsor' })],
    ['sponsor: expected a sponsor', send({ ...pay, sponsor: Promise.resolve() })],
    ['The devnet has no name "sponser"', send({ ...pay, sponsor: 'sponser' })],
    ['Unknown key "callData"', send({ ...pay, override: { callData: new Uint8Array() } })],
    ['timeout: expected', send({ ...pay, timeout: '5s' })],
    ['owner: expected a key or a passkey', () => devnet.client.simpleAccount({ owner: to })],
    [
      'cannot verify ed25519',
      () => devnet.client.simpleAccount({ owner: devKey('bob', 'ed25519') }),
    ],
    ['cannot need 2 to sign', () => devnet.client.modularAccount({ owners: [bob], threshold: 2 })],
    ['signer: expected a signer', () => devnet.client.account({ address: to, signer: bob })],
    ['psp22_token has no message "tranfer"', () => token().calls.tranfer(to, 1n, '0x')],
    ['Expected 3 values, found 2', () => token().calls.transfer(to, 1n)],
    ['argument value: -1 is out of range', () => token().calls.transfer(to, -1n, '0x')],
    ['is not payable', () => token().with({ value: 1n }).calls.transfer(to, 1n, '0x')],
    ['has no event "Sent"', () => token().events({ events: [] }, 'Sent')],
    ['found "token.contract"', () => devnet.client.contract('token.contract', to)],
    ['chain: expected a ws:// address', () => connect({ chain: devnet.up.bundler })],
    ['Unknown key "node"', () => connect({ ...devnet.up, node: devnet.up.chain })],
    [
      'There is no account at',
      async () => (await devnet.client.simpleAccount({ address: to, owner: bob })).send(pay),
    ],
  ])('%s', async (message, act) => {
    const error = await caught((async () => act())());
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });
});
