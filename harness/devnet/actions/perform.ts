import type { Address } from '../../base/address';
import type { DevnetContext } from '../context';
import type { Outcome, ActionInfo } from '../outcome';
import { movement, type Fund } from '../state';

/** Where an outcome of the API came from, which a matcher needs in order to judge it. */
export interface Provenance {
  readonly devnet: DevnetContext;
  readonly subject: ActionInfo;
  /** By how much the action moved a fund. */
  moved(fund: Fund, address: Address): Promise<bigint>;
}

const provenances = new WeakMap<object, Provenance>();

export function provenanceOf(outcome: object): Provenance | undefined {
  return provenances.get(outcome);
}

export async function perform<Result extends Outcome>(
  devnet: DevnetContext,
  action: ActionInfo & { run(): Promise<Result> },
): Promise<Result> {
  const before = await devnet.chain.state();
  const outcome = await action.run();
  const after = await devnet.chain.state();
  provenances.set(outcome, {
    devnet,
    subject: action,
    moved: (fund, address) => movement(devnet, { fund, address, before, after }),
  });
  return outcome;
}

/** For an operation, whose changes are those of its bundle. */
export function shareProvenance(
  whole: Outcome,
  part: Outcome | undefined,
  subject: ActionInfo,
): void {
  const provenance = provenances.get(whole);
  if (part && provenance) provenances.set(part, { ...provenance, subject });
}
