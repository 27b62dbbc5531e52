// The old keys put what they like around a recovery, in a bundle of their own making.

import fc from 'fast-check';
import { startDevnet, UNIT, type Devnet, type OpOptions } from '../../harness';
import { devKey } from '../../harness/base/keys';
import { toHex } from '../../harness/base/bytes';
import { sendCall } from '../../harness/contract/send';
import { bundleWeightLimit } from '../../harness/protocol/cost';
import { encodeHandleOps } from '../../harness/protocol/entry-point';
import { modularMessages } from '../../harness/signers';
import { keyOf } from '../protocol/rig';

const [bob, eve] = [devKey('bob'), devKey('eve')];
const AMPLE = { refTime: 20_000_000_000n, proofSize: 2_000_000n, storageDeposit: UNIT };

let devnet: Devnet;
beforeAll(async () => {
  devnet = await startDevnet();
  await devnet.addAccount('friend', { kind: 'double', balance: '50 UNIT', deployed: true });
  await devnet.addAccount('wallet', {
    kind: 'modular',
    owners: ['bob'],
    recovery: { guardians: ['charlie'], delay: '1d' },
    sessions: [{ key: 'dave', feeLimit: '50 UNIT', allow: [{ transfer: '*', limit: '50 UNIT' }] }],
    balance: '500 UNIT',
    deployed: true,
  });
  await devnet.call('wallet.approve_recovery', { from: 'charlie', args: [[keyOf(eve)], 1] });
  await devnet.advance('1d');
});
afterAll(() => devnet.close());

const finish = { call: 'wallet.finish_recovery' };
const pay = { transfer: 'ferdie', value: UNIT };
const comeBack = { call: 'wallet.add_owner', args: [keyOf(bob)] };
const session = {
  key: keyOf(bob),
  validAfter: 0,
  validUntil: null,
  feeLimit: UNIT,
  permissions: [],
};
const grant = { call: 'wallet.add_session', args: [session] };

/** Each would show: as a payment to ferdie, as an owner, as a session, or as lost guardians. */
const OLD: OpOptions[] = [
  { calls: [pay] },
  { calls: [pay], signers: ['dave'] },
  { calls: [comeBack] },
  { calls: [grant, pay] },
  { calls: [{ call: 'wallet.set_guardians', args: [null] }] },
  { override: { callData: toHex(modularMessages.addOwner(bob)) } },
];

const plan = fc.record({
  finishedIn: fc.constantFrom('validation', 'execution', 'own operation'),
  old: fc.array(fc.constantFrom(...OLD), { minLength: 1, maxLength: 3 }),
  newOwnerActs: fc.boolean(),
});

test('after a recovery no earlier key can act', async () => {
  const start = await devnet.snapshot();
  const finishing = [
    { CallRaw: { to: 'wallet', value: 0, input: toHex(modularMessages.finishRecovery()) } },
  ];
  await fc.assert(
    fc.asyncProperty(plan, async ({ finishedIn, old, newOwnerActs }) => {
      await start.restore();
      let nonceKey = 0;
      const build = (account: string, options: OpOptions) =>
        devnet.buildOp(account, {
          ...options,
          nonceKey: ++nonceKey,
          via: 'entryPoint',
          override: { ...options.override, verificationGasLimit: AMPLE, callGasLimit: AMPLE },
        });
      const ops = [];
      if (finishedIn === 'execution') ops.push(await build('friend', { calls: [finish] }));
      if (finishedIn === 'own operation') {
        ops.push(
          await build('wallet', { calls: [finish, comeBack] }),
          await build('wallet', { calls: [finish] }),
        );
      }
      for (const options of old) ops.push(await build('wallet', options));
      const isEarly = finishedIn === 'validation';
      if (isEarly) ops.push(await build('friend', { signing: { script: finishing } }));
      // Its validation must not let the old operations through.
      const tip = { signers: ['eve'], calls: [{ transfer: 'dave', value: 1n }] };
      if (isEarly && newOwnerActs) ops.push(await build('wallet', tip));

      const before = await devnet.balance('ferdie');
      const input = encodeHandleOps(ops, bob.address);
      const request = { to: devnet.entryPoint, input, weightLimit: bundleWeightLimit(ops) };
      expect((await sendCall(devnet.chain, bob, request)).receipt.error).toBeUndefined();

      const read = async (message: string) => (await devnet.query(`wallet.${message}`)).returned;
      expect(await read('owners')).toEqual([{ Sr25519: eve.address }]);
      expect(await read('sessions')).toEqual([]);
      expect(await read('guardians')).not.toBeNull();
      expect(await devnet.balance('ferdie')).toBe(before);
      expect((await devnet.op('wallet', { ...old[0], via: 'entryPoint' })).status).toBe('rejected');
      expect((await devnet.op('wallet', tip)).status).toBe('succeeded');
    }),
    { seed: 4337, numRuns: 30 },
  );
}, 120_000);
