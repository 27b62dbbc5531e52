import { closest, distance } from 'fastest-levenshtein';

const MAX_QUOTED = 80;
const MAX_LISTED = 12;

/** Names what was found in an error message, briefly. */
export function describeInput(input: unknown): string {
  if (input === undefined) return 'nothing';
  if (Array.isArray(input)) return `a list of ${input.length}`;
  if (ArrayBuffer.isView(input)) return `${input.byteLength} bytes`;
  if (typeof input === 'object' && input !== null) return 'a mapping';
  if (typeof input !== 'string') return String(input);
  return JSON.stringify(input.length > MAX_QUOTED ? `${input.slice(0, MAX_QUOTED)}…` : input);
}

/** A hint for an unknown name: the nearest known one, or else what is known. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const known = [...new Set(candidates)];
  if (known.length === 0) return 'There are none to choose from.';
  const typed = name.slice(0, MAX_QUOTED);
  // Two slips make nearly any short word out of any other, unless they only swap letters.
  const slips = typed.length < 5 ? 1 : Math.max(2, typed.length / 3);
  const letters = (word: string): string => [...word.toLowerCase()].sort().join('');
  const isNear = (word: string): boolean =>
    distance(typed.toLowerCase(), word.toLowerCase()) <= slips;
  const guess =
    [closest(typed, known)].find(isNear) ?? known.find((word) => letters(word) === letters(typed));
  if (guess !== undefined) return `Did you mean "${guess}"?`;
  const more = known.length > MAX_LISTED ? `, and ${known.length - MAX_LISTED} more` : '';
  return `Known: ${known.slice(0, MAX_LISTED).join(', ')}${more}.`;
}

/** What `balance_of`, `balanceOf` and `_BalanceOf` have in common. */
export function foldName(name: string): string {
  return name.replaceAll('_', '').toLowerCase();
}

/** The item with exactly this name, or else the only one that differs just in case and `_`. */
export function findByName<Item extends { readonly name?: string | undefined }>(
  items: readonly Item[],
  name: string,
): Item | undefined {
  const exact = items.find((item) => item.name === name);
  if (exact) return exact;
  const folded = foldName(name);
  const alike = items.filter((item) => item.name !== undefined && foldName(item.name) === folded);
  return alike.length === 1 ? alike[0] : undefined;
}

/**
 * Escapes control characters, so that text from a file or a chain cannot drive a terminal.
 *
 *     console.log(printable(artifact.name));
 */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
