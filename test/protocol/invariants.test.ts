// Random bundles, deposits, withdrawals and misbehaviour against the real EntryPoint.

import fc from 'fast-check';
import { UNIT } from '../../harness/base/amount';
import { devKey } from '../../harness/base/keys';
import { dryRun } from '../../harness/contract/dry-run';
import { encodeCalls } from '../../harness/protocol/calls';
import { requiredPrefund } from '../../harness/protocol/cost';
import { decodeSimulation, encodeSimulateValidation } from '../../harness/protocol/entry-point';
import { readDepositInfo, readNonce } from '../../harness/protocol/ledger';
import type { UserOperation } from '../../harness/protocol/operation';
import { signUserOp } from '../../harness/sdk/signer';
import { keySigner } from '../../harness/sdk/signers/key-signer';
import { misbehaviour, milli } from './misbehaviour';
import {
  alice,
  ENTRY_DEPOSIT,
  EXISTENTIAL_DEPOSIT,
  inputOf,
  limits,
  Rig,
  script,
  type Deployed,
  unmeteredGas,
} from './rig';

const SEED = 4337;
const PARTIES = 4;

let rig: Rig;
/** Each is an account and a paymaster. The last has no entry in the EntryPoint yet. */
const parties: Deployed[] = [];
let bystander: Deployed;
let counter: Deployed;

Rig.forEachTest(async (started) => {
  rig = started;
  for (let at = 0; at < PARTIES; at++) {
    parties.push(
      await rig.double({ balance: 50n * UNIT, deposit: at < PARTIES - 1 ? 10n * UNIT : 0n }),
    );
  }
  bystander = await rig.double({ deposit: 50n * UNIT });
  counter = await rig.deploy('counter');
});

function stepsOf(addresses: string[]) {
  const party = fc.nat(PARTIES - 1);
  const { whileValidating, whileExecuting } = misbehaviour(rig.entryPoint.address, addresses);
  const someLimits = fc.record({
    refTime: fc.constantFrom(3n * 10n ** 9n, 10n ** 10n),
    proofSize: fc.constant(10n ** 6n),
    storageDeposit: fc.constantFrom(0n, 3n * ENTRY_DEPOSIT, UNIT),
  });
  const executionLimits = fc.oneof(
    { weight: 5, arbitrary: someLimits },
    { weight: 1, arbitrary: fc.constant({ refTime: 0n, proofSize: 0n, storageDeposit: 0n }) },
  );
  const operation = fc.record({
    sender: party,
    key: fc.constantFrom(0n, 0n, 1n, 2n),
    validation: whileValidating,
    execution: whileExecuting,
    paymaster: fc.option(
      fc.record({ party, validation: whileValidating, postOp: fc.option(whileExecuting) }),
      { freq: 2 },
    ),
    fields: fc.record({
      verificationGasLimit: someLimits,
      callGasLimit: executionLimits,
      paymasterVerificationGasLimit: someLimits,
      paymasterPostOpGasLimit: executionLimits,
      maxFeePerGas: fc.bigInt(1001n, 3000n),
      maxPriorityFeePerGas: fc.bigInt(0n, 500n),
    }),
  });
  const action = fc.oneof(
    fc.constant('UnlockStake'),
    fc.record({ AddStake: fc.record({ unstakeDelay: fc.nat(2000) }) }),
    fc.record({ WithdrawStake: fc.record({ to: fc.constantFrom(...addresses) }) }),
    fc.record({
      WithdrawDeposit: fc.record({ to: fc.constantFrom(...addresses), amount: milli(12_000) }),
    }),
  );
  return {
    operation,
    step: fc.oneof(
      {
        weight: 3,
        arbitrary: fc.record({ bundle: fc.array(operation, { minLength: 1, maxLength: 5 }) }),
      },
      { weight: 1, arbitrary: fc.record({ party, action, value: milli(2000) }) },
      { weight: 1, arbitrary: fc.record({ party, deposit: milli(2000) }) },
    ),
  };
}

type Planned =
  ReturnType<typeof stepsOf>['operation'] extends fc.Arbitrary<infer Plan> ? Plan : never;

/** Those of the operations that pass validation one after another, and then the bystander's. */
async function accepted(plans: Planned[]) {
  const ops: UserOperation[] = [];
  for (const { sender, key, validation, execution, paymaster, fields } of plans) {
    const { address } = parties[sender]!;
    const earlier = ops.filter((op) => op.sender === address && op.nonce >> 64n === key).length;
    const postOp = paymaster?.postOp ? [{ PostOp: paymaster.postOp }] : [];
    const draft = await rig.op({
      ...fields,
      sender: address,
      nonce: (await readNonce(rig.storage, address, key)) + BigInt(earlier),
      signature: script(...validation),
      callData: script(...execution),
      paymaster: paymaster ? parties[paymaster.party]!.address : undefined,
      paymasterData: script(...(paymaster?.validation ?? []), ...postOp),
    });
    const op = { ...draft, preVerificationGas: unmeteredGas(draft) };
    const input = encodeSimulateValidation([...ops, op]);
    const request = { origin: alice.address, to: rig.entryPoint.address, input };
    const { output } = await dryRun(await rig.chain.state(), request);
    if (decodeSimulation(output)?.tag === 'Validated') ops.push(op);
  }
  const callData = encodeCalls([{ to: counter.address, data: inputOf('counter', 'increment') }]);
  const lean = { verificationGasLimit: limits(), callGasLimit: limits({ refTime: 10n ** 9n }) };
  return [...ops, await rig.op({ sender: bystander.address, callData, ...lean })];
}

async function expectSolvent() {
  let owed = 0n;
  for (const { address } of [...parties, bystander]) {
    const { deposit, stake } = await readDepositInfo(rig.storage, address);
    owed += deposit + stake;
  }
  const spendable = (await rig.balance(rig.entryPoint.address)) - EXISTENTIAL_DEPOSIT;
  expect(spendable).toBeGreaterThanOrEqual(owed);
}

test('the EntryPoint stays solvent, charges within prefunds, isolates operations, runs each once and pays its bundler', async () => {
  const restore = await rig.mark();
  const { step } = stepsOf(parties.map(({ address }) => address));
  const endings = new Set<string>();

  async function playBundle(plans: Planned[]) {
    const ops = await accepted(plans);
    const before = await rig.deposit(bystander.address);
    const { error, results, profit, events } = await rig.handle(ops);

    // No operation that passed validation stops the others.
    expect(error).toBeUndefined();
    expect(results.map(({ nonce }) => nonce)).toEqual(ops.map(({ nonce }) => nonce));
    expect(results.at(-1)?.success).toBe(true);
    // No payer is charged above its prefund, nor for anything but its own operation.
    results.forEach((result, at) =>
      expect(result.actualGasCost).toBeLessThanOrEqual(requiredPrefund(ops[at]!)),
    );
    expect(await rig.deposit(bystander.address)).toBe(before - results.at(-1)!.actualGasCost);
    // The bundler ends with no loss, storage deposits counted.
    expect(profit).toBeGreaterThanOrEqual(0n);
    // No operation runs twice.
    expect((await rig.handle([ops[0]!])).error).toMatchObject({ tag: 'FailedOp' });
    expect((await rig.handle(ops.slice(-1))).error).toMatchObject({ value: { code: 'AA25' } });

    for (const event of events) {
      if ('revertReason' in event) endings.add(`${event.name} ${event.revertReason.tag}`);
    }
  }

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 8 }), async (steps) => {
      await restore();
      for (const each of steps) {
        if ('bundle' in each) await playBundle(each.bundle);
        else if ('deposit' in each) {
          await rig.entryPoint.send('deposit_to', [parties[each.party]!.address], {
            value: each.deposit,
          });
        } else {
          const value =
            typeof each.action === 'object' && 'AddStake' in each.action ? each.value : 0n;
          await parties[each.party]!.send('manage', [each.action], { value });
        }
        await expectSolvent();
      }
    }),
    { seed: SEED, numRuns: 30 },
  );

  // The operations did misbehave, in every way that the EntryPoint tells apart.
  const failures = ['LimitExceeded', 'Reverted', 'Trapped'];
  expect([...endings].sort()).toEqual(
    ['PostOpRevertReason', 'UserOperationRevertReason'].flatMap((name) =>
      failures.map((tag) => `${name} ${tag}`),
    ),
  );
});

test('an operation that is signed for another chain or EntryPoint does not run', async () => {
  const owner = devKey('bob');
  const first = (await rig.simpleAccountFactory())(owner);
  await rig.fund(first.sender, 10n * UNIT);
  const op = await rig.op(first);
  const other = await rig.deploy('entry_point', [rig.domain.chainId, ENTRY_DEPOSIT]);
  const signedFor = (changes: object) =>
    signUserOp(op, { ...rig.domain, ...changes }, { signer: keySigner(owner) });

  const chainId = fc
    .uint8Array({ minLength: 32, maxLength: 32 })
    .map((bytes) => `0x${Buffer.from(bytes).toString('hex')}`);
  const foreign = fc.oneof(fc.record({ chainId }), fc.constant({ entryPoint: other.address }));
  await fc.assert(
    fc.asyncProperty(foreign, async (changes) => {
      expect((await rig.handle([await signedFor(changes)])).error).toMatchObject({
        value: { code: 'AA24' },
      });
    }),
    { seed: SEED, numRuns: 10 },
  );

  const signed = await signedFor({});
  expect((await rig.handle([signed], { to: other.address })).error).toMatchObject({
    value: { code: 'AA23' },
  });
  expect((await rig.handle([signed])).results).toHaveLength(1);
});
