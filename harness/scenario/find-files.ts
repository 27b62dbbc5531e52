import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../base/errors';
import { suggest } from '../base/text';

export interface FoundFile {
  readonly path: string;
  /** It was named itself, not met in a folder. */
  readonly named: boolean;
}

const EXTENSION = /\.(ya?ml|json)$/i;
/** Hidden files, shared set-up (`_base.yaml`), and what other tools keep beside scenarios. */
const PASSED_OVER =
  /^[._]|^(node_modules|target)$|^(package(-lock)?|tsconfig.*|aa-devnet\.config|.*\.schema)\.(json|ya?ml)$/;
/** How contract metadata and our own reports begin, in whatever order their keys are. */
const OTHER_JSON =
  /^\{("(source|contract|spec|storage|types|image|metadataVersion|V\d)":|"version":"?\d)/;
/** A scenario that starts like them has an unknown key, which must be told. */
const OWN_KEY = /^\{[^[{]*,"(steps|contracts|accounts|include)":/;

function isOtherJson(path: string): boolean {
  if (!/\.json$/i.test(path)) return false;
  const head = Buffer.alloc(512);
  const handle = openSync(path, 'r');
  try {
    readSync(handle, head);
  } finally {
    closeSync(handle);
  }
  // Dropping all but visible ASCII also drops a byte-order mark and the zeros of UTF-16.
  const start = head.toString('latin1').replace(/[^!-~]/g, '');
  return OTHER_JSON.test(start) && !OWN_KEY.test(start);
}

function* walk(folder: string, visited: Set<string>): Generator<string> {
  const real = realpathSync(folder);
  if (visited.has(real)) return;
  visited.add(real);
  for (const name of readdirSync(folder).sort()) {
    if (PASSED_OVER.test(name)) continue;
    const path = join(folder, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) yield* walk(path, visited);
    // A broken link is kept, so that it is reported.
    else if (EXTENSION.test(name) && !(stats?.isFile() && isOtherJson(path))) yield path;
  }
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
      else for (const file of walk(path, new Set())) found.set(file, found.get(file) ?? false);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`Cannot read ${given}: ${messageOf(error)}`, {
        hint: 'Check the path and its permissions.',
      });
    }
  }
  return [...found].map(([path, named]) => ({ path, named }));
}
