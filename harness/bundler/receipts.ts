import type { Address } from '../base/address';
import { fromHex } from '../base/bytes';
import { isEvent, type ChainEvent } from '../chain/events';
import { decodeEntryPointEvent, type EntryPointEvent } from '../protocol/events';
import { asText, asVariant } from '../scale/value';
import type { Inclusion, Receipt } from './types';

/** Only the EntryPoint's own events count: any contract can emit the same bytes. */
function entryPointEvent(event: ChainEvent, entryPoint: Address): EntryPointEvent | undefined {
  if (!isEvent(event, 'Contracts', 'ContractEmitted')) return undefined;
  if (event.fields.contract !== entryPoint) return undefined;
  return decodeEntryPointEvent(event.topics, fromHex(asText(event.fields.data)));
}

/** The pallet emits `Called` as each successful frame ends. */
function isReturnFrom(event: ChainEvent, callee: Address, entryPoint: Address): boolean {
  if (!isEvent(event, 'Contracts', 'Called') || event.fields.contract !== callee) return false;
  return asVariant(event.fields.caller).payload === entryPoint;
}

/** No contract causes such an event, so it comes from before the call of the EntryPoint. */
function isOutside(event: ChainEvent): boolean {
  return event.pallet === 'Utility' || isEvent(event, 'Balances', 'Withdraw');
}

/** What a receipt says of the operation's execution, wherever that ran. */
export type Execution = Omit<Receipt, keyof Inclusion | 'validationEvents'>;

/** The events of one `handle` call: all validations come first, then each execution. */
interface Handled {
  readonly validation: readonly ChainEvent[];
  readonly aggregators: Address[];
  readonly executions: Execution[];
}

function splitCalls(events: readonly ChainEvent[], entryPoint: Address): Handled[] {
  const calls: Handled[] = [];
  let gathered: ChainEvent[] = [];
  let failed: Receipt['failed'];
  for (const event of events) {
    if (isReturnFrom(event, entryPoint, entryPoint)) continue;
    const own = entryPointEvent(event, entryPoint);
    const call = calls.at(-1);
    if (own?.name === 'BeforeExecution') {
      calls.push({ validation: gathered, aggregators: [], executions: [] });
      gathered = [];
      continue;
    }
    if (own?.name === 'SignatureAggregatorChanged') {
      if (own.aggregator) call?.aggregators.push(own.aggregator);
      continue;
    }
    gathered.push(event);
    if (own?.name === 'UserOperationRevertReason') {
      failed = { phase: 'execution', failure: own.revertReason };
    } else if (own?.name === 'PostOpRevertReason') {
      failed ??= { phase: 'postOp', failure: own.revertReason };
    } else if (own?.name === 'UserOperationEvent' && call) {
      const { userOpHash: hash, sender, nonce, paymaster, success } = own;
      const { actualGasCost, actualGasUsed } = own;
      call.executions.push({
        ...{ hash, sender, nonce, paymaster, success, actualGasCost, actualGasUsed },
        index: call.executions.length,
        failed,
        events: gathered,
      });
      [gathered, failed] = [[], undefined];
    }
  }
  return calls;
}

export function executionsOf(events: readonly ChainEvent[], entryPoint: Address): Execution[] {
  return splitCalls(events, entryPoint).flatMap(({ executions }) => executions);
}

/** The receipts of the operations that one extrinsic's events tell of, each with only its own events. */
export function receiptsOf<Place extends Partial<Inclusion>>(
  events: readonly ChainEvent[],
  entryPoint: Address,
  inclusion: Place,
): (Omit<Receipt, keyof Inclusion> & Place)[] {
  return splitCalls(events, entryPoint).flatMap(({ validation, aggregators, executions }) => {
    let cursor = validation.findLastIndex(isOutside) + 1;
    const takeThrough = (callee: Address): readonly ChainEvent[] => {
      const start = cursor;
      const end = validation.findIndex(
        (event, at) => at >= start && isReturnFrom(event, callee, entryPoint),
      );
      if (end >= 0) cursor = end + 1;
      return validation.slice(start, cursor);
    };
    for (const aggregator of aggregators) takeThrough(aggregator);
    return executions.map((execution) => {
      const { sender, paymaster } = execution;
      const validationEvents = [
        ...takeThrough(sender),
        ...(paymaster ? takeThrough(paymaster) : []),
      ];
      return { ...inclusion, ...execution, validationEvents };
    });
  });
}
