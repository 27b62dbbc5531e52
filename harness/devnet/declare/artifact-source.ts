import { resolve } from 'node:path';
import { InputError } from '../../base/errors';
import { packageFile } from '../../base/package-files';
import type { Artifact } from '../../contract/artifact';
import { loadArtifact, loadFixture } from '../../contract/artifact-file';
import { text, within } from '../../options/options';

export const bundle = text.describe('A .contract file, or a .wasm with its .json beside it');
export const fixture = text.describe('A shipped contract, such as counter or psp22_token');

export interface ArtifactSource {
  readonly bundle?: string | undefined;
  readonly fixture?: string | undefined;
}

const ALIASES = new Map([
  ['token', 'psp22_token'],
  ['psp22', 'psp22_token'],
]);

const files = new WeakMap<Artifact, string>();

/** Where a bundle was read from. One from a saved devnet has no file. */
export function fileOfArtifact(artifact: Artifact): string | undefined {
  return files.get(artifact);
}

export function artifactOf({ bundle: file, fixture: name }: ArtifactSource): Artifact {
  if (file !== undefined && name === undefined) {
    const own = within(['bundle'], () => loadArtifact(resolve(file)));
    files.set(own, resolve(file));
    return own;
  }
  if (name !== undefined && file === undefined) {
    const shipped = within(['fixture'], () => loadFixture(ALIASES.get(name) ?? name));
    files.set(shipped, packageFile('fixtures', `${shipped.name}.contract`));
    return shipped;
  }
  throw new InputError(`Expected "bundle" or "fixture", found ${file ? 'both' : 'neither'}`, {
    hint: 'Write "bundle: ./my.contract" for your own contract, or "fixture: counter".',
  });
}
