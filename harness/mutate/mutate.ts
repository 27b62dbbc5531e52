// Mutation testing: would the scenarios notice a bug? See docs/reference/mutation.md.

import { InputError } from '../base/errors';
import type { Warning } from '../base/warning';
import { checkBackendOptions } from '../launch/options';
import { mutationReport, type MutantResult } from '../report/mutation/mutation';
import { buildReport, type Report } from '../report/report';
import { OwnContracts } from '../runner/contracts/own-contracts';
import { runErrorOf } from '../runner/jobs/job';
import type { RunListener } from '../runner/jobs/suite-run';
import { WorkerPool } from '../runner/jobs/worker-pool';
import { playSuite, type PlayedSuite } from '../runner/play-suite';
import { prepare } from '../runner/prepare';
import type { RunSettings } from '../runner/settings';
import { loadSuite, type Suite } from '../scenario';
import { artifactsOf } from '../scenario/load/suite-artifacts';
import { Baseline } from './baseline';
import { MutantBuilder } from './build/builder';
import { planMutants, untestedResult, type MutantSelection, type PlannedMutant } from './plan';
import { MutantRunner } from './runner';
import { Tester } from './tester';

export interface MutateSettings {
  run: RunSettings;
  selection: MutantSelection;
  /** A percentage. */
  minScore: number | undefined;
}

export interface MutateListener {
  /** For the run of the unchanged contracts. */
  baseline: RunListener;
  /** With the number of mutants to test. */
  start(total: number): void;
  testing(index: number, mutant: MutantResult): void;
  tested(index: number, mutant: MutantResult): void;
  stop(): void;
}

/** The baseline plays every scenario, with coverage. Shards and minimums apply only to mutants. */
function baselineSettings(run: RunSettings): RunSettings {
  if (checkBackendOptions(run.devnet) !== 'embedded') {
    throw new InputError('Mutants can be tested only on the embedded chain', {
      hint: 'Give --backend embedded. With --fork, it starts from the state of another chain.',
    });
  }
  const selection = { ...run.selection, shard: undefined };
  return { ...run, selection, minimums: {}, bail: false, play: { ...run.play, coverage: true } };
}

/** Builds what is stale, and finds the mutants. */
async function plan(
  { run, selection }: MutateSettings,
  signal: AbortSignal,
): Promise<ReturnType<typeof planMutants>> {
  const loaded = loadSuite(run.paths);
  await prepare(loaded, baselineSettings(run), { signal });
  signal.throwIfAborted();
  return planMutants(new OwnContracts(run.config, artifactsOf(loaded)), selection);
}

/** The mutants that a run would test. None is built, and no scenario is played. */
export async function listMutants(
  settings: MutateSettings,
  signal: AbortSignal,
): Promise<MutantResult[]> {
  return (await plan(settings, signal)).mutants.map(untestedResult);
}

async function playBaseline(
  run: RunSettings,
  listener: RunListener,
  signal: AbortSignal,
): Promise<PlayedSuite & { baselines: Baseline[] }> {
  const baselines: Baseline[] = [];
  const played = await WorkerPool.use(baselineSettings(run), signal, (pool) =>
    playSuite(pool, {
      ...listener,
      result: (result) => {
        if (result.status === 'passed') baselines.push(new Baseline(result));
        listener.result(result);
      },
    }),
  );
  return { ...played, baselines };
}

interface Work {
  mutants: readonly PlannedMutant[];
  /** Each is replaced as its mutant is tested. */
  results: MutantResult[];
  warnings: Warning[];
  baselines: readonly Baseline[];
  loaded: Suite;
}

/** Each job builds in a folder of its own. Building is most of the work, so they share one runner. */
async function testAll(
  { mutants, results, warnings, baselines, loaded }: Work,
  run: RunSettings,
  listener: MutateListener,
  interruption: AbortSignal,
): Promise<void> {
  const waiting = [...mutants.entries()].filter(([, { isSkipped }]) => !isSkipped);
  const selected = waiting.map(([, mutant]) => mutant);
  const sources = selected.flatMap(({ contracts }) => contracts.map(({ source }) => source));
  const failure = new AbortController();
  const signal = AbortSignal.any([interruption, failure.signal]);
  const runner = new MutantRunner(run, signal);
  const tester = new Tester(runner);
  const builders: MutantBuilder[] = [];

  async function job(builder: MutantBuilder): Promise<void> {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      signal.throwIfAborted();
      const [index, mutant] = next;
      const untested = untestedResult(mutant);
      listener.testing(index, untested);
      const result = { ...untested, ...(await tester.test(mutant, builder)) };
      results[index] = result;
      listener.tested(index, result);
    }
  }

  listener.start(waiting.length);
  try {
    while (builders.length < Math.min(run.jobs, waiting.length)) {
      builders.push(await MutantBuilder.open([...new Set(sources)], signal));
    }
    if (builders[0]) await tester.prepare(selected, baselines, loaded, builders[0]);
    warnings.push(...tester.warnings);
    // The first error stops the other jobs, which must have ended before their copies go.
    await Promise.all(
      builders.map((one) => job(one).catch((error: unknown) => failure.abort(error))),
    );
    failure.signal.throwIfAborted();
  } finally {
    listener.stop();
    await Promise.all([runner, ...builders].map((each) => each.close()));
  }
}

function refusal({ passed, failed }: Report): InputError | undefined {
  if (failed > 0) {
    return new InputError('No mutant was tested, since the scenarios fail without one', {
      hint: 'A scenario that always fails would seem to catch every bug. Fix it, or leave it out.',
    });
  }
  if (passed > 0) return undefined;
  return new InputError('No mutant was tested, since every scenario was skipped', {
    hint: 'Name scenarios that run on the embedded chain.',
  });
}

/** The report of the unchanged contracts, with what became of the mutants if that run passed. */
export async function mutate(
  settings: MutateSettings,
  listener: MutateListener,
  signal: AbortSignal,
): Promise<Report> {
  const start = performance.now();
  const { run, selection, minScore } = settings;
  const elapsed = (): number => Math.round(performance.now() - start);
  const endingOf = (error: unknown): Partial<Pick<Report, 'interrupted' | 'error'>> =>
    signal.aborted ? { interrupted: true } : { error: runErrorOf(error) };
  let mutants: PlannedMutant[], warnings: Warning[];
  try {
    ({ mutants, warnings } = await plan(settings, signal));
  } catch (error) {
    const facts = { backend: run.backendName, interrupted: false, durationMs: elapsed() };
    return buildReport([], { ...facts, ...endingOf(error) });
  }
  const { report, loaded, baselines } = await playBaseline(run, listener.baseline, signal);
  if (report.error || report.interrupted) return report;
  const refused = refusal(report);
  if (refused) return { ...report, error: runErrorOf(refused) };

  const results = mutants.map(untestedResult);
  const ending = await testAll(
    { mutants, results, warnings, baselines, loaded },
    run,
    listener,
    signal,
  ).then(() => ({}), endingOf);
  return {
    ...report,
    ...ending,
    durationMs: elapsed(),
    warnings: [...report.warnings, ...warnings],
    mutation: mutationReport(results, minScore, selection.shard),
  };
}
