import { Interruption, InputError, UnsupportedError } from '../../base/errors';
import { describeInput, suggest } from '../../base/text';
import { distinctWarnings, type Warning } from '../../base/warning';
import { lackOf, type DevnetContext } from '../../devnet/context';
import { SetUpError, type Outcome } from '../../devnet/outcome';
import { failureOf } from '../failure';
import { DEFAULT_SCENARIO_TIMEOUT_MS, DEFAULT_STEP_TIMEOUT_MS } from '../limits';
import { mentionsCode, prepareDirective } from '../load/directives';
import { everyPass, stepsOf, turns, type Repeat } from '../load/program';
import type { Scenario } from '../load/scenario';
import { startingState } from '../load/starting-state';
import { writtenWarnings, type SuiteEntry } from '../load/suite';
import { descend, located, type Tree } from '../load/tree';
import type { ScenarioResult, StepKind, StepResult } from '../result';
import type { Scene, StepRun } from '../steps/step';
import { warningAt } from '../warnings';
import { Watch } from './deadline';
import type { Venue } from './devnet-source';
import { PreparedTurn } from './run-step';
import { needsOfScenario, setUp } from './set-up';
import { detailsOf, plainResult } from './step-result';
import { ScenarioCoverage, traceOf } from './trace-and-coverage';
import { UnjudgedOperations } from './unchecked-operations';
import { StepValues } from './values';

export type Progress =
  | { type: 'start'; entry: SuiteEntry }
  | { type: 'step'; entry: SuiteEntry; step: StepResult }
  | { type: 'end'; entry: SuiteEntry; result: ScenarioResult };

export interface PlayOptions {
  /** A scenario that the backend cannot run fails, in place of being skipped. */
  failOnSkip?: boolean | undefined;
  /** A scenario that warns fails. */
  strict?: boolean | undefined;
  /** It is played for what it leaves behind, so it need not test anything. */
  isSetUp?: boolean | undefined;
  /** Which steps get a trace, besides one that fails. `sample` leaves out late passes of a `repeat`. */
  trace?: boolean | 'sample' | undefined;
  coverage?: boolean | undefined;
  stepTimeoutMs?: number | undefined;
  scenarioTimeoutMs?: number | undefined;
  /** Stops the run. What is not finished counts as skipped. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

type Ending = Pick<ScenarioResult, 'status' | 'skipReason' | 'failure'>;

export const INTERRUPTED = 'The run was interrupted';
export const BAILED = 'An earlier scenario failed';

/** A scenario's result. The steps that were not reached are listed once each, as skipped. */
export function resultOf(
  entry: SuiteEntry,
  ending: Ending,
  steps: StepResult[] = [],
  played: readonly Warning[] = [],
): ScenarioResult {
  const warnings = distinctWarnings([...writtenWarnings(entry), ...played]);
  const { name, file, line, index, tags } = entry;
  const all = 'scenario' in entry && steps.length === 0 ? stepsOf(entry.scenario.program) : [];
  const unreached = all.map((step) => plainResult({ step, iteration: [], indices: [] }, 'skipped'));
  return {
    name,
    file,
    line,
    index,
    tags,
    ...ending,
    ...(warnings.length > 0 && { warnings }),
    steps: [...steps, ...unreached],
    durationMs: 0,
  };
}

/** Without a counter, all passes of a `repeat` read the same. */
function distinctPasses(repeat: Repeat): Iterable<number> {
  return repeat.index === undefined || repeat.count === 0 ? [0] : everyPass(repeat);
}

/** The steps that only arrange things, and judge nothing. */
const ARRANGING: readonly StepKind[] = ['advance', 'snapshot', 'restore', 'set'];

const SAMPLED_PASSES = 3;

function isTraced({ status, iteration = [] }: StepResult, { trace }: PlayOptions): boolean {
  if (status !== 'passed') return status === 'failed';
  return trace === 'sample' ? iteration.every((pass) => pass <= SAMPLED_PASSES) : trace === true;
}

/** One playing of one scenario. */
class Play {
  readonly steps: StepResult[] = [];
  readonly warnings: Warning[] = [];
  readonly watch: Watch;
  coverage: ScenarioCoverage | undefined;
  readonly #directives = new Map<Tree, () => unknown>();

  constructor(
    private readonly entry: SuiteEntry,
    private readonly scenario: Scenario,
    public venue: Venue,
    private readonly options: PlayOptions,
  ) {
    this.watch = new Watch({
      stepTimeoutMs: options.stepTimeoutMs ?? DEFAULT_STEP_TIMEOUT_MS,
      scenarioTimeoutMs:
        scenario.timeoutMs ?? options.scenarioTimeoutMs ?? DEFAULT_SCENARIO_TIMEOUT_MS,
      signal: options.signal,
    });
  }

  async run(): Promise<void> {
    const { scenario, watch } = this;
    const { state } = scenario;
    const needs = needsOfScenario(scenario);
    const chain = await located(state ?? scenario.tree, async () => {
      if (state) this.venue = this.venue.resume(startingState(state));
      return this.venue.chain();
    });
    for (const { tree, type, needs: ability } of stepsOf(scenario.program)) {
      const lack = ability && lackOf(chain, ability);
      if (!lack) continue;
      located(tree, () => {
        throw new UnsupportedError(`${lack}, which "${type.kind}" on line ${tree.line} needs`);
      });
    }
    const { metadata } = await chain.state();
    this.#needPallets(metadata.palletNames);
    const devnet = await watch.over(() => this.venue.devnet(needs));
    if (this.options.coverage) this.coverage = new ScenarioCoverage(devnet);
    this.coverage?.start();
    for (const directive of scenario.directives) {
      this.#directives.set(directive, await watch.over(() => prepareDirective(directive, devnet)));
    }
    await setUp(scenario, devnet, { reader: this.#reader(), watch });
    await this.#rehearse(devnet);
    await this.#perform(devnet);
    const judges = stepsOf(scenario.program).some(({ type }) => !ARRANGING.includes(type.kind));
    if (judges || this.options.isSetUp) return;
    const lack = scenario.program.length === 0 ? 'has no steps' : 'has no step that could fail';
    const message = `The scenario ${lack}. Add a call, a query, an operation or a check.`;
    this.warnings.push(warningAt(scenario.tree, 'ran-nothing', message));
  }

  #needPallets(present: readonly string[]): void {
    const { pallets, tree } = this.scenario;
    const absent = pallets.filter((pallet) => !present.includes(pallet));
    for (const pallet of absent) {
      const at = descend(tree, ['pallets', pallets.indexOf(pallet)]);
      const message = `The scenario is not played, since the runtime has no pallet ${describeInput(pallet)}. ${suggest(pallet, present)}`;
      this.warnings.push(warningAt(at, 'unknown-pallet', message));
    }
    if (absent[0]) throw new UnsupportedError(`The runtime has no pallet ${absent[0]}`);
  }

  #reader(): StepValues {
    return new StepValues(this.scenario.hasVariables, this.#directives);
  }

  #scene(devnet: DevnetContext, rehearsing: boolean): Scene {
    return { devnet, rehearsing, snapshots: new Map(), held: undefined, upgraded: false };
  }

  /** Checks every name, message, argument and expectation, so that a bad one stops nothing midway. */
  async #rehearse(devnet: DevnetContext): Promise<void> {
    const [scene, reader] = [this.#scene(devnet, true), this.#reader()];
    let mayBeUpgraded = false;
    for (const turn of turns(this.scenario.program, distinctPasses)) {
      const rehearse = async (): Promise<Warning[]> =>
        (await PreparedTurn.prepare(turn, scene, reader)).rehearse();
      try {
        this.warnings.push(...(await located(turn.step.tree, () => this.watch.over(rehearse))));
      } catch (error) {
        // The names of new code are known only once it is in place. Each step is checked again as it runs.
        if (mayBeUpgraded && error instanceof InputError) return;
        throw error;
      }
      mayBeUpgraded ||= mentionsCode(turn.step.tree);
    }
  }

  async #perform(devnet: DevnetContext): Promise<void> {
    const { entry, scenario, watch } = this;
    const [scene, reader] = [this.#scene(devnet, false), this.#reader()];
    const unjudged = new UnjudgedOperations(scene, watch);
    for (const turn of turns(scenario.program, everyPass)) {
      const result = plainResult(turn, 'failed');
      let outcome: Outcome | undefined;
      const onRun = (run: StepRun): void => {
        ({ outcome } = run);
        this.coverage?.note(outcome);
        if (run.idle) this.warnings.push(warningAt(turn.step.tree, 'ran-nothing', run.idle));
        Object.assign(result, detailsOf(run, devnet.names));
      };
      this.steps.push(result);
      try {
        await unjudged.before(turn.step);
        const prepared = await PreparedTurn.prepare(turn, scene, reader);
        await located(turn.step.tree, () =>
          watch.over(() => prepared.perform(onRun), prepared.timeoutMs),
        );
        result.status = 'passed';
        await unjudged.after({ step: turn.step, result }, outcome);
      } catch (error) {
        if (error instanceof Interruption) result.status = 'skipped';
        const written = stepsOf(scenario.program);
        for (const step of written.slice(written.indexOf(turn.step) + 1)) {
          this.steps.push(plainResult({ step, iteration: [], indices: [] }, 'skipped'));
        }
        throw error;
      } finally {
        if (isTraced(result, this.options)) Object.assign(result, await traceOf(outcome));
        this.options.onProgress?.({ type: 'step', entry, step: result });
      }
    }
    await unjudged.finish();
    for (const warning of await unjudged.warnings()) this.warnings.push(warning);
  }
}

function endingOf(error: unknown, entry: SuiteEntry, options: PlayOptions): Ending {
  if (error instanceof Interruption) return { status: 'skipped', skipReason: INTERRUPTED };
  const failure = failureOf(error, { file: entry.file, line: entry.line });
  if (!(error instanceof UnsupportedError)) return { status: 'failed', failure };
  if (!options.failOnSkip) return { status: 'skipped', skipReason: error.message };
  const hint = 'Skips count as failures in this run.';
  return { status: 'failed', failure: { ...failure, kind: 'expectation', hint } };
}

async function outcomeOf(
  entry: SuiteEntry,
  venue: Venue,
  options: PlayOptions,
): Promise<ScenarioResult> {
  if ('fault' in entry) return resultOf(entry, { status: 'failed', failure: entry.fault });
  const { skip } = entry.scenario;
  if (skip) return resultOf(entry, endingOf(new UnsupportedError(skip), entry, options));
  // A chain that cannot start is the whole run's trouble, and its time is not the scenario's.
  if (!entry.scenario.state) await venue.chain();
  const start = performance.now();
  const play = new Play(entry, entry.scenario, venue, options);
  const ending = await play.run().then(
    (): Ending => ({ status: 'passed' }),
    async (error: unknown) => {
      const { failure, ...rest } = endingOf(error, entry, options);
      const traced = await traceOf(error instanceof SetUpError ? error.outcome : undefined);
      return { ...rest, ...(failure && { failure: { ...failure, ...traced } }) };
    },
  );
  const coverage = play.coverage?.finish();
  await play.venue.leave(play.watch);
  return {
    ...resultOf(entry, ending, play.steps, play.warnings),
    ...(coverage && { coverage }),
    durationMs: Math.round(performance.now() - start),
  };
}

function failOnWarning(result: ScenarioResult): ScenarioResult {
  const { skipReason, ...rest } = result;
  const [first] = result.warnings ?? [];
  if (!first || result.failure || skipReason === INTERRUPTED) return result;
  const { code, message, file = result.file, line = result.line } = first;
  const hint = `This is the warning "${code}". Warnings count as failures in this run.`;
  return { ...rest, status: 'failed', failure: { kind: 'expectation', message, file, line, hint } };
}

/** Plays a scenario. It throws only if the chain cannot start: anything else is in the result. */
export async function play(
  entry: SuiteEntry,
  venue: Venue,
  options: PlayOptions,
): Promise<ScenarioResult> {
  options.onProgress?.({ type: 'start', entry });
  const played = await outcomeOf(entry, venue, options);
  const result = options.strict ? failOnWarning(played) : played;
  options.onProgress?.({ type: 'end', entry, result });
  return result;
}
