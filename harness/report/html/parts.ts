import type { ScenarioResult, Status } from '../../scenario/result';
import { formatRefTime } from '../../trace/describe-item';
import { markup, type Content, type Markup } from '../markup';
import { MARKS } from '../terminal/results';

export const anchorOf = ({ index }: ScenarioResult): string => `scenario-${index}`;

export function mark(status: Status): Markup {
  return markup`<b class="${status}" role="img" aria-label="${status}">${MARKS[status]}</b>`;
}

/** A list of names and values, without those that have no value. */
export function facts(pairs: Record<string, Content>): Markup {
  const known = Object.entries(pairs).filter(([, value]) => value !== undefined && value !== false);
  return markup`<dl>${known.map(([name, value]) => markup`<dt>${name}</dt><dd class="mono">${value}</dd>`)}</dl>`;
}

/** A table whose first column is text and whose others are figures. */
export function figureTable(
  titles: readonly string[],
  rows: readonly (readonly Content[])[],
): Markup {
  const kind = (at: number): string => (at === 0 ? 'name' : 'number');
  const head = titles.map((title, at) => markup`<th scope="col" class="${kind(at)}">${title}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${row.map((cell, at) => markup`<td class="${kind(at)}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="card scroll" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function showRefTime(refTime: bigint | string): string {
  return formatRefTime(String(refTime));
}
