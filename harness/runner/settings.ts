import { existsSync } from 'node:fs';
import { displayPath } from '../base/display-path';
import { InputError } from '../base/errors';
import type { DevnetOptions } from '../devnet/provider';
import { checkBackendOptions } from '../launch/options';
import type { Minimums } from '../report/coverage/gate';
import type { PlayOptions, Selection } from '../scenario';
import {
  fuzzSettingsOf,
  withBackendDefaults,
  type ProjectConfig,
} from '../scenario/project-config';

export interface OutputSettings {
  json: boolean;
  reportDir: string | undefined;
  minimums: Minimums;
  /** A folder of counts, which are added to those of the scenarios. */
  addCoverage: string | undefined;
  strict: boolean;
}

/** What every job is told. It is plain data, since it crosses threads. */
export interface JobSettings {
  devnet: Omit<DevnetOptions, 'onNodeOutput'>;
  nodeLogs: boolean;
  play: Omit<PlayOptions, 'signal' | 'onProgress'>;
  bail: boolean;
}

export interface RunSettings extends OutputSettings, JobSettings {
  config: ProjectConfig;
  paths: string[];
  /** False if none were asked for, and there is no `scenarios` folder either. */
  hasScenarios: boolean;
  selection: Selection;
  /** The backend as reports name it. An address may hold a password, so it is left out. */
  backendName: string;
  jobs: number;
  /** Whether to build what is stale. */
  build: boolean;
}

/** The run is one of several shards. */
export function isPartOfSuite({ selection }: Pick<RunSettings, 'selection'>): boolean {
  return (selection.shard?.count ?? 1) > 1;
}

/** What the command line or a program asks of a run. */
export interface RunRequest extends Pick<
  RunSettings,
  'paths' | 'selection' | 'devnet' | 'nodeLogs' | 'json'
> {
  /** Those that the config file has a key for. One that was not given is absent. */
  options: ProjectConfig;
}

export function hasMinimum(options: {
  minCoverage?: unknown;
  minBranchCoverage?: unknown;
}): boolean {
  return (options.minCoverage ?? options.minBranchCoverage) !== undefined;
}

export function outputSettings(options: ProjectConfig, json: boolean): OutputSettings {
  const { reportDir, strict = false, minCoverage: lines, minBranchCoverage: branches } = options;
  return {
    json,
    reportDir,
    minimums: { lines, branches },
    addCoverage: options.addCoverage,
    strict,
  };
}

/** The request, over the config file, over the defaults. */
export function runSettings(request: RunRequest, config: ProjectConfig): RunSettings {
  const { paths, selection, options, nodeLogs, json } = request;
  const chosen = { ...config, ...options };
  const devnet = withBackendDefaults(request.devnet, config);
  const kind = checkBackendOptions(devnet);
  if (options.coverage === false && hasMinimum(options)) {
    throw new InputError('A coverage minimum and --no-coverage cannot be used together');
  }
  const isAdding = options.addCoverage !== undefined;
  if (isAdding && options.coverage === false) {
    throw new InputError('--add-coverage and --no-coverage cannot be used together');
  }
  if (isAdding && isPartOfSuite({ selection })) {
    throw new InputError('--add-coverage cannot be used with --shard', {
      hint: 'Give it to `merge`.',
    });
  }
  const usualPaths = config.scenarios?.map((path) => displayPath(path) || '.') ?? ['scenarios'];
  return {
    ...outputSettings(chosen, json),
    config,
    paths: paths.length > 0 ? paths : usualPaths,
    hasScenarios:
      [paths[0], config.scenarios, selection.grep, selection.tags, selection.shard].some(Boolean) ||
      existsSync('scenarios'),
    selection,
    devnet,
    backendName: devnet.fork === undefined ? kind : 'fork',
    nodeLogs,
    play: {
      failOnSkip: chosen.failOnSkip,
      asRecorded: chosen.asRecorded,
      stepTimeoutMs: chosen.stepTimeout,
      scenarioTimeoutMs: chosen.scenarioTimeout,
      fuzz: fuzzSettingsOf(chosen),
      // The HTML report shows traces.
      trace: chosen.trace || (chosen.reportDir !== undefined && chosen.trace !== false && 'sample'),
      logs: chosen.logs,
      build: chosen.build ?? true,
      // A minimum asks for coverage, since a gate that is not measured could never fail.
      coverage: isAdding || hasMinimum(options) || (chosen.coverage ?? hasMinimum(chosen)),
    },
    bail: chosen.bail ?? false,
    build: chosen.build ?? true,
    // Jobs on one node would race for the nonces of the same keys.
    jobs: kind === 'remote' ? 1 : (chosen.jobs ?? 1),
  };
}
