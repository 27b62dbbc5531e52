// Builds the modules by which contracts run compiled: each runtime's twin, and wasmi's
// translator. All replace the crate `wasmi`, which changes a lock file, so they build from copies.

import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { concat } from '../harness/base/bytes';
import { cacheFile } from '../harness/base/cache-files';
import { EnvironmentError } from '../harness/base/errors';
import { blake2_256 } from '../harness/base/hash';
import { packageFile } from '../harness/base/package-files';
import {
  FUEL_FILE,
  RUNTIMES,
  TWIN_FILES,
  TWIN_OF_SECTION,
  type RuntimeName,
} from '../harness/executor/engine/files';
import { type BuildOptions, prepareCargo } from '../harness/toolchain/build';
import { artifactOf, type Cargo, exclusively, runCargo, runTool } from '../harness/toolchain/cargo';
import { OutputFolder } from '../harness/toolchain/manifest';
import { remapFlags, WASM_TARGET } from '../harness/toolchain/rust';
import { hashWith, sha256, sourceHash } from '../harness/toolchain/source-hash';
import { openWorkspace, readCrate } from '../harness/toolchain/workspace';
import { assemble, name, sized } from '../harness/wasm/binary';
import { compileRuntime, packRuntime, workspacesOf } from './build-runtime';
import { TRANSLATOR_HOOKS } from './wasmi-hooks';

type Options = Pick<BuildOptions, 'force' | 'log' | 'onFile'>;

const TOOLCHAIN_FILE = 'rust-toolchain.toml';
const CUSTOM_SECTION = 0;
/** The twin runs only on V8. Its stack pointer is reset after a call that was cut off. */
const TWIN_FLAGS = [
  ...['-C', 'target-feature=+bulk-memory,+mutable-globals,+sign-ext'],
  ...['-C', 'link-arg=--export=__stack_pointer'],
];

const fileOf = (runtime: RuntimeName): string => packageFile('fixtures', `${runtime}.wasm`);

function hashOf(...path: string[]): string {
  const directory = packageFile(...path);
  return sourceHash(openWorkspace(directory), readCrate(directory));
}

function copyOf(directory: string): string {
  const copy = cacheFile('target', 'copies', basename(directory));
  rmSync(copy, { recursive: true, force: true });
  const filter = (path: string): boolean => basename(path) !== 'target';
  cpSync(directory, copy, { recursive: true, preserveTimestamps: true, filter });
  cpSync(packageFile(TOOLCHAIN_FILE), join(copy, TOOLCHAIN_FILE));
  return copy;
}

/** Cargo's arguments that put the crate in this folder in wasmi's place. */
function inPlaceOfWasmi(directory: string): string[] {
  const flags = JSON.stringify([`--remap-path-prefix=${directory}=wasmi`]);
  return [
    `--config=patch.crates-io.wasmi.path=${JSON.stringify(directory)}`,
    `--config=profile.release.package.wasmi.rustflags=${flags}`,
  ];
}

async function buildTwin(runtime: RuntimeName, log: Options['log']): Promise<Uint8Array> {
  const cargo = await prepareCargo(openWorkspace(packageFile(runtime)), 'runtime', log);
  const wasm = await exclusively(cargo, () => {
    const [root = ''] = workspacesOf(readCrate(cargo.workspace.root)).map(copyOf);
    return compileRuntime(
      { ...cargo, workspace: openWorkspace(root) },
      { args: inPlaceOfWasmi(packageFile('engine', 'stand-in')), rustFlags: TWIN_FLAGS },
    );
  });
  const twinOf = [name(TWIN_OF_SECTION), blake2_256(readFileSync(fileOf(runtime)))];
  return concat(wasm, assemble([CUSTOM_SECTION, sized(twinOf)]));
}

/** A copy of the registry's wasmi, with our hooks. */
async function hookedWasmi(cargo: Cargo): Promise<string> {
  const args = ['metadata', '--format-version=1', '--locked', `--filter-platform=${WASM_TARGET}`];
  const { packages } = JSON.parse(await runTool(cargo, 'cargo', args)) as {
    packages: { name: string; source: string | null; manifest_path: string }[];
  };
  const wasmi = packages.find((each) => each.name === 'wasmi' && each.source);
  if (!wasmi) throw new EnvironmentError('Cargo does not list the crate wasmi');
  const copy = copyOf(dirname(wasmi.manifest_path));
  for (const { file, find, replace } of TRANSLATOR_HOOKS) {
    const parts = readFileSync(join(copy, file), 'utf8').split(find);
    if (parts.length !== 2) {
      throw new EnvironmentError(`Expected "${find}" once in ${file}, found ${parts.length - 1}`);
    }
    writeFileSync(join(copy, file), parts.join(replace));
  }
  return copy;
}

async function buildFuel(log: Options['log']): Promise<Uint8Array> {
  const cargo = await prepareCargo(openWorkspace(packageFile('engine')), 'runtime', log);
  return exclusively(cargo, async () => {
    const wasmi = await hookedWasmi(cargo);
    const root = copyOf(cargo.workspace.root);
    // The stand-in has wasmi's name and version too, which two local crates may not share.
    const manifest = join(root, 'Cargo.toml');
    writeFileSync(manifest, readFileSync(manifest, 'utf8').replace(', "stand-in"', ''));
    const messages = await runCargo(
      { ...cargo, workspace: openWorkspace(root) },
      [
        ...['rustc', '-p', 'aa-devnet-fuel', '--lib', '--crate-type=cdylib', '--release'],
        ...[`--target=${WASM_TARGET}`, '-Zbuild-std=core,alloc', '-Zprofile-rustflags'],
        ...['-Zbuild-std-features=panic_immediate_abort', ...inPlaceOfWasmi(wasmi)],
      ],
      { rustFlags: ['-C', 'target-feature=+bulk-memory', ...remapFlags(cargo.rust)] },
    );
    return readFileSync(artifactOf(messages, readCrate(join(root, 'fuel')), '.wasm'));
  });
}

interface EngineModule {
  file: string;
  /** The hash of all that it is built from. */
  source: string;
  build(log: Options['log']): Promise<Uint8Array>;
}

export function engineModules(): EngineModule[] {
  const twins = RUNTIMES.map((runtime): EngineModule => ({
    file: TWIN_FILES[runtime],
    source: hashWith(sha256(hashOf(runtime) + hashOf('engine', 'stand-in')), fileOf(runtime)),
    build: (log) => buildTwin(runtime, log),
  }));
  const source = sha256(hashOf('engine', 'fuel') + JSON.stringify(TRANSLATOR_HOOKS));
  return [...twins, { file: FUEL_FILE, source, build: buildFuel }];
}

/** Builds into the fixtures whichever module's source changed. */
export async function buildEngine(options: Options): Promise<void> {
  const folder = new OutputFolder(packageFile('fixtures'));
  for (const { file, source, build } of engineModules()) {
    const rebuilt = options.force || !folder.isFresh(file, source);
    if (rebuilt) folder.write(file, await packRuntime(await build(options.log)), source);
    options.onFile?.({ path: join(folder.directory, file), rebuilt });
  }
}
