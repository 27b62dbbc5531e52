import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type * as Toml from 'smol-toml' with { 'resolution-mode': 'import' };
import { InputError, messageOf } from '../base/errors';
import { Memo } from '../base/memo';

// The package has a CommonJS build, but declares its types as ESM only.
const { parse, TomlError } = require('smol-toml') as typeof Toml;

/** A TOML table. */
export type Table = Record<string, unknown>;

export interface Crate {
  /** As Cargo knows the package. */
  readonly packageName: string;
  /** With `_` for `-`. Bundles are named so. */
  readonly name: string;
  readonly directory: string;
  /** The `[package]` table, with what it inherits from the workspace filled in. */
  readonly package: Table;
  /** Normal and build dependencies, with what they inherit filled in. Paths are absolute. */
  readonly dependencies: readonly Table[];
  /** Absolute. */
  readonly libraryFile: string;
  readonly isContract: boolean;
  readonly isMacro: boolean;
}

/** A Cargo workspace, or a lone crate, read without Cargo: staleness is checked without Rust. */
export interface Workspace {
  readonly root: string;
  readonly manifest: Table;
  readonly members: readonly Crate[];
  /** Stands for `INK_STATIC_BUFFER_SIZE` where the environment lacks it. */
  readonly bufferSize?: string | undefined;
}

export function table(value: unknown, ...path: string[]): Table {
  if (typeof value !== 'object' || value === null) return {};
  const [key, ...rest] = path;
  return key === undefined ? (value as Table) : table((value as Table)[key], ...rest);
}

export function strings(value: unknown): string[] {
  return Array.isArray(value) ? value.map(String) : [];
}

/** By their text. Every run checks its artifacts, and each check reads the same few files many times. */
const parsed = new Memo<string, Table>(256);

/** A missing file reads as empty. */
export function readToml(file: string): Table {
  if (!existsSync(file)) return {};
  try {
    const text = readFileSync(file, 'utf8');
    return parsed.get(text, () => parse(text));
  } catch (error) {
    const place = error instanceof TomlError ? { file, line: error.line } : { file };
    throw new InputError(messageOf(error).split('\n')[0] ?? '', { place });
  }
}

/** The directory itself, then each one above it. */
export function ancestors(directory: string): string[] {
  const parent = dirname(directory);
  return parent === directory ? [directory] : [directory, ...ancestors(parent)];
}

function manifestIn(directory: string): Table {
  return readToml(join(directory, 'Cargo.toml'));
}

/** The folder of the workspace around a crate, or else the crate's own. */
export function findRoot(directory: string): string {
  const root = ancestors(directory).find((candidate) => {
    const { workspace } = manifestIn(candidate);
    const excluded = strings(table(workspace).exclude).map((path) => resolve(candidate, path));
    return workspace && !excluded.some((path) => ancestors(directory).includes(path));
  });
  return root ?? directory;
}

function readDependencies(directory: string, manifest: Table, root: string): Table[] {
  const shared = table(manifestIn(root), 'workspace', 'dependencies');
  const spelt = (entry: unknown, base: string): Table => {
    if (typeof entry === 'string') return { version: entry };
    const { path } = table(entry);
    return typeof path === 'string' ? { ...table(entry), path: resolve(base, path) } : table(entry);
  };
  return [manifest, ...Object.values(table(manifest.target))]
    .flatMap((scope) => [table(scope, 'dependencies'), table(scope, 'build-dependencies')])
    .flatMap((entries) => Object.entries(entries))
    .map(([name, entry]) => ({
      name,
      ...(table(entry).workspace ? spelt(shared[name], root) : spelt(entry, directory)),
    }));
}

export function readCrate(directory: string): Crate {
  const manifest = manifestIn(directory);
  const root = findRoot(directory);
  const shared = table(manifestIn(root), 'workspace', 'package');
  const fields = Object.entries(table(manifest.package)).map(([key, value]): [string, unknown] => [
    key,
    table(value).workspace ? shared[key] : value,
  ]);
  const { name } = table(manifest.package);
  if (typeof name !== 'string') {
    throw new InputError('Expected a crate here, with a [package] name', {
      place: { file: join(directory, 'Cargo.toml') },
    });
  }
  const library = table(manifest.lib);
  const libraryFile = resolve(directory, String(library.path ?? 'src/lib.rs'));
  const source = existsSync(libraryFile) ? readFileSync(libraryFile, 'utf8') : '';
  return {
    packageName: name,
    name: name.replaceAll('-', '_'),
    directory,
    package: Object.fromEntries(fields),
    dependencies: readDependencies(directory, manifest, root),
    libraryFile,
    isContract: /^\s*#\[(\w+::)*contract\b/m.test(source),
    isMacro: library['proc-macro'] === true,
  };
}

/** The directories that a `members` pattern such as `doubles/*` names. */
function expand(directory: string, [segment, ...rest]: string[]): string[] {
  if (!existsSync(directory) || !statSync(directory).isDirectory()) return [];
  if (segment === undefined) return existsSync(join(directory, 'Cargo.toml')) ? [directory] : [];
  if (!segment.includes('*')) return expand(join(directory, segment), rest);
  const pattern = new RegExp(`^${segment.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`);
  return readdirSync(directory)
    .filter((entry) => pattern.test(entry))
    .sort()
    .flatMap((entry) => expand(join(directory, entry), rest));
}

/** The crate, then every crate that it reaches by path. */
export function localCrates(crate: Crate): Crate[] {
  const found = new Map([[crate.directory, crate]]);
  for (const { dependencies } of found.values()) {
    for (const { path } of dependencies) {
      if (typeof path === 'string' && !found.has(path)) found.set(path, readCrate(path));
    }
  }
  return [...found.values()];
}

/** Opens the workspace around a directory or a `Cargo.toml`. Members are those at or below it. */
export function openWorkspace(path: string): Workspace {
  const directory = resolve(basename(path) === 'Cargo.toml' ? dirname(path) : path);
  if (!existsSync(join(directory, 'Cargo.toml'))) {
    throw new InputError(`There is no Cargo.toml in ${relative('', directory) || 'this folder'}`, {
      hint: 'Name the folder of an ink! contract, or of a workspace of them.',
    });
  }
  const root = findRoot(directory);
  const manifest = manifestIn(root);
  const settings = table(manifest.workspace);
  const excluded = strings(settings.exclude).map((entry) => resolve(root, entry));
  const directories = [
    ...(manifestIn(directory).package ? [directory] : []),
    ...strings(settings.members).flatMap((pattern) => expand(root, pattern.split('/'))),
  ].filter((member) => ancestors(member).includes(directory) && !excluded.includes(member));
  return { root, manifest, members: [...new Set(directories)].map(readCrate) };
}
