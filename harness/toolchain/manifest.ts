import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../base/replace-file';
import { sha256 } from './source-hash';
import { table } from './workspace';

const VERSION = 1;
const FILE_NAME = 'manifest.json';

interface Entry {
  /** The hash of what the file was built from. */
  source: string;
  /** The SHA-256 of the file itself. */
  file: string;
}

/** A folder of built files, with a manifest that ties each one to its source. */
export class OutputFolder {
  constructor(readonly directory: string) {}

  /** The names of the files that the manifest lists. */
  files(): string[] {
    return Object.keys(this.#read());
  }

  isFresh(fileName: string, source: string): boolean {
    const entry = this.#read()[fileName];
    const path = join(this.directory, fileName);
    return (
      entry?.source === source && existsSync(path) && entry.file === sha256(readFileSync(path))
    );
  }

  write(fileName: string, content: Uint8Array | string, source: string): void {
    replaceFile(join(this.directory, fileName), content);
    const entries = Object.entries({
      ...this.#read(),
      [fileName]: { source, file: sha256(content) },
    })
      .filter(([name]) => existsSync(join(this.directory, name)))
      .sort(([a], [b]) => (a < b ? -1 : 1));
    const manifest = { version: VERSION, files: Object.fromEntries(entries) };
    replaceFile(join(this.directory, FILE_NAME), `${JSON.stringify(manifest, null, 2)}\n`);
  }

  /** A manifest that is missing, broken or of another version vouches for nothing. */
  #read(): Record<string, Entry> {
    try {
      const manifest = table(JSON.parse(readFileSync(join(this.directory, FILE_NAME), 'utf8')));
      return manifest.version === VERSION ? (table(manifest.files) as Record<string, Entry>) : {};
    } catch {
      return {};
    }
  }
}
