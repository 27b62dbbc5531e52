import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { buildSettings } from './settings';
import {
  type Crate,
  localCrates,
  readToml,
  strings,
  type Table,
  table,
  type Workspace,
} from './workspace';

/** Raise it when the same source would build to something else, so that all goes stale. */
const RECIPE_VERSION = 1;

export function sha256(data: Uint8Array | string): string {
  return createHash('sha256').update(data).digest('hex');
}

/** A path that reads the same on every machine. */
export function portablePath(from: string, to: string): string {
  return relative(from, to).split(sep).join('/');
}

/** A crate's files, but for its documents, its build output and the crates inside it. */
export function sourceFiles(directory: string): string[] {
  return readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const path = join(directory, entry.name);
    if (!entry.isDirectory()) return /\.rs$|^Cargo\.toml$/.test(entry.name) ? [path] : [];
    const foreign = /^(\.|target$|node_modules$)/.test(entry.name);
    return foreign || existsSync(join(path, 'Cargo.toml')) ? [] : sourceFiles(path);
  });
}

/** The locked packages that a crate can reach, so that another crate's change does not count. */
function lockedPackages(workspace: Workspace, crate: Crate): string[] {
  const locked = Object.values(table(readToml(join(workspace.root, 'Cargo.lock')).package));
  const byName = new Map<unknown, Table[]>();
  for (const entry of locked.map((each) => table(each))) {
    byName.set(entry.name, [...(byName.get(entry.name) ?? []), entry]);
  }
  const lookUp = (reference: string): Table[] => {
    const [name, version] = reference.split(' ');
    return (byName.get(name) ?? []).filter((entry) => !version || entry.version === version);
  };
  const reached = new Set(lookUp(crate.packageName));
  for (const entry of reached) {
    for (const next of strings(entry.dependencies).flatMap(lookUp)) reached.add(next);
  }
  return [...reached]
    .map(({ name, version, checksum, source }) => [name, version, checksum ?? source].join(' '))
    .sort();
}

/** Changes whenever the crate, a crate that it reaches by path, a locked version or a setting does. */
export function sourceHash(workspace: Workspace, crate: Crate): string {
  const crates = localCrates(crate);
  const portable = (path: string): string => portablePath(workspace.root, path);
  const files = crates
    .flatMap(({ directory }) => sourceFiles(directory))
    // Git may check text out with either line ending.
    .map((file) => [portable(file), sha256(readFileSync(file, 'utf8').replaceAll('\r\n', '\n'))])
    .sort();
  const inherited = crates.map((local) => [
    local.package,
    local.dependencies.map((entry) => ({ ...entry, path: undefined })),
  ]);
  const settings = buildSettings(workspace, crate);
  const locked = lockedPackages(workspace, crate);
  return sha256(JSON.stringify({ RECIPE_VERSION, files, inherited, settings, locked }));
}

/** A coverage build is tied to its source, and also to the artifact that it stands in for. */
export function hashWith(source: string, artifactFile: string | undefined): string {
  if (artifactFile === undefined || !existsSync(artifactFile)) return source;
  return sha256(source + sha256(readFileSync(artifactFile)));
}
