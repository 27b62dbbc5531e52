// Finds operations that a contract accepts. The checks change them, and see what it then does.

import { unlessFailed } from '../base/errors';
import { isMapping } from '../base/mapping';
import type { UserOperation } from '../protocol/operation';
import { writtenOf } from '../scenario/fuzz/written';
import { readsFile } from '../scenario/load/directives';
import type { Scenario } from '../scenario/load/scenario';
import { child, parts } from '../scenario/load/tree';
import { mentionsVariable } from '../scenario/load/variables';
import type { Parties } from '../sdk/signer';
import type { OperationStep, VetContext } from './context';
import type { DeclaredEntity } from './entities';
import { exactStep, refusalOf } from './operations';

export interface Example {
  /** As a user would write it. */
  readonly step: OperationStep;
  /** The same, with larger limits if the estimate's are too small. */
  readonly workingStep: OperationStep;
  /** Signed, and accepted by the EntryPoint. */
  readonly op: UserOperation;
  readonly parties: Parties;
  /** Only an aggregator can judge its signature. */
  readonly isAggregated: boolean;
}

/** An operation of the scenario, and how many steps come before it. */
export interface ScenarioOperation {
  readonly count: number;
  readonly step: OperationStep;
}

const COPIED = ['op', 'calls', 'paymaster', 'signers', 'signing', 'nonceKey'];
const AMPLE = { refTime: 30_000_000_000n, proofSize: 1_000_000n, storageDeposit: '0.4 UNIT' };

export function sponsorOf({ paymaster }: OperationStep): {
  name: string | undefined;
  terms: Record<string, unknown>;
} {
  if (!isMapping(paymaster)) return { name: paymaster ?? undefined, terms: {} };
  const { name, ...terms } = paymaster;
  return { name: String(name), terms };
}

/** The entity's operations among the first `count` steps, but for those that are meant to be rejected. */
export function operationsOf(
  scenario: Scenario,
  entity: DeclaredEntity,
  count: number,
): ScenarioOperation[] {
  return scenario.program.slice(0, count).flatMap((item, place) => {
    const inner = 'tree' in item ? [item] : item.steps.filter((it) => 'tree' in it);
    return inner.flatMap(({ tree, type }) => {
      const expectation = child(tree, 'expect');
      if (type.kind !== 'op' || (expectation && child(expectation, 'rejected'))) return [];
      const copied = COPIED.flatMap((key) => {
        const part = child(tree, key);
        const isLate = [...(part ? parts(part) : [])].some(
          (it) => readsFile(it) || (scenario.hasVariables && mentionsVariable(it)),
        );
        return part && !isLate ? [[key, writtenOf(part, false)] as const] : [];
      });
      const step = Object.fromEntries(copied) as unknown as OperationStep;
      const actor = entity.role === 'account' ? step.op : sponsorOf(step).name;
      return actor === entity.name && step.op ? { count: place, step } : [];
    });
  });
}

/** How many steps come before the first direct call of each of the entity's messages. */
export function directCallsOf(
  scenario: Scenario,
  { name }: DeclaredEntity,
  count: number,
): number[] {
  const places = new Map<string, number>();
  for (const [place, item] of scenario.program.slice(0, count).entries()) {
    if (!('tree' in item) || item.type.kind !== 'call') continue;
    const target = String(child(item.tree, 'call')?.value);
    const expectation = child(item.tree, 'expect');
    const fails = expectation && ['reverts', 'traps'].some((key) => child(expectation, key));
    if (target.startsWith(`${name}.`) && !fails && !places.has(target)) places.set(target, place);
  }
  return [...places.values()];
}

async function partiesOf({ devnet: { names } }: VetContext, step: OperationStep): Promise<Parties> {
  const { name, terms } = sponsorOf(step);
  const { account } = names.get('account', step.op);
  return {
    signer: await account.signer(step.signers as string[] | undefined, step.signing),
    sponsor: name ? await names.get('paymaster', name).paymaster.sponsor(terms) : undefined,
  };
}

export function build(
  context: VetContext,
  { op, ...options }: OperationStep,
): Promise<UserOperation> {
  return context.api.buildOp(op, { ...options, via: 'entryPoint' });
}

/** The step as an example, or else why it is none. */
export async function exampleOf(
  context: VetContext,
  step: OperationStep,
): Promise<Example | string> {
  let refusal = 'it cannot be built';
  for (const override of [
    undefined,
    { verificationGasLimit: AMPLE },
    ...(step.paymaster ? [{ paymasterVerificationGasLimit: AMPLE }] : []),
  ]) {
    const workingStep = { ...step, ...(override && { override }) };
    const op = await unlessFailed(() => build(context, workingStep));
    if (!op) break;
    const code = await refusalOf(context.devnet, op);
    const isAggregated =
      code === 'AA24' &&
      (await context.attempt(exactStep(context.devnet, op))).status !== 'rejected';
    if (!code || isAggregated)
      return { step, workingStep, op, isAggregated, parties: await partiesOf(context, step) };
    if (!override) refusal = code;
  }
  return refusal;
}
