import { InputError } from '../../base/errors';
import { LIMITS } from '../limits';
import { errorAt, resolveFrom, type Tree } from './tree';

const INLINE = 'data:;base64,';
const MIB = 1024 * 1024;

/** Saved devnets cost little to parse, so they do not count towards a file's usual limit. */
export function checkSize(text: string, file: string): void {
  const end = /[^A-Za-z0-9+/=]|$/g;
  let size = text.length;
  for (let at = text.indexOf(INLINE); at >= 0; at = text.indexOf(INLINE, at + 1)) {
    end.lastIndex = at + INLINE.length;
    size -= (end.exec(text)?.index ?? 0) - at - INLINE.length;
  }
  if (size <= LIMITS.fileBytes) return;
  throw new InputError(`The file is too large: ${(size / MIB).toFixed(1)} MiB`, {
    place: { file },
    hint: `The limit is ${LIMITS.fileBytes / MIB} MiB. Split it, or use "repeat" and "cases".`,
  });
}

/** The saved devnet that a scenario's `state` holds, or the path of its file. */
export function startingState(tree: Tree): string | Uint8Array {
  const { value } = tree;
  if (typeof value !== 'string') {
    throw errorAt(tree, 'Expected the path of a saved devnet', 'Write "state: ./devnet.state".');
  }
  if (!value.startsWith(INLINE)) return resolveFrom(tree, value);
  return Buffer.from(value.slice(INLINE.length), 'base64');
}
