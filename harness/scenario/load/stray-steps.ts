// One level too much of indentation puts the steps inside the key above them.

import type { Warning } from '../../base/warning';
import { warningAt } from '../warnings';
import { isStep, STEP_KEYS } from './program';
import { EXTENSION_PREFIX } from './schema';
import { child, children, entries, errorAt, parts, type Tree } from './tree';

const STEPS_AS_TEXT = new RegExp(String.raw`\bsteps:[\s[{-]+(${STEP_KEYS.join('|')}):`);
const UNINDENT = 'Put "steps:" at the start of its line, level with the other keys.';

/** Refuses steps that slipped into a text or an `x-` key, and warns of others that nothing uses. */
export function checkStraySteps(document: Tree): Warning[] {
  const hasSteps = child(document, 'steps') !== undefined;
  for (const key of hasSteps ? [] : ['name', 'description', 'skip']) {
    const part = child(document, key);
    if (part && STEPS_AS_TEXT.test(String(part.value))) {
      throw errorAt(part, `The steps are part of the text of "${key}"`, UNINDENT);
    }
  }
  const extensions = entries(document).filter(([key]) => key.startsWith(EXTENSION_PREFIX));
  if (extensions.length === 0) return [];
  // An alias or a merge shares the very trees that are inside its anchor.
  const used = new Set(
    entries(document).flatMap(([key, part]) =>
      key.startsWith(EXTENSION_PREFIX) ? [] : [...parts(part)],
    ),
  );
  const isUnusedStep = (item: Tree): boolean =>
    isStep(item) && !children(item).some((inner) => used.has(inner));
  const unusedIn = (list: Tree | undefined): Tree | undefined =>
    Array.isArray(list?.value) ? list.value.find(isUnusedStep) : undefined;
  return extensions.flatMap(([key, extension]) => {
    const all = [...parts(extension)];
    const slipped = all.map((part) => child(part, 'steps')).find(unusedIn);
    if (slipped && !hasSteps) {
      throw errorAt(slipped, `The steps are inside "${key}", which is ignored`, UNINDENT);
    }
    const unused = all.map(unusedIn).find(Boolean);
    const message = `This never runs: it is inside "${key}", and no alias uses it. Use it or remove it.`;
    return unused ? [warningAt(unused, 'ran-nothing', message)] : [];
  });
}
