// Finds today's builds of the contracts that a recording holds, so that it tests the user's fix.

import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fromHex, isHex, toHex, type Hex } from '../../base/bytes';
import { orNothing } from '../../base/errors';
import { blake2_256 } from '../../base/hash';
import { readBinaryFile } from '../../base/text-file';
import type { Warning } from '../../base/warning';
import { parseArtifact, type Artifact } from '../../contract/artifact';
import { fixtureNames, loadArtifact } from '../../contract/artifact-file';
import { findFixture } from '../../contract/code-registry';
import { decodeStateFile, MAX_STATE_BYTES } from '../../devnet/persist/state-file';
import { isMapping } from '../../base/mapping';
import { describeInput, suggest } from '../../base/text';
import { parseOptions } from '../../options/options';
import { findContracts } from '../../toolchain/find-contracts';
import { openWorkspace } from '../../toolchain/workspace';
import { projectRoot } from '../project-config';
import { warningAt } from '../warnings';
import { buildsOption } from './schema';
import { startingState } from './starting-state';
import { child, children, errorAt, located, resolveFrom, toPlain, type Tree } from './tree';

/** A contract of the user's in a saved devnet. */
interface SavedContract {
  name: string;
  codeHash: Hex;
  /** The file that it was declared by, on the machine that saved it. */
  path: string | undefined;
}

export interface CurrentBuild {
  name: string;
  /** Of the code that was saved. */
  codeHash: Hex;
  /** It may be still to be built. */
  file: string | undefined;
  /** The scenario names the file, so its lack is an error. */
  isNamed: boolean;
}

export interface CurrentBuilds {
  builds: CurrentBuild[];
  /** Where the scenario says what it starts from. */
  state: Tree;
  /** Steps that carry code of their own, which nothing can replace. */
  uploads: Tree[];
}

const UPLOAD = /\b(upload_code|instantiate_with_code)\b/;
const ADVICE = 'Name its bundle under "builds", or write "builds: recorded" if that is meant.';

function savedContracts(state: string | Uint8Array): SavedContract[] {
  const bytes = typeof state === 'string' ? readBinaryFile(state, MAX_STATE_BYTES) : state;
  const { bundles, names } = decodeStateFile(bytes).header;
  const all = bundles.flatMap(({ metadata, code }, index) => {
    const { name, codeHash } = parseArtifact(metadata, fromHex(code));
    const declared = names
      .map(({ bundle, declaration }) => (bundle === index ? declaration?.input : undefined))
      .map((input) => (isMapping(input) ? input.bundle : undefined))
      .find((source) => source !== undefined);
    if (declared === undefined && fixtureNames().includes(name)) return [];
    return { name, codeHash, path: typeof declared === 'string' ? declared : undefined };
  });
  return all.filter((one) => one === all.find(({ codeHash }) => codeHash === one.codeHash));
}

/** The project may have moved since, so the longest end of the path that is in it counts. */
function movedPath(path: string, roots: readonly string[]): string | undefined {
  const parts = path.split(/[\\/]/);
  return parts
    .flatMap((_, start) => roots.map((root) => join(root, ...parts.slice(start))))
    .find((file) => existsSync(file));
}

/** The artifacts of this name in a project. Where its crate is, only the one that the crate builds to. */
function artifactFilesNamed(name: string, root: string): string[] {
  const { artifactFiles, crates } = findContracts(root, () => true);
  const own = artifactFiles.filter(
    (file) => (orNothing(() => loadArtifact(file).name) ?? basename(file, '.contract')) === name,
  );
  const built = own.filter((file) => file.includes(`${sep}target${sep}ink${sep}`));
  if (own.length > 0 && built.length !== 1) return own;
  if (built.length > 0) return built;
  return crates
    .filter((crate) => crate.name === name)
    .map(({ directory }) =>
      join(openWorkspace(directory).root, 'target', 'ink', `${name}.contract`),
    );
}

function locate(saved: readonly SavedContract[], roots: readonly string[]): (string | undefined)[] {
  const byPath = saved.map(({ path }) => path && movedPath(path, roots));
  return saved.map(({ name, path }, index) => {
    if (byPath[index]) return byPath[index];
    // Of two versions of one contract, as an upgrade has, a name does not tell which is meant.
    const isAlone = saved.every((other, at) => at === index || other.name !== name || byPath[at]);
    const named = roots
      .flatMap((root) => (isAlone && orNothing(() => artifactFilesNamed(name, root))) || [])
      .filter((file) => !byPath.includes(file));
    if (new Set(named).size === 1) return named[0];
    return path && isAbsolute(path) && existsSync(path) ? path : undefined;
  });
}

/** Nothing if the scenario plays its saved devnet as it is. The files are added to `files`. */
export function currentBuilds(document: Tree, files: Set<string>): CurrentBuilds | undefined {
  const [state, written] = [child(document, 'state'), child(document, 'builds')];
  if (!state) {
    if (written) throw errorAt(written, '"builds" needs a "state"', 'Remove it.');
    return undefined;
  }
  const start = startingState(state);
  const usual = typeof start === 'string' ? 'recorded' : 'current';
  const choice = written
    ? located(written, () => parseOptions(buildsOption, toPlain(written)))
    : usual;
  const saved = choice === 'recorded' ? undefined : orNothing(() => savedContracts(start));
  if (!saved) return undefined;

  const given = typeof choice === 'string' ? {} : choice;
  const names = saved.map(({ name }) => name);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const message = `The saved devnet has no contract of yours whose bundle is named ${describeInput(unknown)}`;
    throw errorAt(child(written ?? state, unknown) ?? state, message, suggest(unknown, names));
  }
  const roots = [...new Set([projectRoot({}, dirname(state.file.path)), projectRoot({})])];
  const found = locate(saved, roots);
  const builds = saved.flatMap(({ name, codeHash }, index): CurrentBuild[] => {
    const named = Object.hasOwn(given, name) ? given[name] : undefined;
    if (named === 'recorded') return [];
    const file = named === undefined ? found[index] : resolveFrom(written ?? state, named);
    if (file !== undefined) files.add(file);
    return [{ name, codeHash, file, isNamed: named !== undefined }];
  });
  const uploads = children(child(document, 'steps')).filter(
    (step) =>
      child(step, 'tx') && UPLOAD.test(JSON.stringify(toPlain(step))) && !uploadsShippedCode(step),
  );
  return { builds, state, uploads: written ? [] : uploads };
}

/** As the devnet does for a wallet that asks for a factory. The user has no build of such code. */
function uploadsShippedCode(step: Tree): boolean {
  const plain = toPlain(step);
  const code = isMapping(plain) && isMapping(plain.args) ? plain.args.code : undefined;
  return isHex(code) && findFixture(toHex(blake2_256(fromHex(code)))) !== undefined;
}

/** The builds by the hash of the code that each replaces, and a warning for any that is missing. */
export function loadBuilds({ builds, state, uploads }: CurrentBuilds): {
  replacements: Map<Hex, Artifact>;
  warnings: Warning[];
  /** For the hint of a failure, if any code differs from what was recorded. */
  caveat: string | undefined;
} {
  const replacements = new Map<Hex, Artifact>();
  const warnings = uploads.map((step) =>
    warningAt(
      step,
      'recorded-code',
      'This step uploads code as it was recorded. Upload it in the scenario that `up` starts with, and record again; or write "builds: current" to accept it.',
    ),
  );
  for (const { name, codeHash, file, isNamed } of builds) {
    if (file !== undefined && (isNamed || existsSync(file))) {
      replacements.set(
        codeHash,
        located(state, () => loadArtifact(file)),
      );
      continue;
    }
    const lack = file === undefined ? 'no current build of it was found' : 'it is not built';
    const message = `${name} runs as it was recorded, since ${lack}, so no change to it is tested. ${ADVICE}`;
    warnings.push(warningAt(state, 'recorded-code', message));
  }
  const changed = [...replacements].filter(([hash, { codeHash }]) => codeHash !== hash);
  const names = changed.map(([, { name }]) => name).join(', ');
  const caveat = `It ran the current build of ${names}, on the recorded storage and within the recorded limits. --as-recorded runs the old one.`;
  return { replacements, warnings, caveat: changed.length > 0 ? caveat : undefined };
}
