import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { replaceFile } from './replace-file';

/** It guards against damage, not forgery, and every start pays for it, so the quickest will do. */
const CHECKSUM = { algorithm: 'sha1', bytes: 20 };

/** A path in the user's cache, which all of their projects share. Anything there may be deleted. */
export function cacheFile(...segments: string[]): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'aa-devnet', ...segments);
}

/**
 * A file of the cache that holds one result, marked with what it was made from. One that is
 * damaged, or cannot be read or written, costs time and nothing else.
 */
export class CacheSlot {
  readonly #mark: Buffer;

  constructor(
    private readonly name: string,
    madeFrom: string,
  ) {
    this.#mark = Buffer.from(`${madeFrom}\n`);
  }

  /** Exactly what was written, or nothing: V8 does not check its code cache, and crashes on it. */
  read(): Buffer | undefined {
    try {
      const stored = readFileSync(this.#file);
      const start = this.#mark.length + CHECKSUM.bytes;
      const content = stored.subarray(start);
      return stored.subarray(0, start).equals(this.#headerOf(content)) ? content : undefined;
    } catch {
      return undefined;
    }
  }

  write(content: Uint8Array): void {
    try {
      replaceFile(this.#file, Buffer.concat([this.#headerOf(content), content]));
    } catch {
      // The next run tries again.
    }
  }

  /** This throws for a user without a home folder, as in some containers. */
  get #file(): string {
    return cacheFile('start-up', this.name);
  }

  #headerOf(content: Uint8Array): Buffer {
    return Buffer.concat([this.#mark, createHash(CHECKSUM.algorithm).update(content).digest()]);
  }
}
