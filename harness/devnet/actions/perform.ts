import type { ChainState } from '../../chain/chain';
import type { DevnetContext } from '../context';
import { countOutcome } from '../coverage';
import { withDeliveries, withXcm } from '../network/carry';
import type { ActionInfo, BundleOutcome, Outcome } from '../outcome';

/** Where an outcome of the API came from, which a matcher needs in order to judge it. */
export interface OutcomeSource {
  readonly devnet: DevnetContext;
  readonly action: ActionInfo;
  /** The states of the chain around the action. */
  readonly before: ChainState;
  readonly after: ChainState;
}

const SOURCE = Symbol('source');

export function sourceOf(outcome: { [SOURCE]?: OutcomeSource }): OutcomeSource | undefined {
  return outcome[SOURCE];
}

/** The field is not enumerable, so that an outcome compares and prints without it. */
export function setSource(outcome: Outcome, value: OutcomeSource): void {
  Object.defineProperty(outcome, SOURCE, { value });
}

/** Runs an action for the API, and gives its outcome a source. */
export async function perform<Result extends Outcome | BundleOutcome>(
  devnet: DevnetContext,
  action: ActionInfo & { run(): Promise<Result> },
): Promise<Result> {
  const before = await devnet.chain.state();
  const { held } = devnet;
  const { result, xcm } = await withDeliveries(devnet, () => action.run());
  const outcome = withXcm(result, xcm);
  countOutcome(devnet, outcome);
  const source = { devnet, action, before, after: await devnet.chain.state() };
  setSource(outcome, source);
  for (const [index, operation] of 'operations' in outcome ? outcome.operations.entries() : []) {
    setSource(operation, { ...source, action: held[index]?.action ?? action });
  }
  return outcome;
}
