// Brings artifacts up to date with their source before scenarios play them, or warns that it cannot.

import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { displayPath } from '../../base/display-path';
import { InputError, messageOf } from '../../base/errors';
import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';
import type { Warning } from '../../base/warning';
import { formatError } from '../../report/terminal/error';
import {
  buildCommandOf,
  isInstalled,
  staleWarning,
  uncheckedWarnings,
} from '../../toolchain/stale-warnings';
import {
  inputsOf,
  provenanceOf,
  rootAboveTarget,
  stalenessOf,
  type Provenance,
} from '../../toolchain/provenance';

const builder = lazy(
  () => require('../../toolchain/build') as typeof import('../../toolchain/build'),
);
const compiler = lazy(
  () => require('../../toolchain/rust') as typeof import('../../toolchain/rust'),
);

export interface BuildFirstOptions {
  /** The artifacts that scenarios will play. One that does not build is an error. */
  played: readonly string[];
  /** Those that only count towards coverage. */
  counted: readonly string[];
  /** Those that any scenario names, selected or not. */
  named: readonly string[];
  /** Without it, nothing is built. */
  build: boolean;
  coverage: boolean;
  signal: AbortSignal;
  /** Is given, before an artifact is checked, a function that lists its source as it is then. */
  onSource?: ((artifactFile: string, list: () => string[]) => void) | undefined;
  onBuilt?: ((file: string) => void) | undefined;
}

/** The compiler refused a contract's source. */
class BuildError extends InputError {}

const log = (text: string): void => void process.stderr.write(text);

/** A scenario that upgrades a contract names two artifacts of one crate, and needs the older as it is. */
function mayBeKeptVersion(file: string, { crate }: Provenance, others: readonly string[]): boolean {
  const isOfSameCrate = (other: string): boolean =>
    other !== file && existsSync(other) && provenanceOf(other)?.crate.directory === crate.directory;
  return rootAboveTarget(file) === undefined && others.some(isOfSameCrate);
}

/** Why a stale file is not built, as a sentence that says what to do. */
async function obstacleTo(
  file: string,
  provenance: Provenance,
  isOurs: boolean,
  options: BuildFirstOptions,
): Promise<string | undefined> {
  const command = buildCommandOf(file, provenance);
  if (!isOurs) return `Build it again in the way that it was made, or with ${command}.`;
  if (!options.build) return `Run ${command}.`;
  if (mayBeKeptVersion(file, provenance, [...options.named, ...options.counted])) {
    return `It was left alone, since the project has another bundle of that crate. Run ${command}, or to keep this version, move the .contract file to a folder of its own.`;
  }
  return compiler()
    .findRust(provenance.workspace.root)
    .then(
      () => undefined,
      (error: unknown) => `${messageOf(error)}. Where that is, run ${command}.`,
    );
}

async function build(
  file: string,
  { workspace, crate }: Provenance,
  coverage: boolean,
  options: BuildFirstOptions,
): Promise<void> {
  log(`Building ${coverage ? 'the coverage build of ' : ''}${printable(crate.name)}\n`);
  await builder().buildContracts({
    path: crate.directory,
    names: [crate.name],
    outDir: dirname(file),
    bufferSize: workspace.bufferSize,
    coverage,
    log,
    signal: options.signal,
    // The artifact's build has said it, if there was one.
    onWarning: (message) => coverage || log(`warning: ${printable(message)}\n`),
    onFile: ({ path, rebuilt }) => rebuilt && options.onBuilt?.(path),
  });
}

async function update(file: string, options: BuildFirstOptions): Promise<Warning | undefined> {
  const provenance = provenanceOf(file);
  if (!provenance) return undefined;
  options.onSource?.(file, () => inputsOf(provenance));
  const stale = stalenessOf(file, provenance);
  const needsCoverage = options.coverage && stale.isOurs && (stale.artifact || stale.coverage);
  if (!stale.artifact && !needsCoverage) return undefined;

  const { name, directory } = provenance.crate;
  const source = displayPath(directory) || '.';
  const obstacle = await obstacleTo(file, provenance, stale.isOurs, options);
  if (obstacle) {
    // What is missing is told by the scenario that needs it, or by the coverage.
    if (!stale.artifact || !existsSync(file)) return undefined;
    return staleWarning(file, provenance, obstacle);
  }
  try {
    if (stale.artifact) await build(file, provenance, false, options);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    throw new BuildError(`${name} does not build: ${cause.message}`, {
      place: cause.place,
      hint:
        cause.hint ??
        `Fix its source in ${source}, as the compiler says above. --no-build uses the bundle as it is.`,
    });
  }
  try {
    if (needsCoverage) await build(file, provenance, true, options);
  } catch (error) {
    // The scenarios can play without it. A coverage minimum fails for its lack.
    if (!(error instanceof InputError)) throw error;
    log(formatError(error));
  }
  return undefined;
}

/** Gives a warning for each artifact that is left older than its source. */
export async function buildFirst(options: BuildFirstOptions): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const file of new Set([...options.played, ...options.counted])) {
    if (isInstalled(file)) continue;
    try {
      const found = await update(file, options);
      if (found) warnings.push(found);
    } catch (error) {
      if (options.signal.aborted) break;
      const isNeeded = error instanceof BuildError && options.played.includes(file);
      if (isNeeded || !(error instanceof InputError)) throw error;
      warnings.push(...uncheckedWarnings(file, error));
    }
  }
  return warnings;
}
