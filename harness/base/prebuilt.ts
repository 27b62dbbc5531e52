// What `npm run build` works out from the shipped files, so that no run has to. It lies in dist/,
// beside the code that made it, so a run from source finds none and never meets a stale one.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const PREBUILT_FOLDER = join(__dirname, '..', 'prebuilt');

const fileOf = (input: Uint8Array): string =>
  join(PREBUILT_FOLDER, createHash('sha256').update(input).digest('hex'));

export function readPrebuilt(input: Uint8Array): Buffer | undefined {
  const file = fileOf(input);
  return existsSync(file) ? readFileSync(file) : undefined;
}

export function writePrebuilt(input: Uint8Array, result: Uint8Array): void {
  mkdirSync(PREBUILT_FOLDER, { recursive: true });
  writeFileSync(fileOf(input), result);
}
