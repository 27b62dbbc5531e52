import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import type { Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { parseJsonFile } from '../base/json-file';
import { lazy } from '../base/lazy';
import { isMapping } from '../base/mapping';
import { Memo } from '../base/memo';
import { packageFile } from '../base/package-files';
import { describeInput, findByName, suggest } from '../base/text';
import { readBinaryFile } from '../base/text-file';
import { parseArtifact, type Artifact } from './artifact';

const MAX_ARTIFACT_BYTES = 32 * 1024 * 1024;

const artifacts = new Memo<string, Artifact>(256);

/** The files that an artifact is read from: one, or a `.json` with its `.wasm`. */
function artifactFiles(file: string): { metadata: string; code?: string } {
  const stem = file.replace(/\.(wasm|json)$/i, '');
  if (/\.wasm$/i.test(file)) return { metadata: `${stem}.json`, code: file };
  const sibling = `${stem}.wasm`;
  return stem !== file && existsSync(sibling)
    ? { metadata: file, code: sibling }
    : { metadata: file };
}

function readArtifact(file: string): Artifact {
  if (!existsSync(file) && resolve(file).includes(join(sep, 'target', 'ink', sep))) {
    throw new InputError(`There is no file ${file}: the contract has not been built`, {
      hint: 'Run `aa-devnet build` first. If you have, check the name of the file.',
    });
  }
  const { metadata, code } = artifactFiles(file);
  const named = code === file ? readBinaryFile(code, MAX_ARTIFACT_BYTES) : undefined;
  if (named && !existsSync(metadata)) {
    throw new InputError(`Expected ${basename(metadata)} beside ${basename(file)}, found none`, {
      hint: 'Wasm alone does not say what its messages are. Use the .contract file.',
    });
  }
  const { json } = parseJsonFile(metadata, {
    maxBytes: MAX_ARTIFACT_BYTES,
    what: "a bundle's JSON",
    hint: 'A bundle is the .contract file that building a contract writes.',
  });
  const hasCode = isMapping(json) && isMapping(json.source) && json.source.wasm !== undefined;
  const sibling = code && !hasCode ? readBinaryFile(code, MAX_ARTIFACT_BYTES) : undefined;
  const wasm = named ?? sibling;
  return parseArtifact(json, wasm && new Uint8Array(wasm));
}

function stamp(file: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(file);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    // Reading the file will say what is wrong with it.
    return '';
  }
}

function readOnce(file: string): Artifact {
  try {
    const stamps = Object.values(artifactFiles(file)).map(stamp);
    return artifacts.get(`${file} ${stamps.join()}`, () => ({
      ...readArtifact(file),
      file: resolve(file),
    }));
  } catch (error) {
    if (error instanceof InputError) error.place ??= { file };
    throw error;
  }
}

let substitutes: ReadonlyMap<Hex, Artifact> | undefined;

const substituted = (artifact: Artifact): Artifact =>
  substitutes?.get(artifact.codeHash) ?? artifact;

/**
 * While `work` runs, whatever on this thread loads an artifact with one of these code hashes gets
 * the artifact beside it. So a mutant stands in for its contract, however a scenario names that.
 */
export async function withSubstitutes<Result>(
  byCodeHash: ReadonlyMap<Hex, Artifact>,
  work: () => Promise<Result>,
): Promise<Result> {
  substitutes = byCodeHash;
  try {
    return await work();
  } finally {
    substitutes = undefined;
  }
}

/** Reads a `.contract` file, the same JSON under any name, or a `.wasm` with its `.json`. */
export function loadArtifact(file: string): Artifact {
  return substituted(readOnce(file));
}

export const fixtureNames: () => string[] = lazy(() =>
  readdirSync(packageFile('fixtures'))
    .filter((file) => file.endsWith('.contract'))
    .map((file) => basename(file, '.contract')),
);

const fixtures = new Memo<string, Artifact>(256);

/** A shipped contract, by its crate's name. */
export function loadFixture(name: string): Artifact {
  const fixture = fixtures.get(name, () => {
    const known = fixtureNames().map((each) => ({ name: each }));
    const found = findByName(known, name.replaceAll('-', '_'));
    if (found) return readOnce(packageFile('fixtures', `${found.name}.contract`));
    throw new InputError(`There is no fixture ${describeInput(name)}`, {
      hint: suggest(name, fixtureNames()),
    });
  });
  return substituted(fixture);
}
