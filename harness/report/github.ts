import { relative, resolve, sep } from 'node:path';
import { printable } from '../base/text';
import type { SourceLine } from '../scenario/result';
import { describeGate } from './coverage/gate';
import { describeScore, diffLines, missedIn, whyMissed } from './mutation/mutation';
import type { Report } from './report';
import { describeFailure, safeLines } from './terminal/failure';
import { PLAIN } from './terminal/terminal';

export interface Annotation extends Partial<SourceLine> {
  /** By default an error. */
  level?: 'error' | 'warning';
  title: string;
  lines: readonly string[];
}

const escapeData = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

/** A workflow command. GitHub takes its path from the repository's root, wherever the step ran. */
export function formatAnnotation(
  { level = 'error', file, line, title, lines }: Annotation,
  root = process.env.GITHUB_WORKSPACE ?? '',
): string {
  const path = file && relative(root, resolve(file)).split(sep).join('/');
  const properties = Object.entries({ file: path, line, title })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escapeProperty(printable(String(value)))}`);
  return `::${level} ${properties.join(',')}::${escapeData(lines.join('\n'))}`;
}

export function annotationsOf({
  scenarios,
  error,
  coverage,
  mutation,
  warnings,
  strict,
}: Report): Annotation[] {
  const failures = scenarios.flatMap((result): Annotation[] => {
    if (!result.failure) return [];
    const { file, line } = result.failure;
    return [{ file, line, title: result.name, lines: describeFailure(result, PLAIN) }];
  });
  const gates = (coverage?.gates ?? []).filter(({ passed }) => !passed).map(describeGate);
  const score = mutation?.gate?.passed === false ? [describeScore(mutation)] : [];
  const missed = (mutation ? missedIn(mutation) : []).map((mutant): Annotation => ({
    level: 'warning',
    file: mutant.file,
    line: mutant.line,
    title: `${mutant.status}: ${mutant.description}`,
    lines: [...diffLines(mutant), whyMissed(mutant)].map(printable),
  }));
  const others = [...gates, ...score, ...(error ? [error.message] : [])];
  return [
    ...failures,
    ...missed,
    ...others.map((text) => ({ title: 'aa-devnet', lines: safeLines(text) })),
    ...warnings.map(({ code, message, file, line }): Annotation => ({
      level: strict ? 'error' : 'warning',
      file,
      line,
      title: code,
      lines: safeLines(message),
    })),
  ];
}
