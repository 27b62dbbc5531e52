import { EXIT } from '../base/exit-code';
import { packageVersion } from '../base/version-file';
import { distinctWarnings, type Warning } from '../base/warning';
import { exitCodeOf, summarise, type RunResult, type ScenarioResult } from '../scenario/result';
import type { CoverageReport } from './coverage/coverage';
import type { MutationReport } from './mutation/mutation';
import { wholeSuiteWarnings } from './whole-suite-warnings';

/** Which part of which suite a report holds. */
export interface Shard {
  /** Counts from 1. */
  index: number;
  count: number;
  /** A digest of the whole suite's files and of the options that shape results. */
  suite: string;
  /** The scenarios in all shards together. */
  scenarios: number;
}

/** Why a run could not start or go on. */
export interface RunError {
  kind: 'input' | 'environment';
  message: string;
  hint?: string;
}

export interface RunFacts {
  backend: string;
  interrupted: boolean;
  durationMs: number;
  shard?: Shard | undefined;
  error?: RunError | undefined;
  /** Any warning fails the run. */
  strict?: boolean | undefined;
  /** Those of no one scenario. */
  warnings?: readonly Warning[] | undefined;
  coverage?: CoverageReport | undefined;
}

/** What report.json holds, and what every other format is made from. */
export interface Report extends RunResult, RunFacts {
  toolVersion: string;
  /** Each once: the scenarios' in their order, and then the run's own. */
  warnings: Warning[];
  /** Only of `mutate`. */
  mutation?: MutationReport;
}

export function buildReport(results: readonly ScenarioResult[], facts: RunFacts): Report {
  const { backend, shard, error, strict, coverage } = facts;
  const { scenarios, ...totals } = summarise(results, facts);
  const isWhole = (shard?.count ?? 1) === 1 && !error && !facts.interrupted;
  const warnings = distinctWarnings([
    ...scenarios.flatMap((result) => result.warnings ?? []),
    ...(facts.warnings ?? []),
    ...(isWhole ? wholeSuiteWarnings(scenarios, coverage) : []),
  ]);
  return {
    ...totals,
    toolVersion: packageVersion(),
    backend,
    ...(shard && { shard }),
    ...(error && { error }),
    ...(strict && { strict }),
    warnings,
    scenarios,
    ...(coverage && { coverage }),
  };
}

export function failsStrictly({ strict, warnings }: Report): boolean {
  return strict === true && warnings.length > 0;
}

export function exitCodeOfReport(report: Report): number {
  if (report.interrupted) return EXIT.interrupted;
  const stopped =
    report.error && (report.error.kind === 'input' ? EXIT.badInput : EXIT.environment);
  const isGated =
    failsStrictly(report) ||
    report.mutation?.gate?.passed === false ||
    report.coverage?.gates.some(({ passed }) => !passed);
  const gated = isGated ? EXIT.failed : EXIT.passed;
  return Math.max(exitCodeOf(report), gated, stopped ?? EXIT.passed);
}

export function reportJson(report: Report): string {
  return `${JSON.stringify(report, null, 2)}\n`;
}
