// What the EntryPoint accepts, a bundler can estimate and will take.

import type { Outcome } from '../../devnet/outcome';
import type { Role } from '../catalog';
import type { Example } from '../example';
import type { Observation, Stage } from '../stage';
import type { Subject } from '../subject';

/** The rules about what validation does. The others are about the pool and reputation. */
const CODE_RULES = /^(OP|COD|STO)-|^EREP-0[56]/;
const STAKE_RULES = /^(STO|EREP)-|^OP-080/;
const ESTIMATION_FAILURES: Partial<Record<Role, readonly unknown[]>> = {
  account: ['AA23', 'AA26'],
  paymaster: ['AA33', 'AA36'],
};

/** A refusal names first the entity that it blames. */
function blames({ reason = '' }: Outcome, { role }: Subject): boolean {
  return (/\b(account|paymaster|factory|aggregator)\b/.exec(reason)?.[1] ?? role) === role;
}

export async function checkRules(
  stage: Stage,
  subject: Subject,
  example: Example,
): Promise<Observation> {
  const check = 'bundler-rules';
  const outcome = await stage.attempt(example.workingStep);
  if (outcome.status !== 'rejected') return { check };
  const rule = outcome.rejection?.rule ?? '';
  const isOwn = CODE_RULES.test(rule) || (rule.startsWith('LIM-') && !stage.setsBundler);
  // A scenario may leave a shipped contract without the stake that it needs, to show that.
  if (!isOwn || !blames(outcome, subject) || (subject.isShipped && STAKE_RULES.test(rule)))
    return {
      check,
      skipped: `the bundler refuses its operation for another reason: ${outcome.reason}`,
    };
  const happened = `The bundler refused an operation because of ${subject.name}: ${outcome.reason}`;
  return { check, suspicion: stage.suspect(happened.replace(/\.?$/, '.'), example.workingStep) };
}

export async function checkEstimation(
  stage: Stage,
  subject: Subject,
  example: Example,
): Promise<Observation> {
  const check = 'estimation';
  const step = { ...example.step, strictEstimate: true, via: 'entryPoint' };
  const { status, rejection, reason } = await stage.attempt(step);
  if (status !== 'rejected') return { check };
  if (!ESTIMATION_FAILURES[subject.role]?.includes(rejection?.code))
    return { check, skipped: `its operation cannot be estimated for another reason: ${reason}` };
  const happened = `An operation that ${subject.name} accepts with generous limits fails when it is estimated: ${reason}`;
  return { check, suspicion: stage.suspect(happened.replace(/\.?$/, '.'), step) };
}
