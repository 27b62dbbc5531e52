// Makes a target of each item under `actions`: one step, or several with draws that they share.

import { unknownKey } from '../../base/arguments';
import type { Warning } from '../../base/warning';
import { callOptions, encodeCallNow } from '../../devnet/actions/call';
import { opOptions } from '../../devnet/actions/operation';
import type { Outcome } from '../../devnet/outcome';
import type { Parameter, Target, WrittenStep } from '../../fuzz/plan';
import { effectOf } from '../../fuzz/simulators/mined';
import type { Effect, Simulator } from '../../fuzz/simulators/simulator';
import { simplest } from '../../fuzz/values/draw';
import type { Value } from '../../scale/types';
import type * as z from 'zod';
import { Mismatch } from '../expect/mismatch';
import { readProgram, type Step } from '../load/program';
import { child, children, entries, errorAt, locate, parts, type Tree } from '../load/tree';
import { StepExecution } from '../play/run-step';
import type { StepContext, StepType } from '../steps/step';
import { type DrawSources, Draws, type Template } from './draws';
import { escaped, writtenOf } from './written';

const READING = ['query', 'check'];
const DIRECT_KINDS = [...READING, 'call', 'op', 'advance'];
/** What only blocks, fees or the bundler can give a meaning. */
const MINED_KEYS = ['hold', 'override', 'changes', 'cost', 'rejected'];
const NEVER = ['fuzz', 'snapshot', 'restore', 'deploy', 'attach'];

export interface OwnAction {
  readonly target: Target;
  readonly tree: Tree;
  readonly needsMining: boolean;
  /** Some step of it has an expectation. */
  readonly judges: boolean;
  /** Reads it with its least and its greatest values, so that a slip stops nothing midway. */
  preflight(): Promise<Warning[]>;
}

/** `what` is the key that holds it. */
export function readInnerStep(tree: Tree, what: string): Step {
  const [step] = readProgram({ ...tree, value: [tree] });
  if (step && 'tree' in step && step.chain)
    throw errorAt(step.chain, `"chain" cannot be used under "${what}"`, 'Remove it.');
  if (step && 'tree' in step && !NEVER.includes(step.type.kind)) return step;
  const kind = step && 'tree' in step ? step.type.kind : 'repeat';
  throw errorAt(tree, `"${kind}" cannot be used under "${what}"`, 'Put it before the "fuzz" step.');
}

const isJudged = ({ tree, type }: Step): boolean =>
  type.kind === 'check' || child(tree, 'expect') !== undefined;

const mayFail = ({ tree }: Step): boolean =>
  child(child(tree, 'expect') ?? tree, 'mayFail')?.value === true;

function needsMining({ tree, type }: Step): boolean {
  const keys = [...entries(tree), ...entries(child(tree, 'expect'))].map(([key]) => key);
  const savesReceipt = type.kind === 'op' && keys.includes('save');
  return (
    !DIRECT_KINDS.includes(type.kind) ||
    savesReceipt ||
    keys.some((key) => MINED_KEYS.includes(key))
  );
}

/** The same kind of step, with its call or its operation run by the simulator. */
function runBy(simulator: Simulator, type: StepType, onEffect: (effect: Effect) => void): StepType {
  if (simulator.isMined || (type.kind !== 'call' && type.kind !== 'op')) return type;
  const send = async (keys: object): Promise<Effect> => {
    if (type.kind === 'op') return simulator.op(keys as z.output<typeof opOptions>);
    const { from = 'alice', ...call } = keys as z.output<typeof callOptions>;
    const callee = await encodeCallNow(simulator.devnet, 'call', call);
    return simulator.call({
      callee,
      from,
      args: call.args,
      value: call.value,
      limits: call.limits,
    });
  };
  return {
    ...type,
    prepare: async (keys, context, tree) => ({
      ...(await type.prepare(keys, context, tree)),
      async run() {
        const effect = await send(keys);
        onEffect(effect);
        const outcome = await effect.outcome?.();
        return outcome && { outcome, result: outcome.returned ?? null };
      },
    }),
  };
}

function extremes(parameters: readonly Parameter[], party: string): Value[][] {
  const count = Math.max(
    2,
    ...parameters.map(({ role, range }) => (role === 'choice' ? Number(range?.[1]) + 1 : 0)),
  );
  return Array.from({ length: count }, (_, turn) =>
    parameters.map(({ type, range, role }) => {
      if (!range) return simplest(type, [party]);
      return role === 'choice' ? BigInt(turn) % (range[1] + 1n) : (range[turn % 2] as bigint);
    }),
  );
}

function stepTreesOf(tree: Tree): Tree[] {
  const steps = child(tree, 'steps');
  if (!steps || child(tree, 'repeat')) return [tree];
  const keys = ['name', 'draw', 'steps'];
  const [unknown] = entries(tree).find(([key]) => !keys.includes(key)) ?? [];
  if (unknown !== undefined) throw locate(unknownKey(unknown, keys), tree);
  if (Array.isArray(steps.value) && steps.value.length > 0) return steps.value;
  throw errorAt(steps, 'The action has no steps', 'List them under "steps".');
}

export function readAction(
  tree: Tree,
  order: number,
  context: StepContext,
  sources: Omit<DrawSources, 'spell'>,
): OwnAction {
  const written = stepTreesOf(tree).map((each) => readInnerStep(each, 'actions'));
  const hasVariables =
    context.values.hasVariables ||
    [...parts(tree)].some((part) => child(part, 'save') ?? child(part, 'saveEvents'));
  const draws = new Draws({ ...sources, spell: hasVariables ? escaped : String });
  for (const [name, draw] of entries(child(tree, 'draw'))) draws.name(name, draw);
  const templates = written.map((step) => draws.step(step.tree));
  const stepsWith = (values: readonly Value[]): Step[] =>
    written.map((step, index) => ({ ...step, tree: (templates[index] as Template)(values) }));
  const prepare = (step: Step, own: StepContext): Promise<StepExecution> =>
    StepExecution.prepare({ step, iteration: [], indices: [] }, own);

  async function run(simulator: Simulator, values: readonly Value[]): Promise<Effect> {
    const { devnet } = simulator;
    const own = { ...context, devnet, values: context.values.copy(hasVariables, devnet) };
    const effects: Effect[] = [];
    const outputs: Effect['outputs'] = () => effects.flatMap((effect) => effect.outputs());
    let [isKept, excused]: [boolean, string | undefined] = [false, undefined];
    for (const step of stepsWith(values)) {
      let effect: Effect | undefined;
      const execution = await prepare(
        { ...step, type: runBy(simulator, step.type, (it) => (effect = it)) },
        own,
      );
      const onRun = ({ outcome }: { outcome: Outcome }): unknown =>
        (effect ??= effectOf(devnet, outcome, execution.saves));
      try {
        await execution.perform(onRun);
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        const ending = { ...effect, outputs, error: effect?.error ?? 'failed' };
        // A step that expects nothing may fail, which ends its action.
        if (isJudged(step)) return { ...ending, isKept: false, violation: error };
        return { ...ending, isKept: written.length === 1 && (effect?.isKept ?? false) };
      }
      if (effect) effects.push(effect);
      if (mayFail(step)) excused ??= effect?.error;
      isKept ||= !READING.includes(step.type.kind) && (effect?.isKept ?? true);
    }
    return { ...effects.at(-1), error: excused, isKept, outputs };
  }

  const first = written.find(({ type }) => !READING.includes(type.kind)) ?? (written[0] as Step);
  const given = child(tree, 'name')?.value;
  const label =
    typeof given === 'string'
      ? given
      : `${first.type.kind} ${first.label}`.replace(/ ?\$.*/, '').trim();
  return {
    tree,
    needsMining: written.some(needsMining),
    judges: written.some(isJudged),
    target: {
      name: `action ${order + 1}: ${label}`,
      parameters: draws.parameters,
      run,
      write: (values) =>
        stepsWith(values).map((step) => writtenOf(step.tree, hasVariables) as WrittenStep),
    },
    async preflight() {
      const warnings: Warning[] = [];
      const { held } = context.devnet;
      for (const values of extremes(draws.parameters, sources.names.address('alice'))) {
        const own = { ...context, isPreflight: true, values: context.values.copy(hasVariables) };
        for (const step of stepsWith(values)) {
          const found = await (await prepare(step, own)).preflight();
          // A comparison with a drawn value may hold for this value alone.
          if (children(child(tree, 'draw')).length === 0) warnings.push(...found);
        }
        context.devnet.held = held;
      }
      return warnings;
    },
  };
}
