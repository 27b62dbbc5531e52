import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { replaceFile } from './replace-file';

/** A path in the user's cache, which all of their projects share. Anything there may be deleted. */
export function cacheFile(...segments: string[]): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'aa-devnet', ...segments);
}

/**
 * A file of the cache that holds one result, marked with what it was made from. One that cannot be
 * read or written costs time and nothing else.
 */
export class CacheSlot {
  readonly #file: string;
  readonly #mark: Buffer;

  constructor(name: string, madeFrom: string) {
    this.#file = cacheFile('start-up', name);
    this.#mark = Buffer.from(`${madeFrom}\n`);
  }

  read(): Buffer | undefined {
    try {
      const content = readFileSync(this.#file);
      const isFresh = content.subarray(0, this.#mark.length).equals(this.#mark);
      return isFresh ? content.subarray(this.#mark.length) : undefined;
    } catch {
      return undefined;
    }
  }

  write(content: Uint8Array): void {
    try {
      replaceFile(this.#file, Buffer.concat([this.#mark, content]));
    } catch {
      // The next run tries again.
    }
  }
}
