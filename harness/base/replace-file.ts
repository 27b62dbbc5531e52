import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';

/** No write takes this long. */
const ABANDONED_DRAFT_MS = 60_000;
const tidied = new Set<string>();

/** Removes the drafts of a file that killed processes left behind, if they are this old. */
export function removeDrafts(file: string, ageMs: number): void {
  const [folder, start] = [dirname(file), `${basename(file)}.`];
  try {
    for (const name of readdirSync(folder)) {
      if (!name.startsWith(start) || !/^\d+-\d+\.tmp$/.test(name.slice(start.length))) continue;
      const draft = join(folder, name);
      if (ageMs === 0 || Date.now() - statSync(draft).mtimeMs >= ageMs) rmSync(draft);
    }
  } catch {
    // Another process is tidying too, or the write that follows will say what is wrong.
  }
}

/** A reader meets the old file or the new one, never half of one, even after a power cut. */
export function replaceFile(file: string, content: string | Uint8Array): void {
  mkdirSync(dirname(file), { recursive: true });
  if (!tidied.has(file)) removeDrafts(file, ABANDONED_DRAFT_MS);
  tidied.add(file);
  const draft = `${file}.${process.pid}-${threadId}.tmp`;
  const handle = openSync(draft, 'w');
  try {
    try {
      writeFileSync(handle, content);
      fsyncSync(handle);
    } finally {
      closeSync(handle);
    }
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
