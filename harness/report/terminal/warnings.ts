import { printable } from '../../base/text';
import type { Warning } from '../../base/warning';
import { placeOf } from '../words';
import type { Palette } from './terminal';

/** report.json and the page have them all. */
const MAX_LISTED = 50;

export function listWarnings(
  warnings: readonly Warning[],
  { cyan, dim, yellow }: Palette,
): string[] {
  if (warnings.length === 0) return [];
  const lines = warnings.slice(0, MAX_LISTED).map(({ code, message, file, line }) => {
    const place = file === undefined ? '' : `${cyan(printable(placeOf({ file, line })))}: `;
    return `${yellow('warning:')} ${place}${printable(message)} ${dim(`[${printable(code)}]`)}`;
  });
  const more = warnings.length - lines.length;
  return ['', ...lines, ...(more > 0 ? [dim(`… and ${more} more, which --json lists`)] : [])];
}
