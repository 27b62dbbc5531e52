import { packageVersion } from '../base/version-file';
import { summarise, type RunResult, type ScenarioResult } from '../scenario/result';
import type { CoverageReport } from './coverage/coverage';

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
  coverage?: CoverageReport | undefined;
}

/** What report.json holds, and what every other format is made from. */
export interface Report extends RunResult, RunFacts {
  toolVersion: string;
}

export function buildReport(results: readonly ScenarioResult[], facts: RunFacts): Report {
  const { backend, shard, error, coverage } = facts;
  const { scenarios, ...totals } = summarise(results, facts);
  return {
    ...totals,
    toolVersion: packageVersion(),
    backend,
    ...(shard && { shard }),
    ...(error && { error }),
    scenarios,
    ...(coverage && { coverage }),
  };
}

export function reportJson(report: Report): string {
  return `${JSON.stringify(report, null, 2)}\n`;
}
