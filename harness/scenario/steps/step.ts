import type * as z from 'zod';
import type { Path } from '../../base/errors';
import type { Ability, DevnetSnapshot, DevnetContext } from '../../devnet/context';
import type { Named } from '../../devnet/names';
import type { Action, Outcome } from '../../devnet/outcome';
import { anyValue, byName, duration, expected, option, text } from '../../options/options';
import { unsigned, type Type, type Value } from '../../scale/types';
import { CHANGE } from '../expect/changes';
import { readExpectation, type Verdict } from '../expect/expectation';
import type { Expectation } from '../expect/schema';
import type { StepValues } from '../load/step-values';
import type { Tree } from '../load/tree';
import { VARIABLE_NAME } from '../load/variables';
import type { OperationResult } from '../result';

/** What the steps of one scenario share. */
export interface StepContext {
  readonly devnet: DevnetContext;
  /** In the preflight, every step is read and checked, and none is run. */
  readonly isPreflight: boolean;
  readonly values: StepValues;
  readonly snapshots: Map<string, DevnetSnapshot>;
  /** A step has replaced the runtime, so its calls are not known in advance. */
  upgraded: boolean;
  /** Is told of each value that a `check` reads. */
  readonly onRead?: ((value: Value) => void) | undefined;
  prepareFuzz(step: Tree): Promise<PreparedStep>;
}

export interface StepRun {
  readonly outcome: Outcome;
  readonly message?: string;
  /** What `save` keeps. */
  readonly result: unknown;
  readonly operations?: OperationResult[];
  /** Says how the step tested less than it seems to. */
  readonly idle?: string | undefined;
}

/** A step whose input is checked, and that has not touched the chain yet. */
export interface PreparedStep {
  /** The type of what `save` keeps. */
  readonly saves?: Type;
  /** Leads to each of the step's own comparisons that no value could fail. */
  readonly vacuous?: readonly Path[];
  /** The contract that it names, which its own `expect` and `saveEvents` may mention. */
  readonly names?: Named;
  expect?(expectation: Expectation): Promise<Verdict>;
  /** Stands in for `run` in the preflight: leaves what later steps need in order to be checked. */
  preflight?(): unknown;
  run(): Promise<StepRun | undefined>;
}

export interface StepType<Options extends z.ZodObject = z.ZodObject> {
  /** The key that makes a step one of this kind. */
  readonly kind: string;
  readonly options: Options;
  /** Its own `expect` may mention what it saves. */
  readonly seesOwnResult?: boolean;
  /** Its `from` signs an extrinsic. */
  readonly signs?: boolean;
  /** It checks nothing, so a scenario of such steps alone tests nothing. */
  readonly onlyArranges?: boolean;
  /** The keys that list steps, which it reads by itself. */
  readonly holdsSteps?: readonly string[];
  /** It may run for long, so it is held to no deadline but its own, and heeds Ctrl-C by itself. */
  readonly keepsTime?: boolean;
  /** What the backend must be able to do, given the keys under the step's own. */
  needs?(keys: readonly string[]): Ability | undefined;
  /** The parts of the step that are paths of artifacts. */
  paths?(step: Tree): (Tree | undefined)[];
  prepare(
    step: z.output<Options>,
    context: StepContext,
    tree: Tree,
  ): PreparedStep | Promise<PreparedStep>;
}

export const variableName = option<string, string>(
  () => text,
  (input) => {
    if (typeof input === 'string' && VARIABLE_NAME.test(input)) return input;
    throw expected('a name', input, 'Use letters, digits and _, without the $.');
  },
);

/** The keys of every step that reaches a contract or the runtime. */
export const COMMON = {
  save: variableName.describe('Keeps the result for later steps, as $name').optional(),
  saveEvents: byName(anyValue)
    .describe('Keeps the fields of the first such event, as $name: { name: contract.Event }')
    .optional(),
  timeout: duration.describe('The step fails when it takes longer').optional(),
};

/** The type of a receipt: what the signer paid, and these further fields. */
export function receiptType(more: Record<string, Type> = {}): Type {
  return structType({ fee: unsigned(128), storageDeposit: CHANGE, ...more });
}

export function structType(fields: Record<string, Type>): Type {
  return { kind: 'fields', fields: Object.entries(fields).map(([name, type]) => ({ name, type })) };
}

/** A step that runs one action. It saves the return value if there is one, or else a receipt. */
export function actionStep(action: Action, { devnet }: StepContext): PreparedStep {
  return {
    saves: action.returns ?? receiptType(),
    expect: (expectation) => readExpectation(expectation, action, devnet),
    async run() {
      const outcome = await action.run();
      const { fee, storageDeposit, returned = null } = outcome;
      return {
        outcome,
        message: action.message,
        result: action.returns ? returned : { fee, storageDeposit },
      };
    },
  };
}
