import type * as z from 'zod';
import { checkKeys } from '../base/arguments';
import { DEVNET_OPTIONS } from '../devnet/provider';
import { parseOptions } from '../options/options';
import { exitCodeOfReport, type Report } from '../report/report';
import { emptyReportFolder } from '../report/report-folder';
import { writeReports } from '../report/write-reports';
import { WorkerPool } from '../runner/jobs/worker-pool';
import { playSuite } from '../runner/play-suite';
import { runSettings, type JobSettings } from '../runner/settings';
import type { Selection } from '../scenario';
import { checkShard } from '../scenario/load/suite';
import { loadProjectConfig, runDefaults } from '../scenario/project-config';
import type { ScenarioResult } from '../scenario/result';

export interface RunSuiteOptions extends Selection, z.input<typeof runDefaults> {
  /** Scenario files, or folders of them. By default the config file's, or else `scenarios`. */
  paths?: readonly string[] | undefined;
  /** The file of defaults, if it is not the project's own. `false` reads none. */
  config?: string | false | undefined;
  devnet?: JobSettings['devnet'] | undefined;
  /** Ends the run early, as Ctrl-C does. */
  signal?: AbortSignal | undefined;
  /** Is given each scenario's result, in the suite's order. */
  onResult?: ((result: ScenarioResult) => void) | undefined;
}

export interface RunSuiteResult {
  /** What report.json holds. */
  report: Report;
  /** What the command would exit with: 0 only if every scenario and gate passed. */
  exitCode: number;
}

const OWN_OPTIONS = ['paths', 'grep', 'tags', 'shard', 'config', 'devnet', 'signal', 'onResult'];
/** A function cannot be sent to another thread. */
const JOB_OPTIONS = DEVNET_OPTIONS.filter((name) => name !== 'onNodeOutput');
const ignore = (): void => undefined;

export async function runSuite(options: RunSuiteOptions = {}): Promise<RunSuiteResult> {
  checkKeys(options, [...OWN_OPTIONS, ...Object.keys(runDefaults.shape)]);
  const { paths = [], grep, tags, shard, config, devnet = {}, signal, onResult, ...rest } = options;
  checkKeys(devnet, JOB_OPTIONS);
  checkShard(shard);
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  const request = {
    paths: [paths].flat(),
    selection: { grep, tags, shard },
    devnet,
    options: parseOptions(runDefaults, Object.fromEntries(given)),
    nodeLogs: false,
    json: false,
  };
  const settings = runSettings(request, loadProjectConfig(config));
  const { reportDir } = settings;
  if (reportDir !== undefined) emptyReportFolder(reportDir);

  // The jobs would take the caller's error for their own, so it is thrown once they have ended.
  const thrown: unknown[] = [];
  const result = (each: ScenarioResult): void => {
    try {
      if (thrown.length === 0) onResult?.(each);
    } catch (error) {
      thrown.push(error);
    }
  };
  const listener = { start: ignore, running: ignore, ended: ignore, result, stop: ignore };
  const { report } = await WorkerPool.use(
    settings,
    signal ?? new AbortController().signal,
    (pool) => playSuite(pool, listener),
  );
  if (thrown.length > 0) throw thrown[0];
  if (reportDir !== undefined) writeReports(report, reportDir);
  return { report, exitCode: exitCodeOfReport(report) };
}
