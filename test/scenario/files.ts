import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const folders: string[] = [];

afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function writeInto(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Writes files into a new folder, whose name has a space and an accent in it. */
export function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), 'aa scénario '));
  folders.push(folder);
  writeInto(folder, files);
  return folder;
}

export const fileWith = (content: string | Uint8Array, name = 'scenario.yaml') =>
  join(folderWith({ [name]: content }), name);

/** The line that carries the comment `# here`. */
export const markedLine = (text: string) =>
  text.split('\n').findIndex((line) => line.includes('# here')) + 1;
