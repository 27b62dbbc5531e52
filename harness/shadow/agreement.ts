import { equalBytes } from '../base/bytes';
import { isEvent, type ChainEvent } from '../chain/events';
import type { ContractResult } from '../contract/dry-run';
import { allFrames, type Frame } from '../trace/frame';

const OUT_OF_GAS = 'Contracts.OutOfGas';
/** These depend on fees, or on how the code got to the chain, and not on what it did. */
const INCIDENTAL = /^(Balances|System|TransactionPayment|Treasury)\.|^Contracts\.CodeStored$/;

/** What kind of event it is and whose, without amounts: they may derive from weight. */
function kindOf(event: ChainEvent): string {
  const { pallet, name, fields, topics } = event;
  const owner = typeof fields.contract === 'string' ? ` of ${fields.contract}` : '';
  const emitted = isEvent(event, 'Contracts', 'ContractEmitted');
  return `${pallet}.${name}${owner}${emitted ? ` with ${topics.length} topics` : ''}`;
}

/** The pallet emits an event for each successful frame, so this compares those too. */
export function compareEvents(
  real: readonly ChainEvent[],
  shadow: readonly ChainEvent[],
): string | undefined {
  const [expected = [], found = []] = [real, shadow].map((events) =>
    events.map(kindOf).filter((kind) => !INCIDENTAL.test(kind)),
  );
  for (let index = 0; index < Math.max(expected.length, found.length); index++) {
    if (expected[index] === found[index]) continue;
    return `it emitted ${found[index] ?? 'no more'} in place of ${expected[index] ?? 'no more'}`;
  }
  return undefined;
}

function endOf({ error, reverted }: ContractResult): string {
  return error?.name ?? (reverted ? 'a revert' : 'success');
}

/** `cut` says that the observer stopped the first frame, which the pallet takes for a trap. */
export function compareResults(
  real: ContractResult,
  shadow: ContractResult,
  cut: boolean,
): string | undefined {
  const end = cut ? OUT_OF_GAS : endOf(shadow);
  if (end !== endOf(real)) return `it ended in ${end} in place of ${endOf(real)}`;
  return compareEvents(real.events(), shadow.events());
}

/** A run that reverts leaves no events to compare, but it has its output and its weight. */
export function compareDetails(
  real: ContractResult,
  root: Frame,
  refTime: number,
): string | undefined {
  const frames = allFrames(root);
  const steps = frames.flatMap((frame) => frame.steps);
  if (!steps.some(({ name }) => name === 'gas_left') && !real.error) {
    if (!equalBytes(real.output, root.output)) return 'it gave another output';
  }
  if (frames.some(({ outcome }) => outcome === 'outOfWeight')) return undefined;
  const expected = Number(real.gasConsumed.refTime);
  if (Math.abs(refTime - expected) <= expected / 100) return undefined;
  return `it took ${Math.round(refTime)} of ref_time in place of ${expected}`;
}
