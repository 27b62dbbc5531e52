import { InvalidTransactionError } from '../../chain/invalid-transaction';
import type { TrialCheck } from '../../chain/transact';
import type { CallRequest } from '../../contract/request';
import { contractWeight, feeScheduleOf } from '../fees';
import type { PoolEntry } from '../pool/pool';
import { catchRefusal, RefusedError, refuseOnDeadline } from '../refusal';
import type { Bundle } from '../types';
import { bundleCall } from './bundle-call';
import { usesReserve } from './bundle-weight';
import type { BuildContext } from './drop-failing';
import { type Fault, lossOf, violationOf } from './simulate-bundle';

class FailedTrial extends Error {}

/**
 * Where the chain can build a block without mining it, that block takes the place of the bundle's
 * dry run, and is mined if it passes. `undefined` leaves it to the dry run to say what is wrong.
 */
export async function mineIfSound(
  entries: readonly PoolEntry[],
  { view, mempool, context }: BuildContext,
  send: (request: CallRequest, check: TrialCheck) => Promise<Bundle>,
): Promise<Bundle | Fault | undefined> {
  if (!context.chain.trials) return undefined;
  const attempt = async (): Promise<Bundle | undefined> => {
    const request = await catchRefusal(async () => {
      const call = await bundleCall(view.state, entries, context);
      return (await violationOf(entries, view, context)) ? undefined : call;
    });
    if (!request || request instanceof RefusedError) return undefined;
    return send(request, async ({ error, weight, fee: feePaid }, { before, after }) => {
      if (error) throw new FailedTrial();
      const consumed = await contractWeight(weight, before, context);
      const { surplus } = await feeScheduleOf(before, context);
      if (usesReserve(entries, consumed, surplus)) throw new FailedTrial();
      const { refTime } = consumed;
      const loss = await lossOf({ request, before, after, refTime, feePaid }, view, context);
      // One may have been replaced or dropped meanwhile.
      if (loss || !entries.every(({ hash }) => mempool.pool.get(hash))) throw new FailedTrial();
    });
  };
  const result = await catchRefusal(() =>
    attempt().catch((error: unknown) => {
      const hasFailed = error instanceof FailedTrial || error instanceof InvalidTransactionError;
      return hasFailed ? undefined : refuseOnDeadline(error);
    }),
  );
  return result instanceof RefusedError ? { refusal: result.refusal } : result;
}
