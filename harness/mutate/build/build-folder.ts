import { constants, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { lock } from 'proper-lockfile';
import { cacheFile } from '../../base/cache-files';
import { writeFailure } from '../../base/write-failure';
import { targetDirectory, WASM_TARGET } from '../../toolchain/rust';

/** An endless mutant keeps this thread from renewing its lock for as long as a step may take. */
const ABANDONED_AFTER = 5 * 60_000;

/** A folder of the cache that one job has to itself, so that no other build waits for mutants. */
export interface BuildFolder {
  /** Cargo's. It is kept, so ink! is not compiled again. */
  readonly target: string;
  /** For the copy of the source. It is the same in every run, or Cargo's folder would only grow. */
  readonly source: string;
  release(): Promise<void>;
}

/** Starts a new target folder from what ordinary builds have compiled, unless one is running. */
async function seed(target: string): Promise<void> {
  const [from, partial] = [targetDirectory('contracts'), `${target}.partial`];
  if (existsSync(target) || !existsSync(from)) return;
  const release = await lock(from, { stale: ABANDONED_AFTER, update: 5000 }).catch(() => undefined);
  if (!release) return;
  try {
    for (const part of ['release', WASM_TARGET]) {
      const options = {
        recursive: true,
        preserveTimestamps: true,
        mode: constants.COPYFILE_FICLONE,
      };
      await cp(join(from, part), join(partial, part), options);
    }
    renameSync(partial, target);
  } catch {
    // Cargo will compile what is missing.
    rmSync(partial, { recursive: true, force: true });
  } finally {
    await release();
  }
}

/** Takes the first folder that no other job or run has. */
export async function takeBuildFolder(): Promise<BuildFolder> {
  for (let number = 1; ; number++) {
    const folder = cacheFile('target', 'mutants', String(number));
    try {
      mkdirSync(folder, { recursive: true });
      const release = await lock(folder, { stale: ABANDONED_AFTER });
      const target = join(folder, 'target');
      await seed(target);
      return { target, source: join(folder, 'source'), release };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw writeFailure(folder, error);
    }
  }
}
