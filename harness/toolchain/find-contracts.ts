import { readdirSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../base/errors';
import { type Crate, readCrate, readToml } from './workspace';

const MAX_DEPTH = 8;
/** A folder with one of these is another project, such as a Git submodule. */
const OTHER_PROJECT = /^(\.git|aa-devnet\.config\.(ya?ml|json))$/;

export interface FoundContracts {
  /** `.contract` files. */
  artifactFiles: string[];
  crates: Crate[];
}

function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    // A folder that the user may not read, or a `target` without `ink`.
    return [];
  }
}

function* filesIn(folder: string, depth: number, isTop = false): Generator<string> {
  const entries = entriesIn(folder);
  if (!isTop && entries.some(({ name }) => OTHER_PROJECT.test(name))) return;
  for (const entry of entries) {
    const path = join(folder, entry.name);
    if (/^\.|^node_modules$/.test(entry.name)) continue;
    if (!entry.isDirectory()) yield path;
    else if (entry.name === 'target') yield* filesIn(join(path, 'ink'), 1);
    else if (depth > 0) yield* filesIn(path, depth - 1);
  }
}

function contractIn(folder: string): Crate[] {
  try {
    if (!readToml(join(folder, 'Cargo.toml')).package) return [];
    return [readCrate(folder)].filter(({ isContract }) => isContract);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const hint =
      'It may be a contract that coverage must count. Fix it, or list its folder under coverageExclude.';
    throw new InputError(cause.message, { place: cause.place, hint, cause });
  }
}

/** The contracts in a folder and below it, built or not. `isWanted` is asked before a crate is read. */
export function findContracts(root: string, isWanted: (folder: string) => boolean): FoundContracts {
  const files = [...filesIn(root, MAX_DEPTH, true)];
  const folders = files.filter((file) => basename(file) === 'Cargo.toml').map(dirname);
  return {
    artifactFiles: files.filter((file) => file.endsWith('.contract')),
    crates: folders.filter(isWanted).flatMap(contractIn),
  };
}
