import { accessSync, constants, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { replaceFile } from './replace-file';
import { writeFailure } from './write-failure';

/** Makes sure of a folder before the work whose results go there, not after. */
export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw writeFailure(`in ${folder}`, error);
  }
}

/** Replaces a file that the user asked for, atomically. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  prepareFolder(dirname(file));
  try {
    replaceFile(file, content);
  } catch (error) {
    throw writeFailure(file, error);
  }
}
