import { resolve } from 'node:path';
import { InputError } from '../../base/errors';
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

export function artifactOf({ bundle: file, fixture: name }: ArtifactSource): Artifact {
  if (file !== undefined && name === undefined) {
    return within(['bundle'], () => loadArtifact(resolve(file)));
  }
  if (name !== undefined && file === undefined) {
    return within(['fixture'], () => loadFixture(ALIASES.get(name) ?? name));
  }
  throw new InputError(`Expected "bundle" or "fixture", found ${file ? 'both' : 'neither'}`, {
    hint: 'Write "bundle: ./my.contract" for your own contract, or "fixture: counter".',
  });
}
