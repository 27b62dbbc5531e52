import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../base/replace-file';
import { writeFailure } from '../base/write-failure';
import { sha256 } from './source-hash';
import { table } from './workspace';

const VERSION = 1;
const FILE_NAME = 'manifest.json';

/** How to build a file again. Manifests of 0.1.0 do not say. */
export interface Recipe {
  /** The crate's folder, from the manifest's. */
  crate?: string | undefined;
  /** `INK_STATIC_BUFFER_SIZE`, if the environment had it. */
  bufferSize?: string | undefined;
}

interface Entry extends Recipe {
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

  entry(fileName: string): Entry | undefined {
    return this.#read()[fileName] ?? undefined;
  }

  /** The file is the one that was written here. */
  isIntact(fileName: string): boolean {
    const [entry, path] = [this.entry(fileName), join(this.directory, fileName)];
    return entry !== undefined && existsSync(path) && entry.file === sha256(readFileSync(path));
  }

  isFresh(fileName: string, source: string): boolean {
    return this.entry(fileName)?.source === source && this.isIntact(fileName);
  }

  write(fileName: string, content: Uint8Array | string, source: string, recipe: Recipe = {}): void {
    this.#replace(fileName, content);
    const entries = Object.entries({
      ...this.#read(),
      [fileName]: { source, file: sha256(content), ...recipe },
    })
      .filter(([name]) => existsSync(join(this.directory, name)))
      .sort(([a], [b]) => (a < b ? -1 : 1));
    const manifest = { version: VERSION, files: Object.fromEntries(entries) };
    this.#replace(FILE_NAME, `${JSON.stringify(manifest, null, 2)}\n`);
  }

  #replace(fileName: string, content: Uint8Array | string): void {
    const path = join(this.directory, fileName);
    try {
      replaceFile(path, content);
    } catch (error) {
      throw writeFailure(path, error);
    }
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
