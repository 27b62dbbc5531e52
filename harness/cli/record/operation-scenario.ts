import type { Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { OperationStatus } from '../../bundler/types';
import { saveDevnet } from '../../devnet/saved-state';
import type { World } from '../../devnet/world';
import { operationEnding, operationStep, type Written } from './steps';
import { toScenarioFile, type Entry } from './timeline';

function bundleMates({ bundler }: World, status: OperationStatus): OperationStatus[] {
  const bundle = bundler.bundles().findLast(({ hashes }) => hashes.includes(status.hash));
  const mates = 'receipt' in status ? bundle?.hashes : undefined;
  return mates?.flatMap((hash) => bundler.status(hash) ?? []) ?? [status];
}

/**
 * A scenario file that sends an operation again. One that was mined comes with the others of its
 * bundle, on the state that they met; any other on the state as it is now.
 */
export async function operationScenario(world: World, hash: Hex): Promise<string> {
  const { chain, bundler, names } = world;
  const status = bundler.status(hash);
  if (!status?.op) throw new InputError(`The bundler does not know the operation ${hash}`);
  const receipt = 'receipt' in status ? status.receipt : undefined;
  const { block } = await chain.state(receipt?.extrinsic.blockHash);
  const { block: start } = receipt ? await chain.state(block.parentHash) : { block };

  const ops: Record<string, Written> = {};
  const sending = bundleMates(world, status).flatMap((each, index): Entry[] => {
    if (!each.op) return [];
    const step = operationStep(each.op, names);
    const ending = operationEnding(each) ?? {};
    if (!receipt) return [{ steps: [{ ...step, expect: ending }] }];
    const label = each.hash === hash ? 'chosen' : `op${index + 1}`;
    ops[label] = ending;
    return [{ steps: [{ op: step.op, as: label, hold: true, ...step }] }];
  });
  const bundling = { steps: [{ bundle: 'now', expect: { ops } }], timestamp: block.timestamp };
  return toScenarioFile([
    {
      name: `Operation ${hash.slice(0, 10)} of ${names.nameOf(status.op.sender)}`,
      state: await saveDevnet(world, { at: start.hash }),
      startedAt: start.timestamp,
      entries: receipt ? [...sending, bundling] : sending,
    },
  ]);
}
