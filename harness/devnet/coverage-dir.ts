import { resolve } from 'node:path';
import { lazy } from '../base/lazy';
import { prepareFolder } from '../base/output-file';
import type { CoverageData } from '../coverage/data';
import { parseOptions, text, within } from '../options/options';
import type { DevnetContext } from './context';
import { DevnetCoverage } from './coverage';

const files = lazy(
  () => require('../coverage/count-files') as typeof import('../coverage/count-files'),
);

export interface CoverageDirOption {
  /**
   * Measures coverage, and leaves the counts in this folder at the end, for `--add-coverage`.
   * By default `AA_DEVNET_COVERAGE_DIR`; `false` measures nothing.
   */
  coverageDir?: string | false | undefined;
}

/** Where a program's tests leave their coverage. */
export class CoverageDir {
  private constructor(private readonly folder: string) {}

  /** Nothing if no coverage is asked for. */
  static open(option: CoverageDirOption['coverageDir']): CoverageDir | undefined {
    const given = option ?? (process.env.AA_DEVNET_COVERAGE_DIR || false);
    if (given === false) return undefined;
    const folder = resolve(within(['coverageDir'], () => parseOptions(text, given)));
    prepareFolder(folder);
    return new CoverageDir(folder);
  }

  write(counts: CoverageData): void {
    files().writeCountFile(this.folder, counts);
  }

  /** Counts what runs on a devnet, and gives the function that stops and writes the counts. */
  measure(devnet: DevnetContext): () => void {
    const coverage = new DevnetCoverage(devnet);
    coverage.start();
    return () => this.write(coverage.finish());
  }
}
