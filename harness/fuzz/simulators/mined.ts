import { advance } from '../../devnet/actions/advance';
import { prepareCall } from '../../devnet/actions/call';
import { prepareOperation } from '../../devnet/actions/operation';
import type { DevnetContext } from '../../devnet/context';
import type { Outcome } from '../../devnet/outcome';
import type { Type } from '../../scale/types';
import type { Slot } from '../values/slots';
import { addEmitted, addReturned } from './outputs';
import { errorOf } from './simulator';
import type { SimulatedCall, Checkpoint, Effect, Operation, Simulator } from './simulator';

/** The effect of something that ran in the ordinary way. An operation that reverts is still paid for. */
export function effectOf(devnet: DevnetContext, outcome: Outcome, returns?: Type): Effect {
  const error = errorOf(outcome);
  const wasIncluded = 'cost' in outcome && outcome.status !== 'rejected';
  return {
    error,
    isKept: error === undefined || wasIncluded,
    outcome: () => Promise.resolve(outcome),
    outputs() {
      const slots: Slot[] = [];
      addReturned(slots, returns, outcome.returned);
      addEmitted(
        slots,
        outcome.events.flatMap(({ raw }) => raw ?? []),
        devnet,
      );
      return slots;
    },
  };
}

/** Runs actions as a scenario does: signed, paid for, bundled and mined. */
export class MinedSimulator implements Simulator {
  readonly isMined = true;

  constructor(readonly devnet: DevnetContext) {}

  async save(): Promise<Checkpoint> {
    const snapshot = await this.devnet.snapshot();
    const { block } = await this.devnet.chain.state();
    return { now: BigInt(block.timestamp), restore: () => snapshot.restore() };
  }

  async wait(milliseconds: bigint, blocks: bigint): Promise<void> {
    if (milliseconds > 0n) await advance(this.devnet, Number(milliseconds));
    if (blocks > 0n) await advance(this.devnet, { blocks: Number(blocks) });
  }

  async call({ callee, ...options }: SimulatedCall): Promise<Effect> {
    const action = await prepareCall(this.devnet, { call: callee.label, ...options });
    return effectOf(this.devnet, await action.run(), action.returns);
  }

  async op(operation: Operation): Promise<Effect> {
    return effectOf(this.devnet, await (await prepareOperation(this.devnet, operation)).run());
  }
}
