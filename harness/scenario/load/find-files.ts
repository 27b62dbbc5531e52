import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../../base/errors';
import { suggest } from '../../base/text';
import { readTextFile } from '../../base/text-file';
import { LIMITS } from '../limits';
import { isOtherFile, isOtherFolder } from './other-files';

export interface FoundFile {
  readonly path: string;
  /** It was named itself, not met in a folder. */
  readonly named: boolean;
}

const EXTENSION = /\.(ya?ml|json)$/i;
/** What an editor or a slip makes of those: `pay.yaml.txt`, `pay.ymal`. */
const NEAR_EXTENSION = /\.((ya?ml|json)(\.txt|\s+)|yam|ymal|yalm|yaml5|yamls|jsn|json[5c])$/i;
/** Hidden files, and shared set-up such as `_base.yaml`. */
const SET_ASIDE = /^[._]/;

function* walk(folder: string, pattern: RegExp, visited = new Set<string>()): Generator<string> {
  const real = realpathSync(folder);
  if (visited.has(real)) return;
  visited.add(real);
  for (const name of readdirSync(folder).sort()) {
    if (SET_ASIDE.test(name)) continue;
    const path = join(folder, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) {
      if (!isOtherFolder(path)) yield* walk(path, pattern, visited);
    } else if (pattern.test(name) && !(stats?.isFile() && isOtherFile(path))) {
      // A broken link is kept, so that it is reported.
      yield path;
    }
  }
}

function mentionsSteps(path: string): boolean {
  try {
    return /\bsteps"?\s*:/.test(readTextFile(path, LIMITS.fileBytesWithState));
  } catch {
    return false;
  }
}

/** The files in these folders that have steps, and that only their extension keeps out. */
export function findMisnamedFiles(paths: readonly string[]): string[] {
  return paths
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory())
    .flatMap((folder) => [...walk(resolve(folder), NEAR_EXTENSION)])
    .filter(mentionsSteps);
}

function missing(given: string): InputError {
  const folder = dirname(resolve(given));
  const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  const nearest = suggest(basename(given), isFolder ? readdirSync(folder) : []);
  return new InputError(`No scenario found: there is no file or folder ${given}`, {
    hint: nearest.startsWith('Did') ? nearest : 'Name a scenario file or a folder of them.',
  });
}

/** The scenario files among these files and folders, each once, in a fixed order. */
export function findScenarioFiles(paths: readonly string[]): FoundFile[] {
  const found = new Map<string, boolean>();
  for (const given of paths) {
    // An unset variable in a script must not stand for the working folder.
    if (given === '') throw new InputError('Expected a scenario file or a folder, found ""');
    const path = resolve(given);
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) throw missing(given);
      if (!stats.isDirectory()) found.set(path, true);
      else for (const file of walk(path, EXTENSION)) found.set(file, found.get(file) ?? false);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`Cannot read ${given}: ${messageOf(error)}`, {
        hint: 'Check the path and its permissions.',
      });
    }
  }
  return [...found].map(([path, named]) => ({ path, named }));
}
