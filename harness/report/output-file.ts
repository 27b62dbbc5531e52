import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { EnvironmentError, InputError, messageOf } from '../base/errors';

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

/** A reader meets the old file or the new one, never half of one, even after a power cut. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  prepareFolder(dirname(file));
  const draft = `${file}.${process.pid}.tmp`;
  try {
    const handle = openSync(draft, 'w');
    try {
      writeFileSync(handle, content);
      fsyncSync(handle);
    } finally {
      closeSync(handle);
    }
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new EnvironmentError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}
