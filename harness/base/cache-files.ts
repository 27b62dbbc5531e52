import { homedir } from 'node:os';
import { join } from 'node:path';

/** A path in the user's cache, which all of their projects share. Anything there may be deleted. */
export function cacheFile(...segments: string[]): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'aa-devnet', ...segments);
}
