// What the EntryPoint accepts, a bundler can estimate and will take.

import type { Outcome } from '../../devnet/outcome';
import type { Role } from '../catalog';
import type { CheckOutcome, VetContext } from '../context';
import type { DeclaredEntity } from '../entities';
import type { Example } from '../example';

/** The rules about what validation does. The others are about the pool and reputation. */
const CODE_RULES = /^(OP|COD|STO)-|^EREP-0[56]/;
const STAKE_RULES = /^(STO|EREP)-|^OP-080/;
const ESTIMATION_FAILURES: Partial<Record<Role, readonly unknown[]>> = {
  account: ['AA23', 'AA26'],
  paymaster: ['AA33', 'AA36'],
};

/** A refusal names first the entity that it blames. */
function blames({ reason = '' }: Outcome, { role }: DeclaredEntity): boolean {
  return (/\b(account|paymaster|factory|aggregator)\b/.exec(reason)?.[1] ?? role) === role;
}

export async function checkRules(
  context: VetContext,
  entity: DeclaredEntity,
  example: Example,
): Promise<CheckOutcome> {
  const check = 'bundler-rules';
  const outcome = await context.attempt(example.workingStep);
  if (outcome.status !== 'rejected') return { check };
  const rule = outcome.rejection?.rule ?? '';
  const isOwn = CODE_RULES.test(rule) || (rule.startsWith('LIM-') && !context.setsBundler);
  // A scenario may leave a shipped contract without the stake that it needs, to show that.
  if (!isOwn || !blames(outcome, entity) || (entity.isShipped && STAKE_RULES.test(rule)))
    return {
      check,
      skipped: `the bundler refuses its operation for another reason: ${outcome.reason}`,
    };
  const happened = `The bundler refused an operation because of ${entity.name}: ${outcome.reason}`;
  return { check, suspicion: context.suspect(happened.replace(/\.?$/, '.'), example.workingStep) };
}

export async function checkEstimation(
  context: VetContext,
  entity: DeclaredEntity,
  example: Example,
): Promise<CheckOutcome> {
  const check = 'estimation';
  const step = { ...example.step, strictEstimate: true, via: 'entryPoint' };
  const { status, rejection, reason } = await context.attempt(step);
  if (status !== 'rejected') return { check };
  if (!ESTIMATION_FAILURES[entity.role]?.includes(rejection?.code))
    return { check, skipped: `its operation cannot be estimated for another reason: ${reason}` };
  const happened = `An operation that ${entity.name} accepts with generous limits fails when it is estimated: ${reason}`;
  return { check, suspicion: context.suspect(happened.replace(/\.?$/, '.'), step) };
}
