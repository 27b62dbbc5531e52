import { join } from 'node:path';
import { checkKeys } from '../base/arguments';
import { DevnetError, InputError, messageOf } from '../base/errors';
import type { Warning } from '../base/warning';
import type { DevnetContext } from '../devnet/context';
import type { AnyDevnet, Devnet } from '../devnet/devnet';
import { contextOf, devnetOn } from '../devnet/methods';
import { inUnitOf } from '../devnet/unit';
import { saveDevnet } from '../devnet/persist/saved-state';
import { type Finding, runCampaign } from '../fuzz/campaign';
import type { Invariant } from '../fuzz/plan';
import { NeedsMining } from '../fuzz/simulators/simulator';
import type { FuzzReport } from '../fuzz/statistics';
import { duration, type Integer, parseOptions, within } from '../options/options';
import { writeCounterexample } from '../scenario/fuzz/counterexample';
import { describeFinding, reportWarnings } from '../scenario/fuzz/describe';
import { type FuzzStep, readFuzzStep } from '../scenario/fuzz/read-plan';
import { treeOf } from '../scenario/fuzz/written';
import { prepareDirective, readsFile } from '../scenario/load/directives';
import { StepValues } from '../scenario/load/step-values';
import { parts, type Tree } from '../scenario/load/tree';
import { seedOption } from '../scenario/project-config';
import { fuzzOptions } from '../scenario/steps/fuzz';
import type { StepContext } from '../scenario/steps/step';

/** It must read through the devnet that it is given. It breaks by throwing, or by returning false. */
export type InvariantFunction = (devnet: Devnet) => unknown;

/** The keys of a `fuzz` step, and what the command line says to one. */
export interface FuzzOptions {
  fuzz: string | readonly string[];
  except?: string | readonly string[];
  from?: string | readonly string[];
  runs?: Integer;
  depth?: Integer;
  failOn?: 'trap' | readonly 'trap'[];
  invariants?: readonly (InvariantFunction | Record<string, unknown>)[];
  actions?: readonly Record<string, unknown>[];
  seed?: number | 'random';
  /** Searches for this long, such as `'60s'`, in place of `runs`. */
  time?: string | number;
  /** A folder that keeps sequences between searches. */
  corpus?: string;
  /** Ends the search early. */
  signal?: AbortSignal;
}

export interface FuzzFailure {
  message: string;
  expected: string;
  actual: string;
  reason?: string | undefined;
  /** How many actions are left after shrinking. */
  actions: number;
  /** Those actions, as the YAML of a scenario's steps. */
  steps: string;
  /** A whole scenario file, with the devnet inside it. It has no step for an invariant that is a function. */
  scenario: string;
}

export interface FuzzResult extends FuzzReport {
  failure: FuzzFailure | undefined;
  warnings: Pick<Warning, 'code' | 'message'>[];
}

const KEYS = [
  ...Object.keys(fuzzOptions.shape).filter((key) => key !== 'timeout'),
  'seed',
  'time',
  'corpus',
  'signal',
];

function invariantOf(holds: InvariantFunction, order: number): Invariant {
  const name = holds.name || `invariant ${order + 1}`;
  // The caller's own devnet stays as it was during a search, so through it nothing could break.
  if (holds.length === 0) {
    throw new InputError(`The invariant "${name}" takes no devnet`, {
      path: ['invariants', order],
      hint: 'Write (devnet) => …, and read through that one.',
    });
  }
  const views = new Map<DevnetContext, Devnet>();
  return {
    name,
    async check(context) {
      const view = views.get(context) ?? devnetOn(context);
      views.set(context, view);
      try {
        return (await holds(view)) === false ? new Error(`${name} returned false`) : undefined;
      } catch (error) {
        if (error instanceof DevnetError || error instanceof NeedsMining) throw error;
        return new Error(`${name} threw: ${messageOf(error)}`, { cause: error });
      }
    },
  };
}

async function contextFor(devnet: DevnetContext, tree: Tree): Promise<StepContext> {
  const directives = new Map<Tree, unknown>();
  for (const part of [...parts(tree)].filter(readsFile))
    directives.set(part, await prepareDirective(part, devnet));
  return {
    devnet,
    isPreflight: false,
    values: new StepValues(devnet, false, directives),
    snapshots: new Map(),
    upgraded: false,
    prepareFuzz: () =>
      Promise.reject(new InputError('A fuzz step cannot contain another fuzz step')),
  };
}

async function failureOf(
  finding: Finding,
  step: FuzzStep,
  devnet: DevnetContext,
  seed: number,
): Promise<FuzzFailure> {
  const { title, ...text } = await describeFinding(finding);
  const { text: scenario, actions: steps } = writeCounterexample({
    finding,
    step,
    preamble: { heading: {}, steps: [], hasVariables: false },
    indices: [],
    name: title,
    origin: `Found by fuzzing with seed ${seed}.`,
    folder: process.cwd(),
  });
  const state = Buffer.from(await saveDevnet(devnet)).toString('base64');
  return {
    ...text,
    actions: finding.actions,
    steps,
    scenario: `${scenario}\nstate: data:;base64,${state}\n`,
  };
}

export async function fuzz(devnet: AnyDevnet, options: FuzzOptions): Promise<FuzzResult> {
  return inUnitOf(contextOf(devnet).chain, () => search(devnet, options));
}

async function search(devnet: AnyDevnet, options: FuzzOptions): Promise<FuzzResult> {
  checkKeys(options, KEYS);
  const { seed, time, corpus, signal, invariants = [], ...keys } = options;
  const context = contextOf(devnet);
  if (context.network)
    throw new InputError('A devnet with "chains" cannot be fuzzed', {
      hint: 'Fuzz each contract on a devnet of one chain.',
    });
  const file = { path: join(process.cwd(), 'fuzz()'), name: 'fuzz()', lines: [] };
  const steps = invariants.filter((each) => typeof each !== 'function');
  const tree = treeOf({ ...keys, invariants: steps }, { file, line: 1 });
  const functions = invariants.flatMap((each, order) =>
    typeof each === 'function' ? invariantOf(each, order) : [],
  );
  const step = await readFuzzStep(tree, await contextFor(context, tree), functions);
  const written = await step.preflight();
  const { report, finding } = await runCampaign(context, step.plan, {
    ...step.keys,
    seed: within(['seed'], () => parseOptions(seedOption.optional(), seed)),
    timeMs: within(['time'], () => parseOptions(duration.optional(), time)),
    corpus,
    isStopped: () => signal?.aborted ?? false,
  });
  const warnings = [...written, ...(finding ? [] : reportWarnings(report, step.plan))];
  return {
    ...report,
    failure: finding && (await failureOf(finding, step, context, report.seed)),
    warnings: warnings.map(({ code, message }) => ({ code, message })),
  };
}
