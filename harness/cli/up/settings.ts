import { InputError } from '../../base/errors';
import { describeInput } from '../../base/text';
import { resolveConfig, type BundlerConfigInput } from '../../bundler/config';
import type { DevnetOptions } from '../../devnet/provider';
import { backendOptionsOf } from '../../launch/options';
import { oneOf, port, text } from '../../options/options';
import { chainsOf, loadSuite, selectScenarios, stateOf, type SuiteEntry } from '../../scenario';
import { checkKeptFiles, type KeptFiles } from '../../serve/files/kept-files';
import type { ServeOptions } from '../../serve/services';
import { CLOCKS, type ClockName } from '../../serve/wall-clock';
import type { Flags } from '../flags';
import { readFlag, runSettingsOf } from '../run/settings';

export interface UpSettings extends ServeOptions {
  devnet: DevnetOptions;
  scenario: SuiteEntry | undefined;
  /** Applied once the scenario has been played, which bundles on demand. */
  bundler: BundlerConfigInput;
  files: KeptFiles;
  json: boolean;
}

function scenarioOf(flags: Flags): SuiteEntry | undefined {
  const file = readFlag(flags, 'scenario', text);
  if (file === undefined) return undefined;
  const suite = selectScenarios(loadSuite([file]), { grep: readFlag(flags, 'grep', text) });
  const broken = suite.find((entry) => 'fault' in entry);
  if (broken || suite.length === 1) return broken ?? suite[0];
  throw new InputError(`Expected one scenario in ${file}, found ${suite.length}`, {
    hint: 'Name a single file, and choose among its scenarios with --grep.',
  });
}

function parameter(written: string): [string, string | string[]] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(written) ?? [];
  if (key === undefined || value === undefined) {
    throw new InputError(`--bundler: Expected KEY=VALUE, found ${describeInput(written)}`, {
      hint: 'For example: --bundler bundleInterval=2s',
    });
  }
  return [key, value.includes(',') ? value.split(',') : value];
}

function bundlerConfigOf(flags: Flags): BundlerConfigInput {
  const config = {
    ...Object.fromEntries(((flags.bundler ?? []) as string[]).map(parameter)),
    ...(flags.bundling !== undefined && { mode: flags.bundling }),
    ...(flags.unsafe !== undefined && { unsafe: flags.unsafe }),
  } as BundlerConfigInput;
  // The names in the two lists mean something only after the scenario.
  resolveConfig({ ...config, allow: [], block: [] });
  return config;
}

function originsOf(flags: Flags): string[] {
  const origins = (flags.allowOrigin ?? []) as string[];
  const bad = origins.find((each) => each !== '*' && !(each.includes('://') && URL.canParse(each)));
  if (bad === undefined) return origins;
  throw new InputError(`--allow-origin: Expected an origin, found ${describeInput(bad)}`, {
    hint: 'Write it with its scheme, as https://wallet.example:8443.',
  });
}

function chainPortOf(flags: Flags, backend = 'embedded'): number {
  const given = readFlag(flags, 'port', port);
  // 0 asks for any port, which is what other backends give.
  if (!given || backend === 'embedded') return given ?? 9944;
  throw new InputError('--port applies only to the embedded chain', {
    hint: "Another backend's node has a port of its own, which is printed when it is ready.",
  });
}

function clockOf(flags: Flags, backend = 'embedded'): ClockName {
  const given = readFlag(flags, 'clock', oneOf(CLOCKS));
  if (given === undefined || backend === 'embedded') return given ?? 'still';
  throw new InputError('--clock applies only to the embedded chain', {
    hint: 'A real node keeps its own time.',
  });
}

/** Checks everything that can be checked before a chain starts. */
export function upSettingsOf(flags: Flags): UpSettings {
  const { onNodeOutput } = backendOptionsOf(flags);
  const { devnet } = runSettingsOf(flags);
  const files = { state: readFlag(flags, 'state', text), record: readFlag(flags, 'record', text) };
  const resumes = checkKeptFiles(files, devnet.backend);
  // What the scenario did is in a resumed state already.
  const scenario = resumes ? undefined : scenarioOf(flags);
  const state = resumes ? files.state : scenario && stateOf(scenario);
  const chains = scenario && chainsOf(scenario);
  const kept = Object.entries(files).find(([, file]) => file !== undefined);
  if (chains && kept) {
    throw new InputError(`--${kept[0]} cannot be used with a scenario that has "chains"`, {
      hint: 'A saved devnet and a recording each hold one chain.',
    });
  }
  return {
    devnet: { ...devnet, onNodeOutput, state, chains },
    scenario,
    files,
    bundler: bundlerConfigOf(flags),
    bundlerDebug: flags.bundlerDebug as boolean | undefined,
    clock: clockOf(flags, devnet.backend),
    host: readFlag(flags, 'host', text),
    ports: {
      chain: chainPortOf(flags, devnet.backend),
      bundler: readFlag(flags, 'bundlerPort', port) ?? 3000,
      console:
        readFlag(flags, 'consolePort', port) ?? (flags.bundlerPort === undefined ? undefined : 0),
    },
    portFlags: { chain: '--port', bundler: '--bundler-port', console: '--console-port' },
    allowOrigins: originsOf(flags),
    json: flags.json === true,
  };
}
