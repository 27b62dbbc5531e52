import { fromText } from '../base/bytes';
import type { SourceFile, SourceFunction } from './build';
import { type Count, combineCounts } from './llvm-map';
import { comparePositions, parseSpan, type Range } from './span';

const QUESTION_MARK = 0x3f;

/**
 * LLVM has no branch for `?`, but it has a region on that character, which counts the early
 * returns. The operand's count less those is how often the function went on.
 */
function branchesOf({ regions }: SourceFunction, lines: string[]): SourceFunction['branches'] {
  const isTry = ({ start, end }: Range): boolean =>
    comparePositions({ ...start, column: start.column + 1 }, end) === 0 &&
    fromText(lines[start.line - 1] ?? '')[start.column - 1] === QUESTION_MARK;
  const ordered = regions
    .map(([span, count]) => ({ span, count, ...parseSpan(span) }))
    .sort((a, b) => comparePositions(a.start, b.start));

  const branches: SourceFunction['branches'] = [];
  let reaching: Count = [];
  for (const region of ordered) {
    if (isTry(region)) {
      reaching = combineCounts(reaching, region.count, -1);
      branches.push([region.span, reaching, [...region.count]]);
    } else reaching = region.count;
  }
  return branches;
}

/** Makes each `?` a branch, which is true when the function goes on and false when it returns. */
export function withTryBranches(file: SourceFile): SourceFile {
  const lines = file.text.split('\n');
  const functions = file.functions.map((each) => ({
    ...each,
    branches: [...each.branches, ...branchesOf(each, lines)],
  }));
  return { ...file, functions };
}
