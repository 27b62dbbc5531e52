// Runs a scenario's `fuzz` step, and turns what it finds into a failure with a scenario file.

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import { fromText, toHex } from '../../base/bytes';
import { displayPath } from '../../base/display-path';
import { DeadlineError, Interruption } from '../../base/errors';
import { blake2_128 } from '../../base/hash';
import { writeWhole } from '../../base/output-file';
import type { Warning } from '../../base/warning';
import { DEFAULTS, type Finding, runCampaign } from '../../fuzz/campaign';
import type { FuzzReport } from '../../fuzz/statistics';
import { Mismatch } from '../expect/mismatch';
import type { StepInstance } from '../load/program';
import type { Scenario } from '../load/scenario';
import { positionOf, type Tree } from '../load/tree';
import { traceOf } from '../play/outcome-trace';
import type { Counterexample, ScenarioResult } from '../result';
import type { PreparedStep, StepContext } from '../steps/step';
import { warningAt } from '../warnings';
import { writeCounterexample } from './counterexample';
import { describeFinding, reportWarnings } from './describe';
import { preambleOf } from './preamble';
import { type FuzzStep, readFuzzStep } from './read-plan';
import type { FuzzSettings } from './settings';

export const USUAL_FOLDER = 'counterexamples';

/** What the playing of a scenario lends to its `fuzz` steps. */
export interface FuzzHost {
  readonly scenario: Scenario;
  readonly settings: FuzzSettings;
  readonly signal: AbortSignal | undefined;
  /** The step that is running. In the preflight there is none. */
  readonly instance: StepInstance | undefined;
  warn(warning: Warning): void;
  report(report: FuzzReport): void;
  /** Plays a file from a fresh state. Absent on a devnet that was running before the scenario. */
  readonly replay: ((file: string) => Promise<ScenarioResult | undefined>) | undefined;
}

/** The file's name follows from its text, so a file that someone has edited is never replaced. */
export function saveCounterexample(
  folder: string,
  stem: string,
  text: string,
): { file: string; isNew: boolean } {
  const digest = toHex(blake2_128(fromText(text))).slice(2, 10);
  for (let copy = 1; ; copy++) {
    const file = join(folder, `${stem}-${digest}${copy > 1 ? `-${copy}` : ''}.yaml`);
    const isNew = !existsSync(file);
    if (isNew) writeWhole(file, text);
    if (isNew || readFileSync(file, 'utf8') === text) return { file, isNew };
  }
}

async function confirm(
  finding: Finding,
  step: FuzzStep,
  host: FuzzHost,
): Promise<Mismatch | undefined> {
  const { scenario, settings } = host;
  const { message, ...details } = await describeFinding(finding);
  const traced = await traceOf(await finding.sequence.at(-1)?.effect.outcome?.());
  const folder = resolve(settings.counterexampleDir ?? USUAL_FOLDER);
  const { file: source } = scenario.tree;
  const instance = host.instance as StepInstance;
  const { text, actions, lastActionLine } = writeCounterexample({
    finding,
    step,
    folder,
    preamble: preambleOf(scenario, instance),
    indices: instance.indices,
    name: `${scenario.name}: ${details.title}`,
    origin: `Found by fuzzing ${source.name} with seed ${settings.seed ?? DEFAULTS.seed}. It fails until the bug is fixed.`,
  });
  const { file, isNew } = saveCounterexample(
    folder,
    parse(source.path).name.replace(/^[_.]+/, ''),
    text,
  );
  if (host.replay) {
    const { failure, steps = [] } = (await host.replay(file)) ?? {};
    const failed = steps.find(({ status }) => status === 'failed');
    if (failure?.kind !== 'expectation' || !failed || failed.line < lastActionLine) {
      if (isNew) rmSync(file, { force: true });
      return undefined;
    }
  }
  const counterexample: Counterexample = {
    file: displayPath(file),
    actions: finding.actions,
    steps: actions,
  };
  const { expected, actual, reason } = details;
  const mismatch = new Mismatch(message, {
    path: [],
    expected,
    actual,
    reason,
    counterexample,
    ...traced,
  });
  mismatch.position = positionOf(finding.error) ?? step.trees.get(finding.source) ?? step.tree;
  return mismatch;
}

async function run(step: FuzzStep, { devnet }: StepContext, host: FuzzHost): Promise<undefined> {
  const { settings, signal } = host;
  const { runs, depth, timeout } = step.keys;
  const timer =
    timeout === undefined ? undefined : AbortSignal.timeout(Math.min(timeout, 2 ** 31 - 1));
  let failure: Mismatch | undefined;
  const { report } = await runCampaign(devnet, step.plan, {
    seed: settings.seed,
    runs: settings.runs ?? runs,
    depth,
    timeMs: settings.timeMs,
    corpus: settings.corpus,
    isStopped: () => (signal?.aborted ?? false) || (timer?.aborted ?? false),
    onProgress: host.report,
    confirm: async (finding) => (failure = await confirm(finding, step, host)) !== undefined,
  });
  host.report(report);
  if (failure) throw failure;
  if (signal?.aborted) throw new Interruption();
  if (timer?.aborted && timeout !== undefined) {
    throw new DeadlineError(`The step took longer than ${timeout / 1000} s`, {
      hint: 'Give it fewer "runs", or a longer "timeout".',
    });
  }
  for (const { code, message, target } of reportWarnings(report, step.plan)) {
    host.warn(warningAt((target && step.trees.get(target)) ?? step.tree, code, message));
  }
  return undefined;
}

export async function prepareFuzz(
  tree: Tree,
  context: StepContext,
  host: FuzzHost,
): Promise<PreparedStep> {
  const step = await readFuzzStep(tree, context);
  return {
    async preflight() {
      for (const warning of await step.preflight()) host.warn(warning);
    },
    run: () => run(step, context, host),
  };
}
