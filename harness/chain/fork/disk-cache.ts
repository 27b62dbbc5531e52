import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Hex } from '../../base/bytes';
import { cacheFile } from '../../base/cache-files';

const FORMAT = 'v1';
const MAX_CACHED_BLOCKS = 32;

function dropOldest(folder: string): void {
  const files = readdirSync(folder).map((name) => join(folder, name));
  const byAge = files.map((file) => ({ file, used: statSync(file).mtimeMs }));
  byAge.sort((a, b) => b.used - a.used);
  for (const { file } of byAge.slice(MAX_CACHED_BLOCKS)) rmSync(file, { force: true });
}

/**
 * The trie nodes that forks of one block have fetched, one a line in base64.
 *
 * Nodes are looked up by their hash, so a damaged line is only a miss, and several processes can
 * append at once. A cache that cannot be read or written costs time and nothing else.
 */
export class DiskCache {
  readonly #folder = cacheFile('forks', FORMAT);
  readonly #file: string;

  constructor(block: Hex) {
    this.#file = join(this.#folder, block);
  }

  read(): Uint8Array[] {
    try {
      mkdirSync(this.#folder, { recursive: true });
      appendFileSync(this.#file, '');
      utimesSync(this.#file, new Date(), new Date());
      dropOldest(this.#folder);
    } catch {
      // It may still be readable.
    }
    try {
      const lines = readFileSync(this.#file, 'latin1').split('\n').filter(Boolean);
      return lines.map((line) => new Uint8Array(Buffer.from(line, 'base64')));
    } catch {
      return [];
    }
  }

  append(nodes: readonly Uint8Array[]): void {
    // The line break comes first, to close a line that a crash cut short.
    const text = nodes.map((node) => `\n${Buffer.from(node).toString('base64')}`).join('');
    try {
      appendFileSync(this.#file, text);
    } catch {
      // The nodes are in memory all the same.
    }
  }
}
