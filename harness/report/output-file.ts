import { accessSync, constants, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { EnvironmentError, InputError, messageOf } from '../base/errors';
import { replaceFile } from '../base/replace-file';

/** Makes sure of a folder before the work whose results go there, not after. */
export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`Cannot write in ${folder}: ${messageOf(error)}`, {
      hint: 'Name a folder that you may write in.',
    });
  }
}

/** Replaces a file that the user asked for, atomically. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  prepareFolder(dirname(file));
  try {
    replaceFile(file, content);
  } catch (error) {
    throw new EnvironmentError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}
