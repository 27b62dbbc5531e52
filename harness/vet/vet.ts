// Plays each scenario, examines the accounts, paymasters and factories that it declares, and
// confirms what seems wrong by playing it as a scenario.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Interruption } from '../base/errors';
import { abilityOf } from '../devnet/context';
import { DevnetProvider, type DevnetOptions } from '../devnet/provider';
import { inUnitOf } from '../devnet/unit';
import { stateOf, type Suite, type SuiteEntry } from '../scenario';
import { USUAL_FOLDER } from '../scenario/fuzz/run-fuzz';
import { stepsOf } from '../scenario/load/program';
import type { Scenario } from '../scenario/load/scenario';
import type { PlayOptions } from '../scenario/play/options';
import { play } from '../scenario/play/play';
import type { ScenarioResult } from '../scenario/result';
import { CHECKS, checksOf } from './catalog';
import { DerivedScenarios } from './derived-scenarios';
import { declaredEntities, type DeclaredEntity } from './entities';
import { examine, type ExamineOptions } from './examine';
import { VET_VERSION, type CheckResult, type VetReport } from './report';

export interface VetOptions {
  readonly devnet?: DevnetOptions | undefined;
  /** Its `fuzz` settings are those of the searches. */
  readonly play?: PlayOptions | undefined;
  readonly onExamined?: ((checks: readonly CheckResult[]) => void) | undefined;
}

/** How many steps of the scenario's own list passed. */
function passedSteps({ program }: Scenario, { steps, status }: ScenarioResult): number {
  const failed = steps.find((step) => step.status === 'failed');
  if (!failed) return status === 'passed' ? program.length : 0;
  const place = program.findIndex((item) =>
    stepsOf([item]).some(({ tree }) => tree.line === failed.line && tree.file.name === failed.file),
  );
  return Math.max(0, place);
}

class Vetting {
  readonly report: VetReport = {
    version: VET_VERSION,
    findings: [],
    checks: [],
    failures: [],
    interrupted: false,
  };
  /** Shipped contracts that were examined, and findings that were told. */
  readonly #known = new Set<string>();

  constructor(
    private readonly provider: DevnetProvider,
    private readonly scratch: string,
    private readonly options: VetOptions,
  ) {}

  async vet(entry: SuiteEntry): Promise<void> {
    const { play: given = {} } = this.options;
    const { signal, fuzz = {}, stepTimeoutMs, scenarioTimeoutMs } = given;
    const options = { signal, stepTimeoutMs, scenarioTimeoutMs };
    // The scenario's own searches are for `run`. They leave the state as it was.
    const result = await play(entry, this.provider, {
      ...options,
      failOnSkip: given.failOnSkip,
      fuzz: { ...fuzz, runs: 1, timeMs: undefined },
    });
    if (signal?.aborted) throw new Interruption();
    if (result.failure) this.report.failures.push(result.failure);
    if (!('scenario' in entry)) return;
    const { scenario } = entry;
    const entities = declaredEntities(scenario).filter(
      ({ isShipped, identity }) => !isShipped || !this.#known.has(identity),
    );
    const isUnplayed =
      result.status === 'skipped' || (result.failure && result.failure.kind !== 'expectation');
    if (isUnplayed || scenario.chains) {
      const reason = !isUnplayed
        ? 'its scenario has "chains", and vetting needs a single one'
        : result.skipReason
          ? `its scenario is skipped: ${result.skipReason}`
          : 'its scenario cannot be run';
      for (const entity of entities)
        this.#note(
          entity,
          checksOf(entity.role).map((check) => ({ check, status: 'skipped', reason })),
        );
      return;
    }
    const state = stateOf(entry);
    const provider = state === undefined ? this.provider : this.provider.resuming(state);
    const folder = resolve(fuzz.counterexampleDir ?? USUAL_FOLDER);
    const examining = {
      scenario,
      count: passedSteps(scenario, result),
      derived: new DerivedScenarios(scenario, provider, {
        play: options,
        scratch: this.scratch,
        folder,
      }),
      campaign: {
        seed: fuzz.seed,
        runs: fuzz.runs,
        timeMs: fuzz.timeMs,
        isStopped: () => signal?.aborted ?? false,
      },
    };
    try {
      for (const entity of entities) await this.#examine(entity, examining);
    } finally {
      if (provider !== this.provider) await provider.close();
    }
  }

  async #examine(entity: DeclaredEntity, examining: ExamineOptions): Promise<void> {
    const { name: contract, identity, file: scenario, line } = entity;
    const outcomes = await examine(entity, examining);
    if (this.options.play?.signal?.aborted) throw new Interruption();
    const results: Pick<CheckResult, 'check' | 'status' | 'reason'>[] = [];
    for (const check of checksOf(entity.role)) {
      const own = outcomes.filter((outcome) => outcome.check === check);
      const suspicions = own.flatMap(({ suspicion }) => suspicion ?? []);
      const key = `${check} ${identity}`;
      for (const suspicion of suspicions) {
        const file =
          !this.#known.has(key) &&
          (await examining.derived.confirm(suspicion, `${contract}: ${check}`));
        if (!file) continue;
        const { why, mend } = CHECKS[check];
        const message = [suspicion.happened, why, mend].join('\n');
        this.report.findings.push({ check, contract, message, file, scenario, line });
        this.#known.add(key);
      }
      const [unconfirmed] = suspicions;
      if (unconfirmed && this.#known.has(key)) results.push({ check, status: 'failed' });
      else if (unconfirmed)
        results.push({
          check,
          status: 'skipped',
          reason: `this did not happen again as a scenario: ${unconfirmed.happened}`,
        });
      else if (own.some(({ skipped }) => skipped === undefined))
        results.push({ check, status: 'passed' });
      else results.push({ check, status: 'skipped', reason: own[0]?.skipped });
    }
    this.#known.add(identity);
    this.#note(entity, results);
  }

  #note(
    { name: contract, role, file: scenario }: DeclaredEntity,
    results: readonly Pick<CheckResult, 'check' | 'status' | 'reason'>[],
  ): void {
    const checks = results.map(({ check, ...result }) => ({
      check,
      contract,
      role,
      scenario,
      ...result,
    }));
    this.report.checks.push(...checks);
    this.options.onExamined?.(checks);
  }
}

/** It throws only if the chain cannot start, or has no snapshots. */
export async function vet(suite: Suite, options: VetOptions = {}): Promise<VetReport> {
  const provider = new DevnetProvider(options.devnet ?? {});
  const scratch = mkdtempSync(join(tmpdir(), 'aa-devnet-vet-'));
  const vetting = new Vetting(provider, scratch, options);
  try {
    const chain = await provider.chain();
    abilityOf(chain, 'snapshots');
    for (const entry of suite) await inUnitOf(chain, () => vetting.vet(entry));
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
    vetting.report.interrupted = true;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
    await provider.close();
  }
  return vetting.report;
}
