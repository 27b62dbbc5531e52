import { Interruption, InputError, UnsupportedError } from '../../base/errors';
import { lazy } from '../../base/lazy';
import { describeInput, suggest } from '../../base/text';
import type { Warning } from '../../base/warning';
import type { Chain } from '../../chain/chain';
import { everyChain, lackOf, type DevnetContext } from '../../devnet/context';
import { countOutcome, DevnetCoverage } from '../../devnet/coverage';
import { SetUpError, type Outcome } from '../../devnet/outcome';
import type { Replacements } from '../../devnet/persist/resume';
import { DevnetProvider } from '../../devnet/provider';
import { originWarnings, ReorganisationError, undisturbed } from '../../devnet/remote-doubts';
import { inUnitOf } from '../../devnet/unit';
import { WeightSampler } from '../../devnet/weight-sampler';
import { logsOf, type CallTrace } from '../../trace/call-trace';
import type { FuzzHost } from '../fuzz/run-fuzz';
import { DEFAULT_SCENARIO_TIMEOUT_MS, DEFAULT_STEP_TIMEOUT_MS } from '../limits';
import { devnetOf } from '../load/chains';
import { mentionsCode, prepareDirective } from '../load/directives';
import {
  everyPass,
  stepsOf,
  unroll,
  type Repeat,
  type Step,
  type StepInstance,
} from '../load/program';
import type { Scenario } from '../load/scenario';
import { startingState } from '../load/starting-state';
import { loadSuite, type SuiteEntry } from '../load/suite';
import { child, descend, located, type Tree } from '../load/tree';
import type { ScenarioResult, StepResult } from '../result';
import type { StepContext, StepRun } from '../steps/step';
import { warningAt } from '../warnings';
import { Deadlines } from './deadline';
import type { PlayOptions } from './options';
import { acceptsAnyTrap } from './panics';
import { StepExecution } from './run-step';
import { endingOf, type Ending } from './scenario-result';
import { needsOfScenario, refuseOperations, setUp } from './set-up';
import { detailsOf, plainResult } from './step-result';
import { traceOf } from './outcome-trace';
import { NOT_CARRIED, sendsXcm } from './uncarried-xcm';
import { UncheckedOperations } from './unchecked-operations';
import { StepValues } from '../load/step-values';

const fuzzing = lazy(() => require('../fuzz/run-fuzz') as typeof import('../fuzz/run-fuzz'));
const recordings = lazy(
  () => require('../load/current-builds') as typeof import('../load/current-builds'),
);

/** Without a counter, all passes of a `repeat` read the same. */
function distinctPasses(repeat: Repeat): Iterable<number> {
  return repeat.index === undefined || repeat.count === 0 ? [0] : everyPass(repeat);
}

const SAMPLED_PASSES = 3;

function isTraced({ status, iteration = [] }: StepResult, { trace }: PlayOptions): boolean {
  if (status !== 'passed') return status === 'failed';
  return trace === 'sample' ? iteration.every((pass) => pass <= SAMPLED_PASSES) : trace === true;
}

function logsIn(trace: CallTrace | undefined): Pick<StepResult, 'logs'> {
  const logs = trace
    ? [trace, ...(trace.xcm ?? [])].flatMap(({ roots }) => roots.flatMap(logsOf))
    : [];
  return logs.length > 0 ? { logs } : {};
}

/** A provider gives a scenario a fresh devnet. A running devnet is used, and left, as it is. */
export type DevnetSource = DevnetProvider | DevnetContext;

/** Plays another scenario to its result, as a fuzz step does with the file that it wrote. */
type Replay = (
  entry: SuiteEntry,
  source: DevnetSource,
  options: PlayOptions,
) => Promise<ScenarioResult>;

/** One attempt at a scenario: its set-up, its preflight and its steps. */
export class ScenarioRun {
  readonly steps: StepResult[] = [];
  readonly warnings: Warning[] = [];
  readonly deadlines: Deadlines;
  wasReorganised = false;
  coverage: DevnetCoverage | undefined;
  weights: WeightSampler | undefined;
  tracing: DevnetContext['tracing'] | undefined;
  setUpLogs: Pick<ScenarioResult, 'logs'> = {};
  /** What a failure's hint must add, since the run is not as the file has it. */
  #caveat: string | undefined;
  readonly #directives = new Map<Tree, unknown>();
  #running: { instance: StepInstance; result: StepResult } | undefined;

  constructor(
    private readonly entry: SuiteEntry,
    private readonly scenario: Scenario,
    private source: DevnetSource,
    private readonly options: PlayOptions,
    private readonly replay: Replay,
  ) {
    this.deadlines = new Deadlines({
      stepTimeoutMs: options.stepTimeoutMs ?? DEFAULT_STEP_TIMEOUT_MS,
      scenarioTimeoutMs:
        scenario.timeoutMs ?? options.scenarioTimeoutMs ?? DEFAULT_SCENARIO_TIMEOUT_MS,
      signal: options.signal,
    });
  }

  async play(): Promise<Ending> {
    try {
      await this.#play();
      return { status: 'passed' };
    } catch (error) {
      this.wasReorganised = error instanceof ReorganisationError;
      const { failure, ...rest } = endingOf(error, this.entry, this.options.failOnSkip);
      if (!failure) return rest;
      if (this.#caveat) failure.hint = [failure.hint, this.#caveat].filter(Boolean).join(' ');
      const traced = await traceOf(error instanceof SetUpError ? error.outcome : undefined);
      return { ...rest, failure: { ...failure, ...traced } };
    }
  }

  async #play(): Promise<void> {
    const { scenario } = this;
    const chain = await located(
      scenario.state ?? child(scenario.tree, 'chains') ?? scenario.tree,
      () => this.#openChain(),
    );
    this.warnings.push(...originWarnings(chain));
    await inUnitOf(chain, () => undisturbed(chain, () => this.#playOn(chain)));
  }

  async #playOn(chain: Chain): Promise<void> {
    const { scenario, deadlines, source } = this;
    const needs = needsOfScenario(scenario);
    for (const { tree, type, needs: ability } of stepsOf(scenario.program)) {
      const lack = ability && lackOf(chain, ability);
      if (!lack) continue;
      located(tree, () => {
        throw new UnsupportedError(`${lack}, which "${type.kind}" on line ${tree.line} needs`);
      });
    }
    const { metadata } = await chain.state();
    this.#needPallets(metadata.palletNames);
    const devnet =
      source instanceof DevnetProvider ? await deadlines.run(() => source.fresh(needs)) : source;
    if (devnet.lack) refuseOperations(scenario, devnet);
    this.tracing = devnet.tracing;
    this.tracing.unexplained.clear();
    if (this.options.coverage) this.coverage = new DevnetCoverage(devnet);
    this.coverage?.start();
    if (this.options.messageWeights) this.weights = new WeightSampler(devnet);
    for (const directive of scenario.directives) {
      this.#directives.set(
        directive,
        await deadlines.run(() => prepareDirective(directive, devnet)),
      );
    }
    const declare = (): Promise<void> =>
      setUp(scenario, devnet, { values: this.#values(devnet), deadlines });
    if (this.options.logs) this.setUpLogs = logsIn(await devnet.tracing.traceAll(declare));
    else await declare();
    const saved = everyChain(devnet).map(({ names }) => names.save());
    await this.#preflight(devnet).finally(() => saved.forEach((forgetPlanned) => forgetPlanned()));
    await this.#perform(devnet);
    const judges = stepsOf(scenario.program).some(({ type }) => !type.onlyArranges);
    if (judges || this.options.isSetUp) return;
    const lack = scenario.program.length === 0 ? 'has no steps' : 'has no step that could fail';
    const message = `The scenario ${lack}. Add a call, a query, an operation or a check.`;
    this.warnings.push(warningAt(scenario.tree, 'ran-nothing', message));
  }

  /** Stops a chain that was this scenario's alone, or that abandoned work may still be using. */
  async leave(shared: DevnetSource): Promise<void> {
    const { source, deadlines } = this;
    if (source instanceof DevnetProvider && (source !== shared || deadlines.abandoned))
      await source.close();
  }

  async #openChain(): Promise<Chain> {
    const state = this.scenario.state && startingState(this.scenario.state);
    const { chains } = this.scenario;
    if (this.source instanceof DevnetProvider) {
      if (chains) this.source = this.source.withChains(chains);
      if (state !== undefined) this.source = this.source.resuming(state, this.#currentBuilds());
      return this.source.chain();
    }
    const running = this.source.network?.chains.map(({ name, id }) => [name, { id }]);
    if (chains && JSON.stringify(running) !== JSON.stringify(Object.entries(chains))) {
      throw new InputError('The scenario has "chains" that this devnet was not started with', {
        hint: 'Give the same chains to the devnet when it starts.',
      });
    }
    if (state === undefined || this.source.resumed) return this.source.chain;
    throw new InputError('The scenario starts from a saved devnet, and this one did not', {
      hint: 'Give the same state to the devnet when it starts.',
    });
  }

  #currentBuilds(): Replacements | undefined {
    const { builds } = this.scenario;
    if (!builds || this.options.asRecorded) return undefined;
    const { replacements, warnings, caveat } = recordings().loadBuilds(builds);
    this.warnings.push(...warnings);
    this.#caveat = caveat;
    return replacements;
  }

  #needPallets(present: readonly string[]): void {
    const { pallets, tree } = this.scenario;
    const absent = pallets.filter((pallet) => !present.includes(pallet));
    for (const pallet of absent) {
      const at = descend(tree, ['pallets', pallets.indexOf(pallet)]);
      const message = `The scenario is skipped, since the runtime has no pallet ${describeInput(pallet)}. ${suggest(pallet, present)}`;
      this.warnings.push(warningAt(at, 'unknown-pallet', message));
    }
    if (absent[0]) throw new UnsupportedError(`The runtime has no pallet ${absent[0]}`);
  }

  #values(devnet: DevnetContext): StepValues {
    return new StepValues(devnet, this.scenario.hasVariables, this.#directives);
  }

  /** The steps are gone through twice: in the preflight, and then in earnest. */
  #startPass(first: DevnetContext, isPreflight: boolean): (step: Step) => StepContext {
    const values = this.#values(first);
    const snapshots: StepContext['snapshots'] = new Map();
    const contexts = new Map<DevnetContext, StepContext>();
    for (const devnet of everyChain(first)) {
      devnet.held = [];
      const context: StepContext = {
        devnet,
        isPreflight,
        values: values.on(devnet),
        snapshots,
        upgraded: false,
        prepareFuzz: (tree) => fuzzing().prepareFuzz(tree, context, this.#fuzzHost()),
      };
      contexts.set(devnet, context);
    }
    return (step) => contexts.get(devnetOf(step, first)) as StepContext;
  }

  #fuzzHost(): FuzzHost {
    const { entry, scenario, source, options } = this;
    const { stepTimeoutMs, scenarioTimeoutMs, asRecorded } = options;
    // The provider is this scenario's own if it resumed a saved devnet, and the file resumes again.
    const replay = async (file: string): Promise<ScenarioResult | undefined> => {
      const [written] = loadSuite([file]);
      return (
        written && this.replay(written, source, { stepTimeoutMs, scenarioTimeoutMs, asRecorded })
      );
    };
    return {
      scenario,
      settings: options.fuzz ?? {},
      signal: options.signal,
      instance: this.#running?.instance,
      warn: (warning) => void this.warnings.push(warning),
      report: (fuzz) => {
        if (this.#running) this.#running.result.fuzz = fuzz;
        options.onProgress?.({ type: 'fuzz', entry, fuzz });
      },
      replay: source instanceof DevnetProvider ? replay : undefined,
    };
  }

  /** Checks every name, message, argument and expectation, so that a bad one stops nothing midway. */
  async #preflight(devnet: DevnetContext): Promise<void> {
    const contextOf = this.#startPass(devnet, true);
    let mayBeUpgraded = false;
    for (const instance of unroll(this.scenario.program, distinctPasses)) {
      const preflight = async (): Promise<Warning[]> =>
        (await StepExecution.prepare(instance, contextOf(instance.step))).preflight();
      try {
        this.warnings.push(
          ...(await located(instance.step.tree, () => this.deadlines.run(preflight))),
        );
      } catch (error) {
        // The names of new code are known only once it is in place. Each step is checked again as it runs.
        if (mayBeUpgraded && error instanceof InputError) return;
        throw error;
      }
      mayBeUpgraded ||= mentionsCode(instance.step.tree);
    }
  }

  async #perform(first: DevnetContext): Promise<void> {
    const { entry, scenario, deadlines } = this;
    const contextOf = this.#startPass(first, false);
    const unchecked = new Map(
      everyChain(first).map((devnet) => [devnet, new UncheckedOperations(devnet, deadlines)]),
    );
    for (const instance of unroll(scenario.program, everyPass)) {
      const context = contextOf(instance.step);
      const { devnet } = context;
      const result = plainResult(instance, 'failed');
      let outcome: Outcome | undefined;
      const onRun = (run: StepRun): void => {
        ({ outcome } = run);
        countOutcome(devnet, outcome);
        if (run.idle) this.warnings.push(warningAt(instance.step.tree, 'ran-nothing', run.idle));
        if (!devnet.network && sendsXcm(outcome))
          this.warnings.push(warningAt(instance.step.tree, 'xcm-not-carried', NOT_CARRIED));
        Object.assign(result, detailsOf(run, devnet.names));
      };
      this.steps.push(result);
      this.#running = { instance, result };
      try {
        for (const each of unchecked.values()) await each.before(instance.step);
        const prepared = await StepExecution.prepare(instance, context);
        const perform = (): Promise<void> => prepared.perform(onRun);
        // A later step may ask why a held operation trapped, and so may a running devnet's users.
        const isKept = !(this.source instanceof DevnetProvider);
        const judgesAll = devnet.held.length === 0 || instance.step.type.kind === 'bundle';
        devnet.tracing.explainsTraps =
          Boolean(this.options.trace) ||
          isKept ||
          !judgesAll ||
          !acceptsAnyTrap(instance.step.tree);
        await located(instance.step.tree, () =>
          instance.step.type.keepsTime
            ? deadlines.exempt(perform)
            : deadlines.run(perform, prepared.timeoutMs),
        );
        result.status = 'passed';
        for (const [chain, each] of unchecked) {
          // A restore takes every chain back.
          if (chain !== devnet && instance.step.type.kind !== 'restore') continue;
          await each.after({ step: instance.step, result }, outcome);
        }
      } catch (error) {
        if (error instanceof Interruption) result.status = 'skipped';
        const written = stepsOf(scenario.program);
        for (const step of written.slice(written.indexOf(instance.step) + 1)) {
          this.steps.push(plainResult({ step, iteration: [], indices: [] }, 'skipped'));
        }
        throw error;
      } finally {
        devnet.tracing.explainsTraps = true;
        if (isTraced(result, this.options)) Object.assign(result, await traceOf(outcome));
        if (this.options.logs) {
          Object.assign(result, logsIn(result.trace ?? (await traceOf(outcome)).trace));
        }
        this.options.onProgress?.({ type: 'step', entry, step: result });
      }
    }
    for (const each of unchecked.values()) {
      await each.finish();
      for (const warning of await each.warnings()) this.warnings.push(warning);
    }
  }
}
