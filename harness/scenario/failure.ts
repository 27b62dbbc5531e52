import { displayPath } from '../base/display-path';
import { DeadlineError, DevnetError, InputError, messageOf } from '../base/errors';
import { SetUpError } from '../devnet/outcome';
import { Mismatch } from './expect/mismatch';
import { positionOf, type Position } from './load/tree';
import type { Failure, SourceLine } from './result';

const MAX_SOURCE = 200;

/** What comes along when a file is copied from a page or a chat, and is hard to see. */
const PASTED: [RegExp, string][] = [
  [/[\u00a0\u2007\u202f]/, 'This line has a no-break space: type a plain one in its place.'],
  [/[\u200b-\u200d\u2060\ufeff]/, 'This line has an invisible character: type it again.'],
  [/[‘’“”]/, 'This line has typographic quotes, which do not quote: use " or \'.'],
];

export function sourceLine({ file, line }: Position): Required<SourceLine> {
  const text = (file.lines[line - 1] ?? '').trimEnd();
  const source = text.length > MAX_SOURCE ? `${text.slice(0, MAX_SOURCE)}…` : text;
  return { file: file.name, line, source };
}

function kindOf(error: unknown): Failure['kind'] {
  if (error instanceof Mismatch || error instanceof SetUpError) return 'expectation';
  if (error instanceof InputError) return 'input';
  return error instanceof DeadlineError ? 'deadline' : 'environment';
}

/** An error as reports hold it. `fallback` is its place when it knows none. */
export function failureOf(error: unknown, fallback: SourceLine): Failure {
  const position = positionOf(error);
  const { hint, place } = error instanceof DevnetError ? error : ({} as Partial<DevnetError>);
  const other = place && { ...place, file: displayPath(place.file) };
  const where: SourceLine = position ? sourceLine(position) : (other ?? fallback);
  // The fault may lie in another file than the line that names it, such as a bundle.
  const name = other?.file.split('/').at(-1) ?? '';
  const isElsewhere = other && other.file !== where.file;
  const lead =
    isElsewhere && (other.line || !messageOf(error).includes(name))
      ? `${other.file}${other.line ? `:${other.line}` : ''}: `
      : '';
  const { expected, actual, reason, counterexample, trace } =
    error instanceof Mismatch ? error.details : ({} as Failure);
  const source = error instanceof InputError ? where.source : undefined;
  const pasted = PASTED.find(([pattern]) => pattern.test(source ?? ''))?.[1];
  const hints = [pasted, hint].filter(Boolean).join(' ');
  return {
    kind: kindOf(error),
    message: lead + messageOf(error),
    ...where,
    ...(expected !== undefined && { expected, actual: actual ?? '' }),
    ...(reason && { reason }),
    ...(counterexample && { counterexample }),
    ...(trace && { trace }),
    ...(hints && { hint: hints }),
  };
}
