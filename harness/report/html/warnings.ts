import { markup, type Markup } from '../markup';
import type { Report } from '../report';
import { placeOf } from '../words';

export function warningSection({ warnings, strict }: Report): Markup | undefined {
  if (warnings.length === 0) return undefined;
  const cards = warnings.map(({ code, message, file, line }) => {
    const place = file !== undefined && markup` <code>${placeOf({ file, line })}</code>`;
    return markup`<div class="card padded alert warning"><p><span class="chip skipped">${code}</span>${place}</p><p>${message}</p></div>\n`;
  });
  const effect = strict
    ? 'It is strict, so each of these fails it.'
    : 'With --strict, each of these would fail it.';
  return markup`<p class="soft">The run tested less than it seems to. ${effect}</p>\n${cards}`;
}
