import { resolve } from 'node:path';
import { InputError } from '../../base/errors';
import { packageFile } from '../../base/package-files';
import type { Bundle } from '../../contract/bundle';
import { loadBundle, loadFixture } from '../../contract/bundle-file';
import { text, within } from '../../options/options';

export const bundle = text.describe('A .contract file, or a .wasm with its .json beside it');
export const fixture = text.describe('A shipped contract, such as counter or psp22_token');

export interface BundleSource {
  readonly bundle?: string | undefined;
  readonly fixture?: string | undefined;
}

const ALIASES = new Map([
  ['token', 'psp22_token'],
  ['psp22', 'psp22_token'],
]);

const files = new WeakMap<Bundle, string>();

/** Where a bundle was read from. One from a saved devnet has no file. */
export function fileOfBundle(bundle: Bundle): string | undefined {
  return files.get(bundle);
}

export function bundleOf({ bundle: file, fixture: name }: BundleSource): Bundle {
  if (file !== undefined && name === undefined) {
    const own = within(['bundle'], () => loadBundle(resolve(file)));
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
