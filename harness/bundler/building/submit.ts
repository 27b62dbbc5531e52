import type { Hex } from '../../base/bytes';
import { isEvent, type ChainEvent } from '../../chain/events';
import type { TrialCheck } from '../../chain/transact';
import type { CallRequest } from '../../contract/request';
import { sendCall } from '../../contract/send';
import type { UserOperation } from '../../protocol/operation';
import { asInteger } from '../../scale/value';
import type { Context } from '../context';
import { depositPaid } from '../deposits';
import { contractWeight } from '../fees';
import type { Bundle } from '../types';
import type { BlockView } from '../view';
import { faultOf } from './simulate-bundle';

/** The EntryPoint pays the beneficiary last of all. */
function income(events: readonly ChainEvent[], { domain, beneficiary }: Context): bigint {
  const payment = events.findLast(
    (event) =>
      isEvent(event, 'Balances', 'Transfer') &&
      event.fields.from === domain.entryPoint &&
      event.fields.to === beneficiary,
  );
  return payment ? asInteger(payment.fields.amount) : 0n;
}

/** Sends a bundle and waits for its block. One that is reverted is mined too. */
export async function submitBundle(
  request: CallRequest,
  members: readonly { op: UserOperation; hash: Hex }[],
  view: BlockView,
  context: Context,
  check?: TrialCheck,
): Promise<Bundle> {
  const { chain, signer } = context;
  const ops = members.map(({ op }) => op);
  const mined = await sendCall(chain, signer, request, check);
  const { ref, hash, block, events, error, fee, weight } = mined.receipt;
  const fault = error && faultOf(await mined.result(), ops);
  return {
    extrinsic: ref,
    transactionHash: hash,
    blockNumber: block.number,
    timestamp: block.timestamp,
    hashes: members.map((member) => member.hash),
    weight: await contractWeight(weight, view.state, context),
    fee,
    storageDeposit: depositPaid(events, view.state.metadata),
    income: income(events, context),
    failure: fault && { ...fault.refusal, index: fault.index },
  };
}
