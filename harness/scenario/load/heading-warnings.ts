// YAML takes nearly anything for text, so a slip in `tags` or `skip` is no error of syntax.

import { describeInput } from '../../base/text';
import type { Warning } from '../../base/warning';
import { warningAt } from '../warnings';
import { child, children, type Tree } from './tree';

const MEANS_NO = /^(false|no?|off|0|none|null|nil|never)$/i;

/** Words that are quoted, or have a list item's line to themselves, were meant as one tag. */
function looksLikeSeveral({ file, line }: Tree, tag: string): boolean {
  if (/[,;|[\]\n]|(^|\s)-/.test(tag)) return true;
  const source = (file.lines[line - 1] ?? '').replace(/\s+#.*/, '').trim();
  const isMeant = source === `- ${tag}` || /["']/.test(source[source.indexOf(tag) - 1] ?? '');
  return /\s/.test(tag) && !isMeant;
}

export function headingWarnings(document: Tree): Warning[] {
  const [tags, skip] = [child(document, 'tags'), child(document, 'skip')];
  const items = Array.isArray(tags?.value) ? children(tags) : tags ? [tags] : [];
  const warnings = items.flatMap((item) => {
    const tag = String(item.value);
    if (!looksLikeSeveral(item, tag)) return [];
    const words = tag.split(/[\s,;|[\]]+/).flatMap((word) => word.replace(/^-/, '') || []);
    const message = `${describeInput(tag)} is read as one tag. Write "tags: [${words.join(', ')}]".`;
    return [warningAt(item, 'misread-tags', message)];
  });
  if (skip && MEANS_NO.test(String(skip.value).trim())) {
    const message = `The scenario is skipped, since ${describeInput(skip.value)} is read as the reason. To run it, remove "skip".`;
    warnings.push(warningAt(skip, 'misread-skip', message));
  }
  return warnings;
}
