import { readFileSync } from 'node:fs';
import { packageFile } from '../harness/base/package-files';

/** The fenced blocks of a page. `info` is what follows the language on the fence's line. */
export function codeBlocks(page: string) {
  const text = readFileSync(packageFile(page), 'utf8');
  return [...text.matchAll(/^```(\w*) *(.*)\n([^]*?)^```$/gm)].map((match) => ({
    language: match[1]!,
    info: match[2]!,
    code: match[3]!,
    line: text.slice(0, match.index).split('\n').length,
  }));
}

/** Weights and addresses are left out, since they change with every build of a contract. */
const linesOf = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.replace(/\[[\d.]+[kMG]\]|@5\w{5}/g, '…').trim())
    .filter(Boolean);

/** The lines of a page's excerpt that the output does not have, in that order. */
export function linesNotIn(output: string, excerpt: string): string[] {
  const rest = linesOf(output);
  return linesOf(excerpt).filter((line) => rest.splice(0, rest.indexOf(line) + 1).length === 0);
}
