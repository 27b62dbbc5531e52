// Between a scenario's trees and the plain values that a counterexample is written from.

import { toHex } from '../../base/bytes';
import { Verbatim } from '../../fuzz/written-steps';
import { fileOf, isDirective } from '../load/directives';
import { entries, type Position, type Tree } from '../load/tree';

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

export function writtenOf(tree: Tree, hasVariables: boolean): unknown {
  const { value } = tree;
  const path = isDirective(tree) ? fileOf(tree) : undefined;
  const inner = (part: Tree): unknown =>
    path ? new FilePath(path) : writtenOf(part, hasVariables);
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Map)
    return Object.fromEntries(entries(tree).map(([key, part]) => [key, inner(part)]));
  return hasVariables && typeof value === 'string' && value.includes('$')
    ? new Verbatim(value)
    : value;
}
