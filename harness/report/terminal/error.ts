import { isAbsolute, relative } from 'node:path';
import { DevnetError, messageOf, type Place } from '../../base/errors';
import { printable } from '../../base/text';

function describePlace({ file, line }: Place): string {
  const near = relative('', file);
  const shown = isAbsolute(file) && !near.startsWith('..') ? near : file;
  return line === undefined ? shown : `${shown}:${line}`;
}

const safeLines = (text: string): string => text.split('\n').map(printable).join('\n');

/** What the command line says of an error that ended it. */
export function formatError(error: unknown): string {
  if (error instanceof DevnetError) {
    const place = error.place ? `${printable(describePlace(error.place))}: ` : '';
    const hint = error.hint ? `hint: ${safeLines(error.hint)}\n` : '';
    return `error: ${place}${safeLines(error.message)}\n${hint}`;
  }
  const stack = process.env.AA_DEVNET_DEBUG && (error as Error | undefined)?.stack;
  const hint = 'hint: This error was not expected. AA_DEVNET_DEBUG=1 prints where it happened.\n';
  return `error: ${safeLines(stack || messageOf(error))}\n${stack ? '' : hint}`;
}
