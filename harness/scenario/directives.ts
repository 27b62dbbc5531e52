// Where bytes are due, `{ $file: path }` stands for a file's content, and `{ $code: bundle }` for
// the hash of a bundle's or a fixture's code, which is uploaded for it.

import { toHex, type Hex } from '../base/bytes';
import { readBinaryFile } from '../base/text-file';
import { upload } from '../devnet/deploy';
import { bundleOf } from '../devnet/bundle-source';
import type { World } from '../devnet/world';
import { entries, errorAt, located, resolveFrom, type Tree } from './tree';

const MAX_FILE_BYTES = 16 * 1024 * 1024;

export function isDirective({ value }: Tree): boolean {
  return value instanceof Map && value.size === 1 && (value.has('$file') || value.has('$code'));
}

function read(directive: Tree): { isCode: boolean; name: string; path: string | undefined } {
  const [key, given] = entries(directive)[0] ?? [];
  const name = given?.value;
  if (!given || typeof name !== 'string') {
    throw errorAt(directive, `Expected a path after ${key}`, `Write { ${key}: ./path }.`);
  }
  const isFixture = key === '$code' && /^[\w-]+$/.test(name);
  return { isCode: key === '$code', name, path: isFixture ? undefined : resolveFrom(given, name) };
}

/** The file that a directive reads, unless that is a fixture. */
export function fileOf(directive: Tree): string | undefined {
  return read(directive).path;
}

export async function resolveDirective(directive: Tree, world: World): Promise<Hex> {
  const { isCode, name, path } = read(directive);
  return located(directive, async () =>
    isCode || !path
      ? upload(world, bundleOf(path ? { bundle: path } : { fixture: name }))
      : toHex(readBinaryFile(path, MAX_FILE_BYTES)),
  );
}
