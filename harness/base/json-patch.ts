// The difference between two JSON values. Items of a list are compared by identity, so it is cheap
// to find, and small, where the later value shares its unchanged parts with the earlier.

import { isMapping } from './mapping';

/** A run of the earlier list's items, as its start and its end; or a new item. */
type Piece = [number, number] | { value: unknown };

/** Without any of these keys, it removes a field. */
export interface JsonPatch {
  value?: unknown;
  fields?: Record<string, JsonPatch>;
  items?: Piece[];
}

function diffList(before: readonly unknown[], after: readonly unknown[]): JsonPatch | undefined {
  if (before.length === after.length && before.every((item, at) => item === after[at])) {
    return undefined;
  }
  const places = new Map(before.map((item, place) => [item, place]));
  const items: Piece[] = [];
  for (const value of after) {
    const [place, last] = [places.get(value), items.at(-1)];
    if (place === undefined) items.push({ value });
    else if (Array.isArray(last) && last[1] === place) last[1]++;
    else items.push([place, place + 1]);
  }
  return { items };
}

/** `undefined` if nothing differs. */
export function diffJson(before: unknown, after: unknown): JsonPatch | undefined {
  if (before === after) return undefined;
  if (Array.isArray(before) && Array.isArray(after)) return diffList(before, after);
  if (!isMapping(before) || !isMapping(after)) return { value: after };
  const fields = Object.keys({ ...before, ...after }).flatMap((key) => {
    const patch = diffJson(before[key], after[key]);
    return patch ? [[key, patch] as const] : [];
  });
  return fields.length > 0 ? { fields: Object.fromEntries(fields) } : undefined;
}

/** Leaves `before` as it is. Throws if the patch was made for a value of another shape. */
export function patchJson(before: unknown, { value, fields, items }: JsonPatch): unknown {
  if (items) {
    if (!Array.isArray(before)) throw new TypeError('A patch for a list met no list');
    const list: unknown[] = [];
    for (const piece of items) {
      if (!Array.isArray(piece)) list.push(piece.value);
      else if (piece[1] > before.length) throw new RangeError('A patch goes beyond its list');
      else for (let place = piece[0]; place < piece[1]; place++) list.push(before[place]);
    }
    return list;
  }
  if (!fields) return value;
  if (!isMapping(before)) throw new TypeError('A patch for an object met no object');
  const changed = Object.entries(fields).map(([key, each]) => [key, patchJson(before[key], each)]);
  return { ...before, ...Object.fromEntries(changed) };
}
