import { InputError } from '../../base/errors';
import type { OperationOutcome, Outcome } from '../../devnet/outcome';
import { showValue } from '../../devnet/show';
import type { World } from '../../devnet/world';
import { UNIT_TYPE, unsigned } from '../../scale/types';
import { changeChecks, type ChangeCheck } from './changes';
import { endingCheck, expectedEnding, type Subject } from './ending';
import { eventsCheck, noEventsCheck } from './events';
import { Mismatch } from './mismatch';
import type { OutcomeExpectation } from './schema';
import { valueCheck } from './value';

/** An expectation that has been read against the names and types that it mentions. */
export interface Verdict<Result = Outcome> {
  readonly changes: readonly ChangeCheck[];
  /** Throws a `Mismatch` unless everything but `changes` holds. */
  check(outcome: Result): void;
}

function refuseEffects(expectation: OutcomeExpectation, subject: Subject): void {
  const ending = expectedEnding(expectation);
  const neverRuns = ending === 'rejected' || ending === 'pooled' || subject.usually === 'pooled';
  const key = (['cost', 'events'] as const).find((effect) => expectation[effect] !== undefined);
  if (!neverRuns || !key || expectation.events?.length === 0) return;
  throw new InputError(`"${key}" cannot be expected of an operation that has not run`, {
    path: [key],
    hint: 'Expect it of an operation that is bundled: for a held one, in "expect.ops" of "bundle".',
  });
}

/** Reads an `expect`. Whatever is unknown, or could never hold, is an `InputError`. */
export async function readExpectation(
  expectation: OutcomeExpectation,
  subject: Subject,
  world: World,
): Promise<Verdict> {
  const { returns, cost, events, noEvents, changes } = expectation;
  refuseEffects(expectation, subject);
  const checks = [await endingCheck(expectation, subject, world)];
  if (returns !== undefined) {
    const message = `${subject.name} returned another value`;
    const type = subject.returns ?? UNIT_TYPE;
    const check = valueCheck({ path: ['returns'], type, input: returns, message }, world.names);
    checks.push(({ returned, reason, hint }) => {
      if (returned !== undefined) return check(returned);
      const [expected, actual] = [showValue(returns, world.names), 'output that cannot be decoded'];
      throw new Mismatch(message, { path: ['returns'], expected, actual, reason, hint });
    });
  }
  if (cost !== undefined) {
    const message = `${subject.name} cost another amount`;
    const type = unsigned(128);
    const check = valueCheck({ path: ['cost'], type, input: cost, message }, world.names);
    checks.push((outcome) => check((outcome as OperationOutcome).cost));
  }
  for (const check of [
    events && (await eventsCheck(events, world)),
    noEvents && (await noEventsCheck(noEvents, world)),
  ]) {
    if (check) checks.push((outcome) => check(outcome.events));
  }
  return {
    changes: changes ? changeChecks(changes, world) : [],
    check: (outcome) => checks.forEach((check) => check(outcome)),
  };
}
