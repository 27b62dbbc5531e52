import type { CoverageBuild, StackEntry } from './build';
import { functionsAt } from './call-stack';

/** What ink!'s panic handler prints. */
export interface PanicReport {
  message: string;
  /** As the compiler was given it. */
  file: string;
  line: number;
  column: number;
}

const REPORT = /^panicked at (.+?):(\d+):(\d+):\n(.*?)\n?$/s;

export function parsePanic(text: string | undefined): PanicReport | undefined {
  const [, file, line, column, message = ''] = REPORT.exec(text ?? '') ?? [];
  if (file === undefined) return undefined;
  return { message, file, line: Number(line), column: Number(column) };
}

/**
 * Puts a panic's own position into the call stack, if that is in the user's source. It is the more
 * exact: in a chain of method calls, line tables give only the chain's start.
 */
export function withPanicPosition(
  { files }: CoverageBuild,
  stack: readonly StackEntry[],
  panic: PanicReport | undefined,
): StackEntry[] {
  const index = panic ? files.findIndex(({ compiledAs }) => compiledAs === panic.file) : -1;
  const file = files[index];
  if (!panic || !file) return [...stack];
  const own: StackEntry = [index, panic.line, panic.column];
  const [around] = functionsAt(file, panic);
  // Code that ink! generates has the position of an attribute or a signature.
  const isAttribute = file.text.split('\n')[panic.line - 1]?.trim().startsWith('#[');
  if (!around && (stack.length > 0 || isAttribute)) return [...stack];
  const at = stack.findIndex(
    ([other, line, column]) => other === index && functionsAt(file, { line, column })[0] === around,
  );
  return at < 0 ? [own, ...stack] : stack.with(at, own);
}
