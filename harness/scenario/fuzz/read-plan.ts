// Reads a `fuzz` step into the plan of a search.

import type * as z from 'zod';
import type { Warning } from '../../base/warning';
import type { DevnetContext } from '../../devnet/context';
import { messageTargets } from '../../fuzz/messages';
import type { Invariant, Plan } from '../../fuzz/plan';
import { amount } from '../../options/options';
import { Mismatch } from '../expect/mismatch';
import type { Step } from '../load/program';
import { child, children, errorAt, located, parts, type Tree } from '../load/tree';
import { mentionsVariable } from '../load/variables';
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

function integersIn(tree: Tree): bigint[] {
  return [...parts(tree)].flatMap(({ value }) => {
    const { data } = amount.safeParse(value);
    return data === undefined ? [] : [data];
  });
}

/** The devnet's names among a step's keys and values. */
function namesIn(tree: Tree, { names }: DevnetContext): string[] {
  const known = new Set<unknown>(names.names());
  return [...parts(tree)]
    .flatMap(({ value }): unknown[] => (value instanceof Map ? [...value.keys()] : [value]))
    .filter((word): word is string => known.has(word));
}

const prepare = (step: Step, context: StepContext): Promise<StepExecution> =>
  StepExecution.prepare({ step, iteration: [], indices: [] }, context);

/** An invariant is read once, unless it may mention the time or what an earlier one saved. */
function invariantsOf(steps: readonly Step[], outer: StepContext): Invariant[] {
  const firstSave = steps.findIndex(({ tree }) => child(tree, 'save'));
  const contexts = new Map<DevnetContext, StepContext>();
  let read: unknown[] = [];
  const contextOn = (devnet: DevnetContext): StepContext => {
    const context = contexts.get(devnet) ?? {
      ...outer,
      devnet,
      values: outer.values.copy(firstSave >= 0, devnet),
      onRead: (value: unknown) => void read.push(value),
    };
    contexts.set(devnet, context);
    return context;
  };
  return steps.map((step, index) => {
    const prepared = new Map<DevnetContext, StepExecution>();
    const varies = [...parts(step.tree)].some(
      (part) =>
        child(part, '$now') ?? (firstSave >= 0 && index > firstSave && mentionsVariable(part)),
    );
    const expected = child(step.tree, 'expect') ?? child(step.tree, 'check');
    const bounds = expected ? [...new Set(integersIn(expected))] : [];
    return {
      name: `${step.type.kind} ${step.label}`,
      async check(devnet, bounded) {
        const execution = prepared.get(devnet) ?? (await prepare(step, contextOn(devnet)));
        if (!varies) prepared.set(devnet, execution);
        try {
          read = [];
          await execution.perform(({ result }) => read.push(result));
          for (const value of read)
            if (typeof value === 'bigint') for (const bound of bounds) bounded.push([value, bound]);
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
  const { targets, ...sources } = await located(tree, () => messageTargets(devnet, keys));
  const actions = children(child(tree, 'actions')).map((action, order) =>
    readAction(action, order, context, { ...sources, names: devnet.names }),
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
    parties: [...sources.parties, ...steps.flatMap(({ tree: own }) => namesIn(own, devnet))],
    constants: steps.flatMap((step) => integersIn(step.tree)),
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
      const message = 'This fuzz step can never fail. Give it "invariants", or "failOn: [trap]".';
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
