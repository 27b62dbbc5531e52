// What docs/reference/pallet-contracts.md says about deposits, balances and storage, against the running pallet.

import { addressBytes } from '../../harness/base/address';
import { UNIT } from '../../harness/base/amount';
import { concat, fromHex, fromText, toHex } from '../../harness/base/bytes';
import { blake2_128, blake2_256 } from '../../harness/base/hash';
import { devKey } from '../../harness/base/keys';
import { readEvents } from '../../harness/chain/events';
import { blockLimits } from '../../harness/chain/limits';
import { readStorage } from '../../harness/chain/storage';
import { contractAddress } from '../../harness/contract/address';
import { loadFixture } from '../../harness/contract/artifact-file';
import { readContractInfo } from '../../harness/contract/contract-state';
import { dryRun } from '../../harness/contract/dry-run';
import { asFields, asInteger } from '../../harness/scale/value';
import { u64 } from 'scale-ts';
import {
  alice,
  BYTE_DEPOSIT,
  EXISTENTIAL_DEPOSIT,
  ITEM_DEPOSIT,
  Rig,
  script,
  type Deployed,
} from './rig';

const bob = devKey('bob');
const nobody = devKey('nobody').address;
const ONE_ITEM = ITEM_DEPOSIT + BYTE_DEPOSIT;

let rig: Rig;
let caller: Deployed;
let callee: Deployed;

Rig.forEachTest(async (started) => {
  rig = started;
  [caller, callee] = [await rig.double({ balance: UNIT }), await rig.double()];
});

const call = (...actions: unknown[]) => ({ Call: { to: callee.address, script: actions } });
const run = (actions: unknown[], options = {}) => caller.dryRun('run', [actions], options);
const slots = Array.from({ length: 20 }, (_, at) => ({ Raw: toHex(Uint8Array.of(at)) }));
const write = slots.map((slot) => ({ Write: slot }));
const clear = slots.map((slot) => ({ Clear: slot }));

/** Mines a script, and gives what its signer paid besides the fee. */
async function paidFor(actions: unknown[], options = {}, from = alice) {
  const before = await rig.balance(from.address);
  const { error, fee } = await caller.send('run', [actions], { from, ...options });
  return error?.name ?? before - (await rig.balance(from.address)) - fee;
}

describe('storage deposits', () => {
  test('the signer pays, and the refund goes to whoever signs for the removal', async () => {
    const slot = { Raw: '0x01' };
    expect(await paidFor([call({ Write: slot })])).toBe(ONE_ITEM);
    const refund = await paidFor([call({ Clear: slot })], {}, bob);
    expect(Number(refund) / Number(ONE_ITEM)).toBeCloseTo(-1, 6);
  });

  test('without a limit of its own, a call fails the whole transaction at the end', async () => {
    const { error } = await run([{ Try: [call({ Fill: 2 })] }], { storageDepositLimit: ONE_ITEM });
    expect(error?.name).toBe('Contracts.StorageDepositLimitExhausted');
  });

  test("once the signer's limit is used up, a call's own limit is no longer checked", async () => {
    const limits = { refTime: 0, proofSize: 0, storageDeposit: 1 };
    const greedy = {
      Limited: { limits, script: [{ Call: { to: caller.address, script: [{ Fill: 1 }] } }] },
    };
    const actions = [{ Try: [call(greedy)] }];
    expect((await run(actions, { storageDepositLimit: 1n })).error).toBeUndefined();
    const { error } = await run(actions, { storageDepositLimit: 0n });
    expect(error?.name).toBe('Contracts.StorageDepositLimitExhausted');
  });

  test('items that one frame makes and a reentrant one removes are not refunded in full', async () => {
    const again = { Call: { to: caller.address, script: clear } };
    // The refund is a share of what the contract held before: here, its root cell's deposit.
    expect(((await paidFor([...write, again])) as bigint) / ITEM_DEPOSIT).toBe(19n);
  });

  test('the signer can pay more than both the reported deposit and its limit', async () => {
    // Refunds are paid first, out of what the contract held before this transaction.
    const actions = [call(...write), call(...clear)];
    const options = { storageDepositLimit: 1_000_000n };
    expect((await run(actions, options)).storageDeposit).toBeLessThan(1_000_000n);
    expect(await paidFor(actions, options)).toBeGreaterThan(17n * ITEM_DEPOSIT);
  });

  test('settling can fail after every frame has succeeded', async () => {
    const terminate = call({ Terminate: alice.address });
    expect(await paidFor([{ Try: [call({ Fill: 1 }), terminate] }])).toBe('Token.CannotCreateHold');
  });
});

describe('the existential deposit', () => {
  test('instantiation takes it from the signer, and counts it as deposit', async () => {
    const { code, codeHash, abi } = loadFixture('counter');
    await rig.deploy('counter');
    const input = fromHex(abi.constructors[0]!.selector);
    const request = { origin: alice.address, code: codeHash, input, salt: code.subarray(0, 9) };
    const { storageDeposit } = await dryRun(await rig.chain.state(), request);
    expect((storageDeposit - 2n * ITEM_DEPOSIT - EXISTENTIAL_DEPOSIT) % BYTE_DEPOSIT).toBe(0n);
    expect(storageDeposit - 2n * ITEM_DEPOSIT).toBeGreaterThan(EXISTENTIAL_DEPOSIT);
    expect(await rig.balance(callee.address)).toBe(EXISTENTIAL_DEPOSIT);
  });

  test('balance leaves it out, and a transfer must leave it in place', async () => {
    const send = (value: bigint) => ({ Try: [{ Transfer: { to: bob.address, value } }] });
    expect(await caller.query('run', [[{ Host: 'Balance' }, send(UNIT + 1n), send(UNIT)]])).toEqual(
      [{ Answer: UNIT }, { Caught: 'TransferFailed' }],
    );
  });

  test('less than it cannot be sent to a new address', async () => {
    const send = (value: bigint) => ({ Try: [{ Transfer: { to: nobody, value } }] });
    const actions = [send(EXISTENTIAL_DEPOSIT - 1n), send(EXISTENTIAL_DEPOSIT)];
    expect(await caller.query('run', [actions])).toEqual([{ Caught: 'TransferFailed' }]);
  });

  test("a transfer does not run the recipient's code", async () => {
    const { events } = await run([{ Transfer: { to: callee.address, value: 5 } }]);
    expect(events().map(({ name }) => name)).toEqual(['Transfer', 'Called']);
  });
});

test("an address follows from the deployer, the code, the constructor's input and the salt", async () => {
  const { codeHash } = loadFixture('test_double');
  const input = rig.doubleConstructor();
  const { events } = await run([{ Instantiate: 7 }]);
  const salt = Uint8Array.of(7, 0, 0, 0);
  expect(events().find(({ name }) => name === 'Instantiated')?.fields).toEqual({
    deployer: caller.address,
    contract: contractAddress({ deployer: caller.address, codeHash, input, salt }),
  });
});

describe('sizes', () => {
  test('are as the runtime declares them', async () => {
    const { metadata } = await rig.chain.state();
    expect(asFields(metadata.constant('Contracts.Schedule')).limits).toMatchObject({
      payload_len: 16_384n,
      event_topics: 4n,
      memory_pages: 16n,
    });
    expect(metadata.constant('Contracts.MaxCodeLen')).toBe(262_144n);
    expect(blockLimits(metadata).maxExtrinsic.refTime / 10n ** 10n).toBe(129n);
  });

  const zeros = (size: number) => toHex(new Uint8Array(size));

  test('a key is bounded', async () => {
    expect((await run([{ Write: { Raw: zeros(128) } }])).error).toBeUndefined();
    expect((await run([{ Write: { Raw: zeros(129) } }])).error?.name).toBe(
      'Contracts.DecodingFailed',
    );
  });

  test("a message's input is bounded by ink!'s buffer", async () => {
    expect((await run([{ ReturnWith: zeros(65_000) }])).error).toBeUndefined();
    const { error } = await run([{ ReturnWith: zeros(65_536) }]);
    expect(error?.name).toBe('Contracts.OutputBufferTooSmall');
  });

  test('a stored value is bounded', async () => {
    const store = (size: number) => caller.dryRun('set_script', [[{ ReturnWith: zeros(size) }]]);
    expect((await store(16_000)).error).toBeUndefined();
    expect((await store(16_384)).error?.name).toBe('Contracts.ValueTooLarge');
  });

  test('memory is bounded', async () => {
    expect((await run([{ ReturnZeros: 700_000 }])).output).toHaveLength(700_000);
    expect((await run([{ ReturnZeros: 1_000_000 }])).outcome.status).toBe('trapped');
  });
});

describe('events', () => {
  test('roll back with their frame, and each frame that succeeds adds one as it ends', async () => {
    const failing = { Try: [call({ Mark: 1 }, 'Trap')] };
    const { events } = await run([failing, call({ Mark: 2 }), { Delegate: [] }]);
    expect(events().map(({ name, fields }) => [name, fields.contract])).toEqual([
      ['ContractEmitted', callee.address],
      ['Called', callee.address],
      ['DelegateCalled', caller.address],
      ['Called', caller.address],
    ]);
    expect((await run([{ Mark: 1 }, { Refuse: 'no' }])).events()).toEqual([]);
  });

  test("a dry run starts with the last block's", async () => {
    const sandbox = await rig.chain.sandbox();
    const earlier = await readEvents(sandbox);
    await dryRun(
      sandbox,
      { origin: alice.address, to: caller.address, input: script() },
      { keep: true },
    );
    expect(earlier.length).toBeGreaterThan(0);
    expect((await readEvents(sandbox)).slice(0, -1)).toEqual(earlier);
  });
});

describe('storage keys', () => {
  test('a key is stored behind its hash, in a trie named by the address and a counter', async () => {
    const key = concat(fromText('slot'), addressBytes(bob.address));
    await callee.send('run', [[{ Write: { Of: bob.address } }]]);
    const state = await rig.chain.state();
    const { trieId } = (await readContractInfo(state, callee.address))!;
    const counter = u64.enc(asInteger(await readStorage(state, 'Contracts.Nonce')));
    expect(trieId).toEqual(blake2_256(concat(addressBytes(callee.address), counter)));
    expect(await state.read(concat(blake2_128(key), key), trieId)).toEqual(Uint8Array.of(1));
  });

  test('a key of the first host functions is stored only as its hash', async () => {
    const key = new Uint8Array(32).fill(9);
    const { trieId } = (await readContractInfo(await rig.chain.state(), caller.address))!;
    await rig.chain.cheats.write([
      { key: blake2_256(key), value: Uint8Array.of(42), childId: trieId },
    ]);
    expect(await caller.query('run', [[{ ReadFixed: toHex(key) }]])).toEqual([{ Answer: 42n }]);
  });
});
