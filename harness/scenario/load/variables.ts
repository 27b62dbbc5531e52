// `$name` stands for a column of the scenario's `cases`, or for a result that a step saved.
// A scenario that has neither has no variables, and a `$` in it is just text.

import { isMapping } from '../../base/mapping';
import { suggest } from '../../base/text';
import { isDirective } from './directives';
import { Placeholder } from './placeholder';
import { descend, errorAt, type Position, type Tree } from './tree';

const NAME = String.raw`[A-Za-z_]\w*(?:\.\w+)*`;
const WHOLE = new RegExp(String.raw`^(-?)\$(?:(${NAME})|\{(${NAME})\})$`);
const INSIDE = new RegExp(String.raw`\$\$|\$\{(${NAME})\}`, 'g');

export const VARIABLE_NAME = /^[A-Za-z_]\w*$/;

/** A text that is one variable and nothing else, such as `$paid.cost` or `-$price`. */
function wholeReference(text: string): { negated: boolean; path: string[] } | undefined {
  const [, sign, bare, braced] = WHOLE.exec(text) ?? [];
  const name = bare ?? braced;
  return name === undefined ? undefined : { negated: sign === '-', path: name.split('.') };
}

function asText(value: unknown, name: string, at: Position): string {
  if (typeof value !== 'object' || value === null) return String(value);
  const hint = `Let $${name} stand alone, or name a part of it.`;
  throw errorAt(at, `$${name} is not a single value, so it cannot be part of a text`, hint);
}

function negate(value: unknown, path: string[], at: Position): string {
  const text = asText(value, path.join('.'), at);
  return text.startsWith('-') ? text.slice(1) : `-${text}`;
}

function unknownPart(at: Position, path: readonly string[], depth: number, known: string[]): Error {
  const name = path[depth] ?? '';
  const owner = `$${path.slice(0, depth).join('.')}`;
  return depth === 0
    ? errorAt(at, `Unknown variable $${name}`, `${suggest(name, known)} For a plain $, write $$.`)
    : errorAt(at, `${owner} has no part "${name}"`, suggest(name, known));
}

/**
 * Fills in the columns of one case, and leaves every other variable for later.
 * The names that it meets are added to `used`.
 */
export function fillCase(tree: Tree, row: ReadonlyMap<string, Tree>, used: Set<string>): Tree {
  const lookUp = (path: string[], at: Position): Tree | undefined => {
    used.add(path[0] ?? '');
    return path.slice(1).reduce(
      (part, key, index) => {
        const next = part && descend(part, [key]);
        if (!part || next !== part) return next;
        throw unknownPart(
          at,
          path,
          index + 1,
          part.value instanceof Map ? [...part.value.keys()] : [],
        );
      },
      row.get(path[0] ?? ''),
    );
  };

  const fillText = (text: string, at: Position): Tree['value'] => {
    const whole = wholeReference(text);
    const found = whole && lookUp(whole.path, at);
    if (found) return whole.negated ? negate(found.value, whole.path, at) : found.value;
    return text.replace(INSIDE, (match, name?: string) => {
      const part = name === undefined ? undefined : lookUp(name.split('.'), at);
      return part ? asText(part.value, name ?? '', at) : match;
    });
  };

  const fill = (part: Tree): Tree => {
    const { value } = part;
    if (typeof value === 'string') return { ...part, value: fillText(value, part) };
    if (Array.isArray(value)) return { ...part, value: value.map(fill) };
    if (!(value instanceof Map)) return part;
    const filled = new Map<string, Tree>();
    for (const [given, item] of value) {
      const key = isDirective(part) ? given : asText(fillText(given, item), given.slice(1), item);
      if (filled.has(key)) {
        throw errorAt(item, `The key "${key}" appears twice`, 'A case fills it in again.');
      }
      filled.set(key, fill(item));
    }
    return { ...part, value: filled };
  };
  return fill(tree);
}

export function mentionsVariable({ value }: Tree): boolean {
  return typeof value === 'string' && (WHOLE.test(value) || value.includes('${'));
}

/** The text of a tree with saved results filled in, or the result that it stands for. */
export function fillSaved(tree: Tree, saved: ReadonlyMap<string, unknown>): unknown {
  const lookUp = (path: string[]): unknown => {
    const found = path.reduce<unknown>((value, key, depth) => {
      const known = partsOf(value, key);
      if (Object.hasOwn(known, key)) return known[key];
      throw unknownPart(tree, path, depth, Object.keys(known));
    }, Object.fromEntries(saved));
    return found instanceof Placeholder ? found.sample() : found;
  };

  if (typeof tree.value !== 'string') return undefined;
  const whole = wholeReference(tree.value);
  if (whole)
    return whole.negated ? negate(lookUp(whole.path), whole.path, tree) : lookUp(whole.path);
  return tree.value.replace(INSIDE, (_match, name?: string) =>
    name === undefined ? '$' : asText(lookUp(name.split('.')), name, tree),
  );
}

function partsOf(value: unknown, wanted: string): Record<string, unknown> {
  if (value instanceof Placeholder) return value.parts(wanted);
  return isMapping(value)
    ? value
    : Array.isArray(value)
      ? ({ ...value } as Record<number, unknown>)
      : {};
}
