import { unknownKey } from '../../base/arguments';
import { isMapping } from '../../base/mapping';
import { suggest } from '../../base/text';
import type { Ability } from '../../devnet/context';
import { parseOptions } from '../../options/options';
import { EXPECTATION_KEYS } from '../expect/schema';
import { LIMITS } from '../limits';
import { STEP_TYPES } from '../steps';
import type { StepType } from '../steps/step';
import { splitChain } from './chains';
import { isDirective } from './directives';
import { repeatOptions } from './schema';
import {
  child,
  children,
  entries,
  errorAt,
  locate,
  located,
  resolveFrom,
  toPlain,
  type Position,
  type Tree,
} from './tree';

export interface Step {
  readonly tree: Tree;
  readonly type: StepType;
  readonly label: string;
  readonly needs: Ability | undefined;
  /** Its `chain`, which `tree` is without. */
  readonly chain: Tree | undefined;
  /** The artifacts that it names. */
  readonly files: readonly string[];
}

export interface Repeat {
  readonly at: Position;
  readonly count: number;
  /** The variable that counts the passes. */
  readonly index: string | undefined;
  readonly steps: Program;
}

export type Program = readonly (Step | Repeat)[];

/** The keys of which every step has one. */
export const STEP_KEYS = [...STEP_TYPES.map(({ kind }) => kind), 'repeat'];

export const isStep = (tree: Tree): boolean => STEP_KEYS.some((key) => child(tree, key));

export function withoutInnerSteps({ holdsSteps }: Pick<StepType, 'holdsSteps'>, step: Tree): Tree {
  if (!holdsSteps) return step;
  const own = entries(step).map(([key, part]): [string, Tree] => {
    const isList = holdsSteps.includes(key) && Array.isArray(part.value);
    return [key, isList ? { ...part, value: [] } : part];
  });
  return { ...step, value: new Map(own) };
}

function withoutKind(tree: Tree): Error {
  const kinds = `A step is one of ${STEP_KEYS.join(', ')}.`;
  if (typeof tree.value === 'string') {
    const hint = `Write it as "kind: value", such as "bundle: now". ${kinds}`;
    return errorAt(tree, `Expected a step, found ${JSON.stringify(tree.value.slice(0, 80))}`, hint);
  }
  const known = STEP_TYPES.flatMap(({ options }) => Object.keys(options.shape));
  const [unknown] =
    entries(tree).find(([key]) => !known.includes(key) && key !== 'steps' && key !== 'chain') ?? [];
  if (unknown !== undefined) return locate(unknownKey(unknown, STEP_KEYS), tree);
  const [first] = entries(tree)[0] ?? [];
  const hint = first ? `If "${first}" belongs to the step above, remove its "- ". ` : '';
  return errorAt(tree, 'The step does not say what to do', hint + kinds);
}

function readRepeat(tree: Tree): Repeat {
  const steps = child(tree, 'steps');
  const plain = toPlain(tree, (part) =>
    part === steps && Array.isArray(part.value) ? [] : undefined,
  );
  const { repeat, index } = located(tree, () => parseOptions(repeatOptions, plain));
  if (children(steps).length === 0) {
    throw errorAt(steps ?? tree, 'There is nothing to repeat', 'List the steps under "steps".');
  }
  return { at: tree, count: repeat, index, steps: children(steps).map(readStep) };
}

/** One level too little of indentation puts an expectation beside `expect`. */
function refuseStrayExpectation(tree: Tree, { options: { shape } }: StepType): void {
  const stray = entries(tree).find(([key]) => EXPECTATION_KEYS.includes(key) && !(key in shape));
  if (!stray || !('expect' in shape)) return;
  throw errorAt(stray[1], `Unknown key "${stray[0]}"`, 'It belongs under "expect", indented.');
}

/** One level too much puts `expect` among the options of a signer, which may take any key. */
function refuseSwallowedExpectation(tree: Tree): void {
  for (const key of ['signing', 'paymaster']) {
    const options = child(tree, key);
    const stray = options && child(options, 'expect');
    if (stray) throw errorAt(stray, `"expect" is inside "${key}"`, `Put it level with "${key}".`);
  }
}

/** The kinds of step in which another kind's key is an option, as `bundle` is in `deploy`. */
export function ownersOf(key: string): string[] {
  return STEP_TYPES.flatMap(({ kind, options }) =>
    kind !== key && key in options.shape ? kind : [],
  );
}

/** The step with its paths made absolute. One that starts with a variable stays as it is. */
function withPaths(step: Tree, type: StepType): Pick<Step, 'tree' | 'files'> {
  const paths = new Map<Tree, string>();
  for (const part of type.paths?.(step) ?? []) {
    if (typeof part?.value === 'string' && !part.value.startsWith('$'))
      paths.set(part, resolveFrom(part, part.value));
  }
  const resolved = (part: Tree): Tree => {
    if (!(part.value instanceof Map)) return { ...part, value: paths.get(part) ?? part.value };
    return isDirective(part)
      ? part
      : { ...part, value: new Map(entries(part).map(([key, inner]) => [key, resolved(inner)])) };
  };
  const files = [...paths.values()].filter((path) => !path.includes('${'));
  return { tree: paths.size > 0 ? resolved(step) : step, files };
}

function readStep(tree: Tree): Step | Repeat {
  const present = entries(tree).filter(([key]) => STEP_KEYS.includes(key));
  const [kind, other] = present.filter(
    ([key]) => !ownersOf(key).some((owner) => child(tree, owner)),
  );
  if (!kind) throw withoutKind(tree);
  const [key, { value }] = kind;
  const type = STEP_TYPES.find((candidate) => candidate.kind === key);
  if (other) {
    const keys = Object.keys((type?.options ?? repeatOptions).shape).filter((own) => own !== key);
    const nearest = suggest(other[0], keys);
    const hint = nearest.startsWith('Did')
      ? nearest
      : 'If a new step starts here, put "- " before it.';
    throw errorAt(other[1], `A step cannot be both "${key}" and "${other[0]}"`, hint);
  }
  if (!type) return readRepeat(tree);
  refuseStrayExpectation(tree, type);
  refuseSwallowedExpectation(tree);
  const keys = entries(kind[1]).map(([inner]) => inner);
  const words =
    value instanceof Map
      ? keys
      : [value].flat().map((item) => (isMapping(item) ? item.value : item));
  const label = words.filter((word) => typeof word === 'string').join(', ');
  const { tree: own, chain } = splitChain(tree);
  return { ...withPaths(own, type), type, label, chain, needs: type.needs?.(keys) };
}

function lengthOf(item: Step | Repeat): number {
  if ('tree' in item) return 1;
  return Math.max(1, item.count * item.steps.reduce((sum, inner) => sum + lengthOf(inner), 0));
}

/** Tells each step's kind. What its keys hold is not checked here. */
export function readProgram(steps: Tree | undefined): Program {
  let length = 0;
  return children(steps).map((tree) => {
    const item = readStep(tree);
    length += lengthOf(item);
    if (length <= LIMITS.steps) return item;
    const hint = `The limit is ${LIMITS.steps}, with every repeat unrolled.`;
    throw errorAt(tree, 'The scenario runs too many steps', hint);
  });
}

/** One run of a step: the pass of each `repeat` around it, and their variables. */
export interface StepInstance {
  readonly step: Step;
  readonly iteration: readonly number[];
  readonly indices: readonly (readonly [name: string, value: bigint])[];
}

/** The steps in the order in which they run. `passes` says which passes of a `repeat` to take. */
export function* unroll(
  program: Program,
  passes: (repeat: Repeat) => Iterable<number>,
  outer: Omit<StepInstance, 'step'> = { iteration: [], indices: [] },
): Generator<StepInstance> {
  for (const item of program) {
    if ('tree' in item) {
      yield { ...outer, step: item };
      continue;
    }
    for (const pass of passes(item)) {
      const iteration = [...outer.iteration, pass + 1];
      const own = item.index === undefined ? [] : [[item.index, BigInt(pass)] as const];
      yield* unroll(item.steps, passes, { iteration, indices: [...outer.indices, ...own] });
    }
  }
}

export const everyPass = ({ count }: Repeat): Iterable<number> => Array(count).keys();

/** Each step once, as it is written. */
export function stepsOf(program: Program): Step[] {
  return [...unroll(program, () => [0])].map(({ step }) => step);
}
