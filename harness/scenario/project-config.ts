import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import * as z from 'zod';
import { displayPath } from '../base/display-path';
import { DevnetError, InputError } from '../base/errors';
import { PARACHAIN_RUNTIME } from '../chain/embedded/runtime-file';
import { ENGINES } from '../executor/engine/engine';
import {
  checkBackendOptions,
  parseFork,
  ZOMBIENET_PROVIDERS,
  type BackendOptions,
} from '../launch/options';
import * as options from '../options/options';
import type { FuzzSettings } from './fuzz/settings';
import { errorAt, located, positionOf, resolveFrom, toPlain, type Tree } from './load/tree';
import { readDocuments } from './load/yaml-file';
import { runsOption } from './steps/fuzz';

const { count, duration, expected, flag, listOf, mapping, oneOf, option, port, text } = options;

const FILE_NAMES = ['yaml', 'yml', 'json'].map((extension) => `aa-devnet.config.${extension}`);
const MAX_JOBS = 256;

/** Files and flags give a number as text, and programs as a number. */
const numeral = (input: unknown): string =>
  typeof input === 'string' || typeof input === 'number' ? String(input) : '';

export const percent = option<number | string, number>(z.number, (input) => {
  const [, digits] = /^(\d+(?:\.\d+)?) ?%?$/.exec(numeral(input)) ?? [];
  if (digits !== undefined && Number(digits) <= 100) return Number(digits);
  throw expected('a percentage', input, 'It goes from 0 to 100, as in 90 or 2.5%.');
});

const jobs = option<number | string, number>(z.number, (input) => {
  if (input === 'auto') return availableParallelism();
  const number = /^\d+$/.test(numeral(input)) ? Number(input) : 0;
  if (number >= 1 && number <= MAX_JOBS) return number;
  throw expected('a number of jobs', input, `Give 1 to ${MAX_JOBS}, or auto for one on each core.`);
});

const deadline = option<string, number>(z.string, (input) => {
  const milliseconds = options.parseOptions(duration, input);
  if (milliseconds > 0) return milliseconds;
  throw expected('a deadline', input, 'It must be longer than 0, as in 30s or 5m.');
});

export const seedOption = option<number | string, number>(
  () => z.number().or(z.literal('random')),
  (input) => {
    if (input === 'random') return randomInt(2 ** 32);
    if (/^\d{1,15}$/.test(numeral(input))) return Number(input);
    throw expected('a seed', input, 'Give a whole number of up to 15 digits, or random.');
  },
);

/** A value that `check` refuses is refused here, where its line is known. */
function checked<Value>(
  schema: options.Schema<Value>,
  check: (value: Value) => unknown,
): options.Schema<Value> {
  return option(
    () => schema,
    (input) => {
      const value = options.parseOptions(schema, input);
      check(value);
      return value;
    },
  );
}

/** There is no `allowLiveChain`: spending real funds takes a flag, every time. */
const backendDefaults = mapping({
  backend: checked(text, (backend) => checkBackendOptions({ backend })),
  fork: checked(text, parseFork),
  runtime: text,
  engine: oneOf(ENGINES),
  nodeBinary: text,
  image: text,
  chainSpec: text,
  network: text,
  networkNode: text,
  zombienetProvider: oneOf(ZOMBIENET_PROVIDERS),
  startTimeout: checked(count, (startTimeout) => checkBackendOptions({ startTimeout })),
}).partial();

/** What a flag of `run` and the config file can both say. */
export const runDefaults = mapping({
  coverage: flag,
  minCoverage: percent,
  minBranchCoverage: percent,
  addCoverage: text,
  trace: flag,
  logs: flag,
  reportDir: text,
  jobs,
  bail: flag,
  failOnSkip: flag,
  strict: flag,
  build: flag,
  asRecorded: flag,
  stepTimeout: deadline,
  scenarioTimeout: deadline,
  seed: seedOption,
  fuzzRuns: runsOption,
  fuzzTime: deadline,
  fuzzCorpus: text,
  counterexampleDir: text,
}).partial();

export const configSchema = mapping({
  scenarios: listOf(text),
  ...backendDefaults.shape,
  ...runDefaults.shape,
  coverageExclude: listOf(text),
  weights: mapping({ file: text, tolerance: percent }).partial(),
  up: mapping({ host: text, port, bundlerPort: port }).partial(),
}).partial();

/** A project's defaults. Paths are absolute and times are in milliseconds. */
export type ProjectConfig = z.output<typeof configSchema> & { file?: string };

export function fuzzSettingsOf(config: ProjectConfig): FuzzSettings {
  const { fuzzRuns: runs, fuzzTime: timeMs, fuzzCorpus: corpus, counterexampleDir } = config;
  return { seed: config.seed, runs, timeMs, corpus, counterexampleDir };
}

function isRoot(folder: string): boolean {
  return ['package.json', '.git'].some((name) => existsSync(join(folder, name)));
}

/** The nearest folder, from the working one up, with the config file, a `package.json` or `.git`. */
export function projectRoot({ file }: ProjectConfig, start = process.cwd()): string {
  for (let folder = start; ; folder = dirname(folder)) {
    if (isRoot(folder) || (file !== undefined && dirname(file) === folder)) return folder;
    if (dirname(folder) === folder) return start;
  }
}

/** The config file of this folder or one above it, as far up as the project's root. */
export function findConfigFile(folder = process.cwd()): string | undefined {
  const [file, other] = FILE_NAMES.map((name) => join(folder, name)).filter(existsSync);
  if (file && other) {
    throw new InputError(
      `There are two config files: ${displayPath(file)} and ${displayPath(other)}`,
      {
        hint: 'Remove one, or choose with --config.',
      },
    );
  }
  return (
    file ??
    (isRoot(folder) || dirname(folder) === folder ? undefined : findConfigFile(dirname(folder)))
  );
}

function parse(document: Tree): ProjectConfig {
  try {
    return located(document, () => options.parseOptions(configSchema, toPlain(document)));
  } catch (error) {
    const at = positionOf(error);
    if (at && error instanceof DevnetError) error.place = { file: at.file.name, line: at.line };
    throw error;
  }
}

function withAbsolutePaths(config: ProjectConfig, document: Tree): ProjectConfig {
  const absolute = (path: string): string => resolveFrom(document, path);
  const result = { ...config };
  for (const key of [
    'runtime',
    'reportDir',
    'addCoverage',
    'chainSpec',
    'network',
    'nodeBinary',
  ] as const) {
    const value = config[key];
    // `solo`, `parachain`, `dev` and the name of a command on PATH are not paths.
    const isPath =
      ['runtime', 'reportDir', 'addCoverage'].includes(key) || /[./\\]/.test(value ?? '');
    if (value !== undefined && isPath && !(key === 'runtime' && value === PARACHAIN_RUNTIME))
      result[key] = absolute(value);
  }
  if (config.fuzzCorpus) result.fuzzCorpus = absolute(config.fuzzCorpus);
  if (config.counterexampleDir) result.counterexampleDir = absolute(config.counterexampleDir);
  if (config.scenarios) result.scenarios = config.scenarios.map(absolute);
  if (config.weights?.file) {
    result.weights = { ...config.weights, file: absolute(config.weights.file) };
  }
  return result;
}

/** Reads the named config file, or else the project's. `false` reads none. */
export function loadProjectConfig(named?: string | false): ProjectConfig {
  const found = named ?? findConfigFile();
  if (found === undefined || found === false) return {};
  const file = resolve(found);
  const [document, second] = readDocuments(file);
  if (second) throw errorAt(second, 'A config file holds one document', 'Remove the "---" above.');
  return { ...(document && withAbsolutePaths(parse(document), document)), file };
}

function fitTogether(candidate: BackendOptions): boolean {
  try {
    checkBackendOptions(candidate);
    return true;
  } catch {
    return false;
  }
}

/**
 * Fills in what was not given from the config file. A default that does not go with what was
 * given is left out, so a file may name an `image` that only `--backend docker` uses.
 */
export function withBackendDefaults<Given extends BackendOptions>(
  given: Given,
  config: ProjectConfig,
): Given {
  let result = given;
  for (const key of Object.keys(backendDefaults.shape) as (keyof typeof backendDefaults.shape)[]) {
    if (given[key] !== undefined || config[key] === undefined) continue;
    // A file may name a spec for its nodes alone. The embedded chain takes one only if the file says so.
    const isEmbedded = (result.backend ?? 'embedded') === 'embedded';
    if (key === 'chainSpec' && isEmbedded && config.backend !== 'embedded') continue;
    const candidate = { ...result, [key]: config[key] };
    if (fitTogether(candidate)) result = candidate;
  }
  return result;
}
