import { resolve } from 'node:path';
import { InputError } from '../base/errors';
import type { Bundle } from '../contract/bundle';
import { loadBundle, loadFixture } from '../contract/bundle-file';
import { text, within } from '../scale/options';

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

export function bundleOf({ bundle: file, fixture: name }: BundleSource): Bundle {
  if (file !== undefined && name === undefined) {
    return within(['bundle'], () => loadBundle(resolve(file)));
  }
  if (name !== undefined && file === undefined) {
    return within(['fixture'], () => loadFixture(ALIASES.get(name) ?? name));
  }
  throw new InputError(`Expected "bundle" or "fixture", found ${file ? 'both' : 'neither'}`, {
    hint: 'Write "bundle: ./my.contract" for your own contract, or "fixture: counter".',
  });
}
