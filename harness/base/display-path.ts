import { relative, sep } from 'node:path';

/** A path as messages and reports show it. */
export function displayPath(path: string): string {
  const near = relative(process.cwd(), path);
  return (near.startsWith(`..${sep}..`) ? path : near).split(sep).join('/');
}
