// Reads a `fuzz` step into the plan of a search.

import type * as z from 'zod';
import type { Warning } from '../../base/warning';
import type { DevnetContext } from '../../devnet/context';
import { messageTargets } from '../../fuzz/messages';
import type { Invariant, Plan } from '../../fuzz/plan';
import { Mismatch } from '../expect/mismatch';
import type { Step } from '../load/program';
import { child, children, errorAt, located, type Tree } from '../load/tree';
import { readKeys, StepExecution } from '../play/run-step';
import { fuzzStep, type fuzzOptions } from '../steps/fuzz';
import type { StepContext } from '../steps/step';
import { warningAt } from '../warnings';
import { readAction, readInnerStep } from './actions';

export interface FuzzStep {
  readonly tree: Tree;
  readonly keys: z.output<typeof fuzzOptions>;
  readonly plan: Plan;
  /** Where each invariant and each of the `actions` is written. */
  readonly trees: ReadonlyMap<object, Tree>;
  /** Checks every inner step, and tells how the step tests less than it seems to. */
  preflight(): Promise<Warning[]>;
}

function readInvariant(tree: Tree): Step {
  const step = readInnerStep(tree, 'invariants');
  if (step.type.kind === 'query' || step.type.kind === 'check') return step;
  const hint = 'An invariant only reads. A step that acts goes under "actions".';
  throw errorAt(tree, `Expected a query or a check, found "${step.type.kind}"`, hint);
}

const prepare = (step: Step, context: StepContext): Promise<StepExecution> =>
  StepExecution.prepare({ step, iteration: [], indices: [] }, context);

/** Invariants that save a result, or come after one that does, are read anew for every check. */
function invariantsOf(steps: readonly Step[], context: StepContext): Invariant[] {
  const firstSave = steps.findIndex(({ tree }) => child(tree, 'save'));
  const values = context.values.copy(firstSave >= 0);
  return steps.map((step, index) => {
    const prepared = new Map<DevnetContext, StepExecution>();
    return {
      name: `${step.type.kind} ${step.label}`,
      async check(devnet) {
        const execution =
          prepared.get(devnet) ?? (await prepare(step, { ...context, devnet, values }));
        if (firstSave < 0 || index <= firstSave) prepared.set(devnet, execution);
        try {
          await execution.perform(() => undefined);
          return undefined;
        } catch (error) {
          if (error instanceof Mismatch) return error;
          throw error;
        }
      },
    };
  });
}

/** `more` are invariants that a program gives as functions. */
export async function readFuzzStep(
  tree: Tree,
  context: StepContext,
  more: readonly Invariant[] = [],
): Promise<FuzzStep> {
  const { devnet } = context;
  const keys = await located(tree, () => readKeys(fuzzStep, tree, context.values));
  const { targets, ...cast } = await located(tree, () => messageTargets(devnet, keys));
  const actions = children(child(tree, 'actions')).map((action, order) =>
    readAction(action, order, context, { ...cast, names: devnet.names }),
  );
  if (targets.length + actions.length === 0) {
    throw errorAt(
      tree,
      'There is nothing to fuzz',
      'Name a contract or a message, or give "actions".',
    );
  }
  const steps = children(child(tree, 'invariants')).map(readInvariant);
  const invariants = invariantsOf(steps, context);
  const failsOnTrap = keys.failOn?.includes('trap');
  const plan = {
    targets: [...targets, ...actions.map(({ target }) => target)],
    invariants: [...invariants, ...more],
    parties: cast.parties,
    failsOnTrap,
    needsMining: actions.some(({ needsMining }) => needsMining),
  };

  async function preflight(): Promise<Warning[]> {
    const warnings: Warning[] = [];
    const own = {
      ...context,
      isPreflight: true,
      values: context.values.copy(steps.some((it) => child(it.tree, 'save'))),
    };
    for (const step of steps) {
      const execution = await prepare(step, own);
      warnings.push(...(await execution.preflight()));
      if (
        execution.saves?.kind !== 'bool' ||
        child(step.tree, 'expect') ||
        child(step.tree, 'save')
      )
        continue;
      const message =
        'This invariant holds even if it returns false. Add "expect: { returns: true }".';
      warnings.push(warningAt(step.tree, 'always-holds', message));
    }
    for (const action of actions) warnings.push(...(await action.preflight()));
    if (plan.invariants.length === 0 && !failsOnTrap && !actions.some(({ judges }) => judges)) {
      const message = 'Nothing could fail this search. Give it "invariants", or "failOn: [trap]".';
      warnings.push(warningAt(tree, 'ran-nothing', message));
    }
    return warnings;
  }

  const trees = new Map<object, Tree>([
    ...invariants.map((invariant, index) => [invariant, (steps[index] as Step).tree] as const),
    ...actions.map(({ target, tree: own }) => [target, own] as const),
  ]);
  return { tree, keys, plan, trees, preflight };
}
