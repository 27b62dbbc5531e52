// Between a scenario's trees and the plain values that a counterexample is written from.

import { toHex } from '../../base/bytes';
import { Verbatim } from '../../fuzz/written-steps';
import { fileOf, isDirective } from '../load/directives';
import { child, children, entries, type Position, resolveFrom, type Tree } from '../load/tree';
import { STEP_TYPES } from '../steps';

/** An absolute path, which a file spells relative to itself. */
export class FilePath {
  constructor(readonly path: string) {}
}

/** Where there are variables, `$$` stands for a plain `$`. */
export const escaped = (text: string): string => text.replaceAll('$', '$$$$');

/** A plain value as if it stood in a file at this position. `spell` gives each text's spelling. */
export function treeOf(
  value: unknown,
  at: Position,
  spell: (text: string) => string = String,
): Tree {
  const { file, line } = at;
  const inner = (part: unknown): Tree => treeOf(part, at, spell);
  if (value === null || typeof value === 'boolean') return { file, line, value };
  if (ArrayBuffer.isView(value)) return { file, line, value: toHex(value as Uint8Array) };
  if (Array.isArray(value)) return { file, line, value: value.map(inner) };
  if (typeof value !== 'object') return { file, line, value: spell(String(value)) };
  const given = Object.entries(value).filter(([, part]) => part !== undefined);
  return { file, line, value: new Map(given.map(([key, part]) => [key, inner(part)])) };
}

/** `paths` gathers the parts that name a file. */
export function writtenOf(
  tree: Tree,
  hasVariables: boolean,
  paths = new Set<Tree | undefined>(),
): unknown {
  const { value } = tree;
  for (const type of value instanceof Map ? STEP_TYPES : []) {
    if (child(tree, type.kind)) for (const part of type.paths?.(tree) ?? []) paths.add(part);
  }
  if (isDirective(tree) && fileOf(tree)) paths.add(children(tree)[0]);
  const inner = (part: Tree): unknown => writtenOf(part, hasVariables, paths);
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Map)
    return Object.fromEntries(entries(tree).map(([key, part]) => [key, inner(part)]));
  if (typeof value !== 'string') return value;
  if (hasVariables && value.includes('$')) return new Verbatim(value);
  return paths.has(tree) ? new FilePath(resolveFrom(tree, value)) : value;
}
