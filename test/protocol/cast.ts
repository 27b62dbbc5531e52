// Funded doubles for the tests of the file that imports this. Each test starts afresh.

import { UNIT } from '../../harness/base/amount';
import { addWeights } from '../../harness/base/weight';
import { bundleWeightLimit } from '../../harness/protocol/cost';
import { encodeHandleAggregatedOps, type OpGroup } from '../../harness/protocol/entry-point';
import { type UserOperation } from '../../harness/protocol/operation';
import { bundler, limits, Rig, script, type Deployed } from './rig';

export let rig: Rig;
export let account: Deployed;
export let paymaster: Deployed;
export let aggregator: Deployed;

Rig.forEachTest(async (started) => {
  rig = started;
  account = await rig.double({ balance: 100n * UNIT, deposit: 100n * UNIT });
  paymaster = await rig.double({ deposit: 100n * UNIT });
  aggregator = await rig.double();
});

export const op = (fields: Partial<UserOperation> = {}) =>
  rig.op({ sender: account.address, ...fields });
export const sponsored = (actions: unknown[], fields: Partial<UserOperation> = {}) =>
  op({ paymaster: paymaster.address, paymasterData: script(...actions), ...fields });
export const failedOp = (index: number, code: string) => ({
  tag: 'FailedOp',
  value: { index, code },
});
export const times = <Item>(count: number, make: (index: number) => Promise<Item>) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

export function handleGroups(groups: (Pick<OpGroup, 'ops'> & Partial<OpGroup>)[]) {
  const filled = groups.map((group) => ({ aggregator: undefined, signature: script(), ...group }));
  const ops = groups.flatMap((group) => group.ops);
  const input = encodeHandleAggregatedOps(filled, bundler.address);
  return rig.handle(ops, { input, weightLimit: addWeights(bundleWeightLimit(ops), limits()) });
}
