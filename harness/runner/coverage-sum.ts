import { existsSync } from 'node:fs';
import { displayPath } from '../base/display-path';
import { InputError } from '../base/errors';
import type { Warning } from '../base/warning';
import { loadArtifact } from '../contract/artifact-file';
import { CoverageCollector } from '../coverage/collector';
import type { CoverageData, Owner } from '../coverage/data';
import { mergeCoverage } from '../coverage/merge';
import { withAddedCoverage } from '../report/coverage/added';
import { coverageReport, type CoverageReport } from '../report/coverage/coverage';
import type { ScenarioResult } from '../scenario/result';
import type { OwnContract, OwnContracts } from './contracts/own-contracts';
import { isPartOfSuite, type RunSettings } from './settings';

/** Each scenario's counts are large, so only this many wait to be added up. */
const MAX_PARTS = 32;

interface Gap {
  contract: OwnContract;
  problem: string;
  /** Not even its messages may stand in for its lines. */
  isUnmeasured: boolean;
}

/** Counts of zero for these contracts, and what keeps any of them from being counted in full. */
function zeroCounts(contracts: readonly OwnContract[]): { counts: CoverageData; gaps: Gap[] } {
  const collector = new CoverageCollector();
  const gaps: Gap[] = [];
  const loaded = contracts.flatMap((contract) => {
    const { name, file } = contract;
    try {
      if (!existsSync(file)) throw new InputError(`${name} is not built`);
      const artifact = loadArtifact(file);
      collector.addArtifact(artifact, file);
      return [{ contract, artifact }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      gaps.push({ contract, problem: error.message, isUnmeasured: true });
      return [];
    }
  });
  // Only now, since a copy of an artifact counts through the coverage build of the original.
  for (const { contract, artifact } of loaded) {
    const { name, crate, expectsCoverageBuild: isUnmeasured } = contract;
    if (collector.buildOf(artifact.codeHash) || !(crate || isUnmeasured)) continue;
    gaps.push({ contract, problem: `${name} has no coverage build`, isUnmeasured });
  }
  return { counts: collector.data(), gaps };
}

/** Adds up the coverage of scenarios as they end, from zero for each of the project's contracts. */
export class CoverageSum {
  readonly #judged: CoverageData;
  readonly #excluded: CoverageData;
  readonly #gaps: Gap[];
  readonly #warnings: Warning[] = [];
  #parts: CoverageData[];

  constructor(private readonly own: OwnContracts) {
    ({ counts: this.#judged, gaps: this.#gaps } = zeroCounts(own.judged));
    this.#excluded = zeroCounts(own.excluded).counts;
    this.#parts = [this.#judged];
  }

  /** Moves a result's coverage into the sum. */
  take(result: ScenarioResult): void {
    if (result.coverage) this.#parts.push(result.coverage);
    delete result.coverage;
    if (this.#parts.length > MAX_PARTS) this.#parts = [mergeCoverage(this.#parts)];
  }

  /** Adds the counts that other tests left in a folder. Call it before any result is taken. */
  add(folder: string): void {
    const { counts, warnings } = withAddedCoverage(mergeCoverage(this.#parts), folder);
    this.#parts = [counts];
    this.#warnings.push(...warnings);
  }

  warnings(): Warning[] {
    const gaps = this.#gaps.map(({ contract, problem }) => ({
      code: 'no-coverage-build',
      message: `${problem}, so its lines are not counted. Build it with \`aa-devnet build\`, or list it under coverageExclude in the config file.`,
      file: displayPath(contract.file),
    }));
    return [...gaps, ...this.own.warnings(), ...this.#warnings];
  }

  report(settings: RunSettings): CoverageReport {
    const unmeasured = this.#gaps.filter((gap) => gap.isUnmeasured).map((gap) => gap.contract.name);
    const counts = this.#withExclusions(mergeCoverage(this.#parts));
    const scope = { unmeasured, ownsShipped: this.own.areShipped };
    return coverageReport(counts, settings.minimums, isPartOfSuite(settings), scope);
  }

  /** A source file that a judged contract shares with an excluded one stays, unless it is named. */
  #withExclusions(sum: CoverageData): CoverageData {
    const mark = <Item extends { owner: Owner }>(
      part: 'files' | 'abis',
      items: Record<string, Item>,
      isNamed: (key: string, item: Item) => boolean,
    ): Record<string, Item> =>
      Object.fromEntries(
        Object.entries(items).map(([key, item]) => {
          const isOut =
            isNamed(key, item) || (key in this.#excluded[part] && !(key in this.#judged[part]));
          return [key, isOut && item.owner === 'user' ? { ...item, owner: 'excluded' } : item];
        }),
      );
    return {
      ...sum,
      files: mark('files', sum.files, (path) => this.own.excludesPath(path)),
      abis: mark('abis', sum.abis, (_, { contract }) => this.own.excludesName(contract)),
    };
  }
}
