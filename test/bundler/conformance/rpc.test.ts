// Our counterparts of the conformance tests on ERC-7769's methods and on gas, over HTTP.

import { toHex } from '../../../harness/base/bytes';
import { hashOf } from '../../../harness/chain/header';
import { encodeCalls } from '../../../harness/protocol/calls';
import { NO_LIMITS, userOperation } from '../../../harness/protocol/operation';
import { toQuantity, userOpToJson } from '../../../harness/protocol/operation-json';
import { inputOf } from '../../protocol/rig';
import { errorOf, inKey, script, signer, Site } from '../site';

let counter;
const site = Site.forEachTest(async ({ rig }) => (counter = await rig.deploy('counter')));
const request = (method, ...params) => site.client.request(method, ...params);
const add = (amount) =>
  encodeCalls([{ to: counter.address, data: inputOf('counter', 'add', [amount]) }]);
const estimate = (fields) =>
  request(
    'eth_estimateUserOperationGas',
    { sender: site.at.wallet, nonce: '0x0', callData: '0x', ...fields },
    site.entryPoint,
  );

test('eth_chainId', async () => {
  expect(await request('eth_chainId')).toBe(site.chain.genesisHash);
});

test('eth_supportedEntryPoints', async () => {
  expect(await request('eth_supportedEntryPoints')).toEqual([site.entryPoint]);
});

test('eth_sendUserOperation', async () => {
  const op = site.op({ callData: add(7) });
  const hash = await request('eth_sendUserOperation', userOpToJson(op), site.entryPoint);
  expect(hash).toBe(await site.rig.entryPoint.query('get_user_op_hash', [site.rig.argumentOf(op)]));
  expect(await counter.query('get')).toBe(0n);
  await site.bundleNow();
  expect(await counter.query('get')).toBe(7n);
});

test('eth_sendUserOperation_revert', async () => {
  expect(await site.refusal({ signature: script({ Refuse: 'dead wallet' }) })).toMatchObject({
    code: -32500,
    message: 'AA23 account validation failed: dead wallet',
  });
  expect(await site.pooled()).toEqual([]);
});

test('eth_sendUserOperation_invalid_signature', async () => {
  expect(await site.refusal({ signature: script('BadSignature') })).toMatchObject({
    code: -32507,
    data: { aaCode: 'AA24' },
  });
});

test('eth_estimateUserOperationGas', async () => {
  const some = expect.stringMatching(/^0x[1-9a-f]/);
  const weight = { refTime: some, proofSize: some };
  expect(await estimate({ callData: toHex(add(1)) })).toEqual({
    preVerificationGas: some,
    verificationGasLimit: { ...weight, storageDeposit: some },
    callGasLimit: { ...weight, storageDeposit: '0x0' },
  });
  expect(await estimate({ paymaster: site.at.paymaster })).toMatchObject({
    paymasterVerificationGasLimit: weight,
  });
});

test('eth_estimateUserOperationGas_execution_revert', async () => {
  expect(
    await errorOf(estimate({ callData: toHex(script({ Refuse: 'not today' })) })),
  ).toMatchObject({
    code: -32521,
    message: 'Execution failed in the call: not today',
    data: { failure: { kind: 'Reverted', data: expect.stringMatching(/^0x0001/) } },
  });
});

test('eth_estimateUserOperationGas_simulation_revert', async () => {
  expect(
    await errorOf(estimate({ signature: toHex(script({ Refuse: 'dead wallet' })) })),
  ).toMatchObject({
    code: -32500,
    data: { aaCode: 'AA23' },
  });
});

test('eth_getUserOperationByHash', async () => {
  const op = site.op();
  const known = { userOperation: userOpToJson(op), entryPoint: site.entryPoint };
  const byHash = () => request('eth_getUserOperationByHash', site.hashOf(op));
  expect(await byHash()).toBeNull();
  await site.client.send(op);
  expect(await byHash()).toEqual({
    ...known,
    blockNumber: null,
    blockHash: null,
    transactionHash: null,
  });
  const transactionHash = await site.bundleNow();
  const { number, hash } = site.chain.head;
  expect(await byHash()).toEqual({
    ...known,
    blockNumber: toQuantity(number),
    blockHash: hash,
    transactionHash,
  });
});

test('eth_getUserOperationReceipt', async () => {
  const { stakedPaymaster: paymaster, wallet } = site.at;
  const hash = await site.send({ callData: add(7), paymaster });
  expect(await request('eth_getUserOperationReceipt', hash)).toBeNull();
  const before = await site.rig.deposit(paymaster);
  await site.bundleNow();

  const block = site.chain.head;
  const receipt = await request('eth_getUserOperationReceipt', hash);
  expect(receipt).toMatchObject({
    ...{
      userOpHash: hash,
      entryPoint: site.entryPoint,
      sender: wallet,
      nonce: '0x0',
      paymaster,
      success: true,
    },
    actualGasCost: toQuantity(before - (await site.rig.deposit(paymaster))),
    receipt: {
      transactionHash: hashOf(block.extrinsics[1]),
      transactionIndex: '0x1',
      blockHash: block.hash,
      blockNumber: toQuantity(block.number),
    },
  });
  expect(receipt.logs.map(({ address }) => address)).toEqual([counter.address, site.entryPoint]);
});

test.each(['eth_getUserOperationByHash', 'eth_getUserOperationReceipt'])(
  '%s_error',
  async (method) => {
    expect(await errorOf(request(method, ''))).toMatchObject({
      code: -32602,
      message: 'userOpHash: Expected a hash of 32 bytes in hex, found ""',
    });
  },
);

test.each(
  ['callData', 'paymasterData', 'signature'].flatMap((field) =>
    [0, 1000, 7000].map((size) => [field, size]),
  ),
)('pre_verification_gas_calculation: %s of %i bytes', async (field, size) => {
  const fields = { paymaster: site.at.paymaster, [field]: new Uint8Array(size) };
  const { code, data } = await site.refusal({ ...fields, preVerificationGas: 0n });
  expect([code, data.rule]).toEqual([-32602, 'LIM-070']);
  const least = BigInt(data.preVerificationGas);
  expect(await site.verdict({ ...fields, preVerificationGas: least - 1n })).toBe('LIM-070');

  // Without a tip, or deposits and weight that go unused, the least is all that keeps the bundler whole.
  const draft = site.op({ ...fields, paymasterVerificationGasLimit: NO_LIMITS });
  const limits = await site.bundler.estimate(draft, { lenient: true });
  const hash = await site.send({
    ...draft,
    ...limits,
    callGasLimit: NO_LIMITS,
    preVerificationGas: least,
    maxPriorityFeePerGas: 0n,
  });
  const before = await site.rig.balance(signer.address);
  await site.bundleNow();
  expect(await site.client.waitForReceipt(hash)).toMatchObject({ userOpHash: hash });
  expect(await site.rig.balance(signer.address)).toBeGreaterThanOrEqual(before);
});

test.each([1, 2, 4, 8, 12].flatMap((count) => [0, 500, 4000].map((size) => [count, size])))(
  'gas_cost_estimate_close_to_reality: %i operations of %i bytes',
  async (count, size) => {
    await site.configure({ expectedBundleSize: count, unsafe: true });
    const draft = userOperation({
      sender: site.at.stakedWallet,
      callData: add(1),
      signature: new Uint8Array(size),
      nonce: inKey(1),
    });
    // This gives the sender its record, so that the operations below all store the same.
    await site.rig.entryPoint.send('deposit_to', [draft.sender], { value: 1n });
    const op = { ...draft, ...(await site.client.estimate(draft)), ...(await site.client.fees()) };
    for (let key = 1; key <= count; key++) await site.client.send({ ...op, nonce: inKey(key) });
    await site.bundleNow();

    const [bundle] = await request('aa_getBundles');
    expect(bundle.userOpHashes).toHaveLength(count);
    const charged = Number(BigInt(bundle.income) - BigInt(bundle.storageDeposit));
    expect(charged / Number(bundle.fee)).toBeGreaterThanOrEqual(1);
    expect(charged / Number(bundle.fee)).toBeLessThan(1.1);
  },
);
