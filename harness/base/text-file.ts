import { readFileSync, statSync } from 'node:fs';
import { InputError, messageOf } from './errors';

const MIB = 1024 * 1024;

function encodingOf(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  const wide = (first === 0 && second === 0) || (third === 0 && fourth === 0 && first !== 0);
  if (wide) return 'utf-32';
  // Without a byte-order mark, the zero half of a leading ASCII character gives UTF-16 away.
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

function decode(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  const hint = 'Save the file as UTF-8.';
  if (encoding === 'utf-32') {
    throw new InputError('The file is UTF-32, or is not text', { place: { file }, hint });
  }
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const line = lossy.slice(0, lossy.indexOf('\ufffd')).split(/\r\n?|\n/).length;
    throw new InputError(`The file is not valid ${encoding.toUpperCase()}`, {
      place: { file, line },
      hint: `It may be in a legacy code page, which cannot be told from its bytes. ${hint}`,
    });
  }
}

export function readBinaryFile(file: string, maxBytes: number): Uint8Array {
  const refuse = (message: string, hint: string): InputError =>
    new InputError(message, { place: { file }, hint });
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw refuse(`${file} is not a file`, 'Name a regular file.');
    if (stats.size > maxBytes) {
      const size = (stats.size / MIB).toFixed(1);
      throw refuse(`${file} is too large: ${size} MiB`, `The limit is ${maxBytes / MIB} MiB.`);
    }
    return readFileSync(file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const missing = /^(ENOENT|ENOTDIR)/.test(messageOf(error));
    throw missing
      ? refuse(`There is no file ${file}`, 'Check the path and its spelling.')
      : refuse(`Cannot read ${file}: ${messageOf(error)}`, 'Check the path and its permissions.');
  }
}

/** Reads a user's text file: UTF-8 or UTF-16, with or without a byte-order mark, any line ending. */
export function readTextFile(file: string, maxBytes: number): string {
  return decode(readBinaryFile(file, maxBytes), file).replace(/\r\n?/g, '\n');
}
