import { displayPath } from '../../base/display-path';
import { InputError } from '../../base/errors';
import { describeInput } from '../../base/text';
import { backendOptionsOf, checkBackendOptions } from '../../launch/options';
import { parseOptions, text, type Schema } from '../../options/options';
import type { OutputSettings, RunSettings } from '../../runner/settings';
import type { Selection } from '../../scenario';
import {
  loadProjectConfig,
  runDefaults,
  withBackendDefaults,
  type ProjectConfig,
} from '../../scenario/project-config';
import { devnetOptionsOf } from '../devnet-flags';
import type { Flags } from '../flags';

/** A flag's value, read as the config file's would be. `key` is in camel case. */
export function readFlag<Value>(
  flags: Flags,
  key: string,
  schema: Schema<Value>,
): Value | undefined {
  const name = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const value = flags[key];
  if (value === undefined) return undefined;
  if (Array.isArray(value)) throw new InputError(`${name} is given more than once`);
  try {
    return parseOptions(schema, value);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const hint = value === '' ? 'Give it a value.' : error.hint;
    throw new InputError(`${name}: ${error.message}`, { hint });
  }
}

export function configOf(flags: Flags): ProjectConfig {
  return loadProjectConfig(flags.config === false ? false : readFlag(flags, 'config', text));
}

function withDefaults(flags: Flags, config: ProjectConfig): ProjectConfig {
  const given = Object.entries<Schema>(runDefaults.shape)
    .map(([key, schema]) => [key, readFlag(flags, key, schema)] as const)
    .filter(([, value]) => value !== undefined);
  return { ...config, ...Object.fromEntries(given) };
}

function readShard(written: string | undefined): Selection['shard'] {
  if (written === undefined) return undefined;
  const [index = 0, count = 0] = /^(\d{1,4})\/(\d{1,4})$/.exec(written)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard: Expected I/N, found ${describeInput(written)}`, {
    hint: 'I goes from 1 to N, and N up to 9999: 2/4 is the second of four parts.',
  });
}

export function outputSettingsOf(flags: Flags, config: ProjectConfig): OutputSettings {
  const {
    reportDir,
    strict = false,
    minCoverage: lines,
    minBranchCoverage: branches,
  } = withDefaults(flags, config);
  return { json: flags.json === true, reportDir, minimums: { lines, branches }, strict };
}

export function asksForGate(flags: Flags): boolean {
  return (flags.minCoverage ?? flags.minBranchCoverage) !== undefined;
}

/** The flags, over the config file, over the defaults. */
export function runSettingsOf(flags: Flags, config = configOf(flags)): RunSettings {
  const chosen = withDefaults(flags, config);
  const { onNodeOutput, ...backend } = withBackendDefaults(backendOptionsOf(flags), config);
  const kind = checkBackendOptions(backend);
  if (flags.coverage === false && asksForGate(flags)) {
    throw new InputError('A coverage minimum and --no-coverage exclude each other');
  }
  // A minimum asks for coverage, since a gate that is not measured could never fail.
  const coverage = asksForGate(flags) || (chosen.coverage ?? asksForGate(chosen));
  const named = [flags.paths ?? [], flags['--'] ?? []].flat() as string[];
  return {
    ...outputSettingsOf(flags, config),

    config,
    paths:
      named.length > 0
        ? named
        : (config.scenarios?.map((path) => displayPath(path) || '.') ?? ['scenarios']),
    selection: {
      grep: flags.grep === '' ? undefined : readFlag(flags, 'grep', text),
      tags: flags.tag as string[] | undefined,
      shard: readShard(readFlag(flags, 'shard', text)),
    },
    devnet: {
      ...backend,
      ...devnetOptionsOf({
        'entry-point': readFlag(flags, 'entryPoint', text),
        'funding-key': readFlag(flags, 'fundingKey', text),
      }),
    },
    backendName: backend.fork === undefined ? kind : 'fork',
    nodeLogs: onNodeOutput !== undefined,
    play: {
      failOnSkip: chosen.failOnSkip,
      stepTimeoutMs: chosen.stepTimeout,
      scenarioTimeoutMs: chosen.scenarioTimeout,
      // The HTML report shows traces.
      trace: chosen.trace || (chosen.reportDir !== undefined && chosen.trace !== false && 'sample'),
      coverage,
    },
    bail: chosen.bail ?? false,
    build: chosen.build ?? true,
    // Jobs on one node would race for the nonces of the same keys.
    jobs: kind === 'remote' ? 1 : (chosen.jobs ?? 1),
  };
}
