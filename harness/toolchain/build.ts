import { join } from 'node:path';
import { InputError } from '../base/errors';
import { foldName, suggest } from '../base/text';
import { buildArtifact } from './artifact';
import { type Cargo, claim, exclusively, fetchDependencies } from './cargo';
import { buildCoverage } from './coverage-build';
import { OutputFolder } from './manifest';
import { describeRust, findRust, targetDirectory } from './rust';
import { givenBufferSize, overflowWarning } from './settings';
import { hashWith, portablePath, sourceHash } from './source-hash';
import { type Crate, openWorkspace, type Workspace } from './workspace';

export interface BuildOptions {
  /** A crate or a workspace: its folder or its `Cargo.toml`. */
  path: string;
  /** The contracts to build; by default all. */
  names?: readonly string[] | undefined;
  /** By default `target/ink` in the workspace. */
  outDir?: string | undefined;
  /** Whether to make coverage builds too. By default, yes. */
  coverage?: boolean | undefined;
  /** Builds also what is up to date. */
  force?: boolean | undefined;
  /** Gets the compiler's output as it comes. Without it, that goes into the error of a failure. */
  log?: ((text: string) => void) | undefined;
  /** Stands for `INK_STATIC_BUFFER_SIZE` where the environment lacks it. */
  bufferSize?: string | undefined;
  /** Stops the compiler. */
  signal?: AbortSignal | undefined;
  onWarning?: ((message: string) => void) | undefined;
  onFile?: ((file: BuiltFile) => void) | undefined;
}

export interface BuiltFile {
  path: string;
  /** False when it was up to date. */
  rebuilt: boolean;
}

function selectContracts(workspace: Workspace, names: readonly string[]): Crate[] {
  const contracts = workspace.members.filter((crate) => crate.isContract);
  if (contracts.length === 0) {
    throw new InputError('Found no crate with #[ink::contract] in its library file', {
      place: { file: join(workspace.root, 'Cargo.toml') },
    });
  }
  if (names.length === 0) return contracts;
  return names.map((name) => {
    const wanted = foldName(name.replaceAll('-', '_'));
    const crate = contracts.find((candidate) => foldName(candidate.name) === wanted);
    if (crate) return crate;
    const known = contracts.map((candidate) => candidate.name);
    throw new InputError(`There is no contract named "${name}"`, { hint: suggest(name, known) });
  });
}

export async function prepareCargo(
  workspace: Workspace,
  purpose: 'contracts' | 'runtime',
  log: Cargo['log'],
  signal?: AbortSignal,
): Promise<Cargo> {
  const rust = await findRust(workspace.root);
  log?.(`Using ${describeRust(rust)}\n`);
  const cargo = { rust, workspace, targetDirectory: targetDirectory(purpose), log, signal };
  await fetchDependencies(cargo);
  return cargo;
}

/** Builds the contracts that changed. Rust is needed only if some did. */
export async function buildContracts(options: BuildOptions): Promise<BuiltFile[]> {
  const workspace = { ...openWorkspace(options.path), bufferSize: options.bufferSize };
  const folder = new OutputFolder(options.outDir ?? join(workspace.root, 'target', 'ink'));
  const files: BuiltFile[] = [];
  let prepared: Cargo | undefined;

  async function make(
    crate: Crate,
    extension: string,
    build: (cargo: Cargo) => Promise<Uint8Array | string>,
    companion?: string,
  ): Promise<string> {
    const fileName = `${crate.name}.${extension}`;
    const hash = (): string => hashWith(sourceHash(workspace, crate), companion);
    const rebuilt = options.force || !folder.isFresh(fileName, hash());
    if (rebuilt) {
      const cargo = (prepared ??= await prepareCargo(
        workspace,
        'contracts',
        options.log,
        options.signal,
      ));
      await exclusively(cargo, async () => {
        // Taken before the build, so that an edit made during it leaves the result stale.
        const source = hash();
        await claim(cargo, crate);
        folder.write(fileName, await build(cargo), source, {
          crate: portablePath(folder.directory, crate.directory),
          bufferSize: givenBufferSize(workspace),
        });
      });
    }
    const file = { path: join(folder.directory, fileName), rebuilt };
    files.push(file);
    options.onFile?.(file);
    return file.path;
  }

  for (const crate of selectContracts(workspace, options.names ?? [])) {
    const warning = overflowWarning(workspace, crate);
    if (warning) options.onWarning?.(warning);
    const artifactFile = await make(crate, 'contract', (cargo) => buildArtifact(cargo, crate));
    if (options.coverage === false) continue;
    await make(
      crate,
      'coverage',
      (cargo) => buildCoverage(cargo, crate, artifactFile),
      artifactFile,
    );
  }
  return files;
}
