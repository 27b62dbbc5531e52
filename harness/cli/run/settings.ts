import { InputError } from '../../base/errors';
import { describeInput } from '../../base/text';
import { backendOptionsOf } from '../../launch/options';
import { parseOptions, text, type Schema } from '../../options/options';
import {
  outputSettings,
  runSettings,
  type OutputSettings,
  type RunSettings,
} from '../../runner/settings';
import type { Selection } from '../../scenario';
import { loadProjectConfig, runDefaults, type ProjectConfig } from '../../scenario/project-config';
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

/** The flags that the config file has a key for. */
function defaultsIn(flags: Flags): ProjectConfig {
  const given = Object.entries<Schema>(runDefaults.shape)
    .map(([key, schema]) => [key, readFlag(flags, key, schema)] as const)
    .filter(([, value]) => value !== undefined);
  return Object.fromEntries(given);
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
  return outputSettings({ ...config, ...defaultsIn(flags) }, flags.json === true);
}

export function runSettingsOf(flags: Flags, config = configOf(flags)): RunSettings {
  const options = defaultsIn(flags);
  const { onNodeOutput, ...backend } = backendOptionsOf(flags);
  const request = {
    paths: [flags.paths ?? [], flags['--'] ?? []].flat() as string[],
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
    options,
    nodeLogs: onNodeOutput !== undefined,
    json: flags.json === true,
  };
  return runSettings(request, config);
}
