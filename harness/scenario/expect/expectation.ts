import { InputError, type Path } from '../../base/errors';
import type { DevnetContext } from '../../devnet/context';
import type { ActionInfo, OperationOutcome, Outcome } from '../../devnet/outcome';
import { showValue } from '../../scale/print';
import { UNIT_TYPE, unsigned } from '../../scale/types';
import { changeChecks, type ChangeCheck } from './changes';
import { endingCheck, expectedEnding } from './ending';
import { eventsCheck, noEventsCheck } from './events';
import { Mismatch } from './mismatch';
import { EFFECTS, type OutcomeExpectation } from './schema';
import { alwaysHolds, valueCheck } from './value';
import { xcmVerdict } from './xcm';

/** An expectation that has been read against the names and types that it mentions. */
export interface Verdict<Result = Outcome> {
  readonly changes: readonly ChangeCheck[];
  /** Leads to each comparison that no value could fail. */
  readonly vacuous: readonly Path[];
  /** Throws a `Mismatch` unless everything but `changes` holds. */
  check(outcome: Result): void;
}

function notRun(key: string): InputError {
  return new InputError(`"${key}" cannot be expected of an operation that has not run`, {
    path: [key],
    hint: 'Expect it of an operation that is bundled: for a held one, in "expect.ops" of "bundle".',
  });
}

/** Refuses to expect effects of an operation that will not run, or gives a check that it did run. */
function hasRunCheck(
  expectation: OutcomeExpectation,
  action: ActionInfo,
  devnet: DevnetContext,
): (outcome: Outcome) => void {
  const ending = expectedEnding(expectation);
  const isHeld = action.usually === 'pooled' && ending !== 'rejected';
  const neverRuns = isHeld || ending === 'rejected' || ending === 'pooled';
  if (neverRuns && expectation.events?.length) throw notRun('events');
  if (neverRuns && expectation.cost !== undefined) throw notRun('cost');
  // `changes` or `noEvents` can show that a refused operation did nothing. Of a held one they
  // would prove nothing, since it has yet to run.
  const effect =
    isHeld && ([...EFFECTS, 'xcm'] as const).find((key) => expectation[key] !== undefined);
  if (!effect) return () => undefined;
  const { bundler } = devnet;
  // In auto mode, holding it may set off its bundle.
  if (bundler.config.mode !== 'auto') throw notRun(effect);
  return ({ hash, events }: Partial<OperationOutcome>) => {
    const status = hash && bundler.status(hash);
    if (!status || !('receipt' in status) || !events?.length) throw notRun(effect);
  };
}

/** Reads an `expect`. Whatever is unknown, or could never hold, is an `InputError`. */
export async function readExpectation(
  expectation: OutcomeExpectation,
  action: ActionInfo,
  devnet: DevnetContext,
): Promise<Verdict> {
  const { returns, cost, events, noEvents, changes } = expectation;
  const hasRun = hasRunCheck(expectation, action, devnet);
  const xcm = await xcmVerdict(expectation.xcm, devnet, readExpectation);
  const checks = [await endingCheck(expectation, action, devnet), hasRun, xcm.check];
  const vacuous = [...xcm.vacuous];
  if (returns !== undefined) {
    const message = `${action.name} returned another value`;
    const type = action.returns ?? UNIT_TYPE;
    const check = valueCheck({ path: ['returns'], type, input: returns, message }, devnet.names);
    if (alwaysHolds(type, returns)) vacuous.push(['returns']);
    checks.push(({ returned, reason, hint }) => {
      if (returned !== undefined) return check(returned);
      const [expected, actual] = [
        showValue(returns, devnet.names),
        'output that cannot be decoded',
      ];
      throw new Mismatch(message, { path: ['returns'], expected, actual, reason, hint });
    });
  }
  if (cost !== undefined) {
    const message = `${action.name} cost another amount`;
    const type = unsigned(128);
    const check = valueCheck({ path: ['cost'], type, input: cost, message }, devnet.names);
    if (alwaysHolds(type, cost)) vacuous.push(['cost']);
    checks.push((outcome) => check((outcome as OperationOutcome).cost));
  }
  for (const check of [
    events && (await eventsCheck(events, devnet)),
    noEvents && (await noEventsCheck(noEvents, devnet)),
  ]) {
    if (check) checks.push((outcome) => check(outcome.events));
  }
  return {
    changes: [...(changes ? changeChecks(changes, devnet) : []), ...xcm.changes],
    vacuous,
    check: (outcome) => checks.forEach((check) => check(outcome)),
  };
}
