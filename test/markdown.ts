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
