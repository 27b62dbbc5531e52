import { join } from 'node:path';

/** A file that ships with the package, whether we run from `harness/` or from `dist/`. */
export function packageFile(...segments: string[]): string {
  return join(__dirname, '..', '..', ...segments);
}
