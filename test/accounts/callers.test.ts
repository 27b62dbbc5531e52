import { UNIT } from '../../harness/base/amount';
import { userOperation } from '../../harness/protocol/operation';
import { alice, keyOf, Rig } from '../protocol/rig';

let rig: Rig;
Rig.forEachTest((started) => (rig = started));

const HASH = new Uint8Array(32);

// Validation moves funds, tokens and budgets, so even the contract's owner may not ask for it.
test.each([
  ['modular_account', [[keyOf(alice)], 1, null, []], 'validate_user_op'],
  ['bls_account', [alice.address, HASH], 'validate_user_op'],
  ['xcm_account', [keyOf(alice)], 'validate_user_op'],
  ['token_paymaster', [alice.address, alice.address, UNIT, UNIT], 'validate_paymaster_user_op'],
  ['allow_list_paymaster', [alice.address], 'validate_paymaster_user_op'],
])('%s validates only for its EntryPoint', async (fixture, args, message) => {
  const contract = await rig.deploy(fixture, [rig.entryPoint.address, ...args]);
  const op = rig.argumentOf(userOperation({ sender: alice.address, paymaster: contract.address }));
  const { outcome } = await contract.dryRun(message, [op, HASH, UNIT]);
  expect(outcome).toMatchObject({ status: 'reverted', error: 'NotEntryPoint' });
});
