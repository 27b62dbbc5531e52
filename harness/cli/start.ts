// Runs the bundled command line, with what V8 compiled of it last time. Node 20 has no such cache.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { CacheSlot } from '../base/cache-files';

const filename = join(__dirname, 'bundle.js');
const source = readFileSync(filename, 'utf8');
// The last line is the bundle's hash. V8 checks only its own version and the source's length.
const slot = new CacheSlot(
  `code-${process.version}-${process.arch}`,
  source.slice(source.lastIndexOf('\n') + 1),
);
const cachedData = slot.read();
const script = new Script(`(function (require, __filename, __dirname) {${source}\n})`, {
  filename,
  cachedData,
});
// Only a run compiles the functions that the next run needs.
if ((!cachedData || script.cachedDataRejected) && isMainThread && process.argv[2] === 'run') {
  process.once('exit', () => slot.write(script.createCachedData()));
}

const run = script.runInThisContext() as (...scope: unknown[]) => void;
run(createRequire(filename), filename, __dirname);
