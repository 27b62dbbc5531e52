import { dirname, resolve } from 'node:path';
import {
  DevnetError,
  InputError,
  type Path,
  type Position,
  type SourceFile,
} from '../../base/errors';

export type { Position, SourceFile };

/**
 * A value of a scenario file, with its position: in a mapping, that of its key.
 * Scalars are their source text, since only the ABI knows whether `0x12` is a number, bytes or text.
 */
export interface Tree extends Position {
  readonly value: null | boolean | string | Tree[] | Map<string, Tree>;
}

export function child(tree: Tree, key: string | number): Tree | undefined {
  if (tree.value instanceof Map) return tree.value.get(String(key));
  return Array.isArray(tree.value) ? tree.value[Number(key)] : undefined;
}

export function children(tree: Tree | undefined): Tree[] {
  if (tree?.value instanceof Map) return [...tree.value.values()];
  return Array.isArray(tree?.value) ? tree.value : [];
}

export function entries(tree: Tree | undefined): [string, Tree][] {
  return tree?.value instanceof Map ? [...tree.value] : [];
}

/** The part of a tree that a path leads to, or the last one on the way that exists. */
export function descend(tree: Tree, path: Path): Tree {
  const [key, ...rest] = path;
  const next = key === undefined ? undefined : child(tree, key);
  return next ? descend(next, rest) : tree;
}

/** The tree and everything in it. */
export function* parts(tree: Tree): Generator<Tree> {
  yield tree;
  for (const part of children(tree)) yield* parts(part);
}

/** The plain value. `standIn` may give something else for any part. */
export function toPlain(tree: Tree, standIn?: (part: Tree) => unknown): unknown {
  const other = standIn?.(tree);
  if (other !== undefined) return other;
  const { value } = tree;
  if (Array.isArray(value)) return value.map((item) => toPlain(item, standIn));
  if (!(value instanceof Map)) return value;
  return Object.fromEntries([...value].map(([key, item]) => [key, toPlain(item, standIn)]));
}

/** A path that is written in a file, which is relative to that file. */
export function resolveFrom(at: Position, path: string): string {
  return resolve(dirname(at.file.path), path.replaceAll('\\', '/'));
}

/** Gives an error the position that it lacks: where its path leads from `tree`. */
export function locate<Thrown>(error: Thrown, tree: Tree): Thrown {
  if (!(error instanceof DevnetError)) return error;
  error.position ??= descend(tree, 'path' in error ? (error.path as Path) : []);
  return error;
}

export function positionOf(error: unknown): Position | undefined {
  return error instanceof DevnetError ? error.position : undefined;
}

export function errorAt(at: Position, message: string, hint: string): InputError {
  const error = new InputError(message, { hint, place: { file: at.file.name, line: at.line } });
  error.position = at;
  return error;
}

/** Runs `work`, whose errors have paths that start at `tree`. */
export function located<Result>(tree: Tree, work: () => Result): Result {
  try {
    const result = work();
    if (!(result instanceof Promise)) return result;
    return result.catch((error: unknown) => Promise.reject(locate(error, tree))) as Result;
  } catch (error) {
    throw locate(error, tree);
  }
}
