import { concat } from '../base/bytes';
import { EnvironmentError } from '../base/errors';
import type { Warning } from '../base/warning';
import type { MutantResult } from '../report/mutation/mutation';
import type { Suite, SuiteEntry } from '../scenario';
import type { ScenarioResult } from '../scenario/result';
import type { TraceItem } from '../trace/call-trace';
import type { Baseline } from './baseline';
import type { MutantBuilder } from './build/builder';
import type { SourceContract, PlannedMutant } from './plan';
import { type MutantRunner, Substitutes } from './runner';
import { applyEdit, type SourceFunction } from './source/mutants';

/** A custom section named "x": it changes the hash and the size of Wasm, and nothing that it does. */
const PADDING = Uint8Array.of(0, 2, 1, 0x78);
/** A step of a mutant has this much time, and this many times what its whole scenario took. */
const TIME_LIMIT = { baseMs: 20_000, factor: 10 };

type Verdict = Pick<MutantResult, 'status' | 'played' | 'killedBy'>;

/** A scenario that can tell a mutant from the original. */
interface Candidate {
  entry: SuiteEntry;
  baseline: Baseline;
  durationMs: number;
  /** The functions of which it has killed a mutant. It is likely to kill their next, too. */
  kills: Set<SourceFunction>;
}

const ranOutOfWeight = (item: TraceItem): boolean =>
  item.type === 'frame' && (item.outcome === 'outOfWeight' || item.items.some(ranOutOfWeight));

function isEndless({ failure, steps }: ScenarioResult): boolean {
  const trace = failure?.trace ?? steps.find(({ status }) => status === 'failed')?.trace;
  return failure?.kind === 'deadline' || (trace?.roots.some(ranOutOfWeight) ?? false);
}

const usedBy = (baseline: Baseline, { contracts }: PlannedMutant): SourceContract[] =>
  contracts.filter(({ artifact }) => baseline.uses(artifact.codeHash));

function mayNotice(baseline: Baseline, mutant: PlannedMutant): boolean {
  const mayRun = baseline.hasUncountedCalls || baseline.covers(mutant.file, mutant);
  return mayRun && usedBy(baseline, mutant).length > 0;
}

/** Finds out what the scenarios make of each mutant. */
export class Tester {
  readonly warnings: Warning[] = [];
  readonly #candidates: Candidate[] = [];
  #control = new Substitutes([]);

  constructor(private readonly runner: MutantRunner) {}

  /**
   * Plays the scenarios on a control: code that does the same under another hash. One that fails
   * there, as by expecting an exact address, would seem to kill every mutant, so it is left out.
   */
  async prepare(
    mutants: readonly PlannedMutant[],
    baselines: readonly Baseline[],
    loaded: Suite,
    builder: MutantBuilder,
  ): Promise<void> {
    const needed = baselines.filter((one) => mutants.some((mutant) => mayNotice(one, mutant)));
    const contracts = new Set(
      needed.flatMap((one) => mutants.flatMap((mutant) => usedBy(one, mutant))),
    );
    const codes = new Map<SourceContract, Uint8Array>();
    for (const contract of contracts) {
      codes.set(contract, concat(await builder.original(contract.source), PADDING));
    }
    this.#control = new Substitutes(codes);
    for (const baseline of needed) {
      const entry = loaded[baseline.index] as SuiteEntry;
      const { failure, durationMs } = await this.runner.play(entry, this.#control);
      if (!failure) {
        this.#candidates.push({ entry, baseline, durationMs, kills: new Set() });
        continue;
      }
      if (failure.kind === 'environment') throw new EnvironmentError(failure.message, failure);
      this.warnings.push({
        code: 'depends-on-build',
        message: `"${entry.name}" is not run on mutants, since it fails on any other build of the same source: ${failure.message}. Move what it expects of an exact code hash, address, weight or fee into a scenario of its own.`,
        file: failure.file,
        line: failure.line ?? entry.line,
      });
    }
  }

  /** A crate may be in many contracts. Each is built only when a scenario needs it. */
  async test(mutant: PlannedMutant, builder: MutantBuilder): Promise<Verdict> {
    const change = {
      file: mutant.file,
      original: mutant.text,
      mutated: applyEdit(mutant.text, mutant),
    };
    const built = new Set<SourceContract>();
    const changed = new Map<SourceContract, Uint8Array>();
    let substitutes = new Substitutes([]);
    const compiles = async (contract: SourceContract): Promise<boolean> => {
      if (built.has(contract)) return true;
      built.add(contract);
      const code = await builder.mutant(contract.source, change);
      if (typeof code !== 'string') substitutes = new Substitutes(changed.set(contract, code));
      return code !== 'unviable';
    };

    const waiting = this.#candidates.filter(({ baseline }) => mayNotice(baseline, mutant));
    const isCovered = waiting.some(({ baseline }) => baseline.covers(mutant.file, mutant));
    let played = 0;
    while (waiting.length > 0) {
      const next = takeLikeliest(waiting, mutant, built);
      const used = usedBy(next.baseline, mutant);
      for (const contract of used) {
        if (!(await compiles(contract))) return { status: 'unviable', played };
      }
      if (!used.some((contract) => changed.has(contract))) continue;
      played += 1;
      const status = await this.#play(next, substitutes);
      if (!status) continue;
      next.kills.add(mutant.function);
      const { name, file, line } = next.entry;
      return { status, played, killedBy: { name, file, line } };
    }
    // One that no scenario ran lowers the score only if it compiles, and to something else.
    for (const contract of mutant.contracts) {
      if (changed.size > 0) break;
      if (!(await compiles(contract))) return { status: 'unviable', played };
    }
    if (changed.size === 0) return { status: 'equivalent', played };
    return { status: isCovered && played > 0 ? 'survived' : 'uncovered', played };
  }

  async #play(
    { entry, durationMs }: Candidate,
    substitutes: Substitutes,
  ): Promise<'killed' | 'endless' | undefined> {
    const limitMs = TIME_LIMIT.baseMs + TIME_LIMIT.factor * durationMs;
    const result = await this.runner.play(entry, substitutes, limitMs);
    if (!result.failure) return undefined;
    // A slow or failing machine must not raise the score, so the control has to pass on it now.
    if (result.failure.kind === 'deadline' || result.failure.kind === 'environment') {
      const { failure } = await this.runner.play(entry, this.#control, limitMs);
      if (failure) {
        throw new EnvironmentError(
          `"${entry.name}" now fails without a mutant: ${failure.message}`,
          {
            hint: 'The machine may be overloaded. Try fewer --jobs.',
          },
        );
      }
    }
    return isEndless(result) ? 'endless' : 'killed';
  }
}

/** Removes and gives the scenario that is likeliest to kill the mutant soon. */
function takeLikeliest(
  waiting: Candidate[],
  mutant: PlannedMutant,
  built: Set<SourceContract>,
): Candidate {
  const builds = ({ baseline }: Candidate): number =>
    usedBy(baseline, mutant).filter((contract) => !built.has(contract)).length;
  const covers = ({ baseline }: Candidate): number => Number(baseline.covers(mutant.file, mutant));
  const hasKilled = ({ kills }: Candidate): number => Number(kills.has(mutant.function));
  waiting.sort(
    (a, b) =>
      hasKilled(b) - hasKilled(a) ||
      builds(a) - builds(b) ||
      covers(b) - covers(a) ||
      a.durationMs - b.durationMs,
  );
  return waiting.shift() as Candidate;
}
