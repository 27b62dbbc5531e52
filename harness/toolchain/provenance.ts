// Ties an artifact to the crate that it is built from, and tells whether it still matches. No Rust runs.

import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, parse, resolve, sep } from 'node:path';
import { loadArtifact } from '../contract/artifact-file';
import { changedSource, coverageFileOf, readCoverageBuild } from '../coverage/build-file';
import { OutputFolder } from './manifest';
import { hashWith, sourceFiles, sourceHash } from './source-hash';
import { ancestors, type Crate, localCrates, openWorkspace, type Workspace } from './workspace';

export interface Provenance {
  readonly workspace: Workspace;
  readonly crate: Crate;
}

export interface Staleness {
  /** The artifact is missing, or is not what its source builds to. */
  readonly artifact: boolean;
  /** The same of its coverage build. */
  readonly coverage: boolean;
  /** We wrote it, or would. Another tool's artifact is that tool's to build again. */
  readonly isOurs: boolean;
}

/** The folder with the `target/ink` that holds a file. cargo-contract adds a level for a member. */
export function rootAboveTarget(file: string): string | undefined {
  const ink = ancestors(dirname(file))
    .slice(0, 2)
    .find((folder) => folder.endsWith(`${sep}target${sep}ink`));
  return ink && dirname(dirname(ink));
}

/** Where an artifact's crate may be, the cheapest to find first. */
function* candidates(
  file: string,
  recorded: { crate?: string | undefined } | undefined,
): Generator<string | undefined> {
  const folder = dirname(file);
  if (typeof recorded?.crate === 'string') yield resolve(folder, recorded.crate);
  yield rootAboveTarget(file);
  const build = readCoverageBuild(file);
  if (build) yield resolve(folder, build.crate);
  if (recorded) yield* ancestors(folder);
}

/** The crate that an artifact is built from, if its source is here. A broken `Cargo.toml` throws. */
export function provenanceOf(file: string): Provenance | undefined {
  const recorded = new OutputFolder(dirname(file)).entry(basename(file));
  for (const directory of candidates(file, recorded)) {
    if (directory === undefined || !existsSync(join(directory, 'Cargo.toml'))) continue;
    const workspace = openWorkspace(directory);
    const crate = workspace.members.find(
      (member) => member.isContract && (member.name === parse(file).name || isCopyOf(member)),
    );
    if (crate) return { workspace: { ...workspace, bufferSize: recorded?.bufferSize }, crate };
  }
  return undefined;

  function isCopyOf({ directory }: Crate): boolean {
    const build = recorded || rootAboveTarget(file) ? undefined : readCoverageBuild(file);
    return build !== undefined && resolve(dirname(file), build.crate) === directory;
  }
}

/** The files whose change may make an artifact stale. */
export function inputsOf({ workspace, crate }: Provenance): string[] {
  return [
    ...['Cargo.toml', 'Cargo.lock', '.cargo/config.toml'].map((name) => join(workspace.root, name)),
    ...localCrates(crate).flatMap(({ directory }) => sourceFiles(directory)),
  ];
}

/** For an artifact that no manifest lists: by the source in its coverage build, or else by the files' times. */
function seemsStale(file: string, { crate }: Provenance): boolean {
  const build = readCoverageBuild(file);
  if (build?.codeHash === loadArtifact(file).codeHash)
    return changedSource(build, file) !== undefined;
  // A checkout gives files any times, but holds no `target`.
  if (rootAboveTarget(file) === undefined) return false;
  const builtAt = statSync(file).mtimeMs;
  return localCrates(crate)
    .flatMap(({ directory }) => sourceFiles(directory))
    .some((source) => statSync(source).mtimeMs > builtAt);
}

export function stalenessOf(file: string, provenance: Provenance): Staleness {
  const { workspace, crate } = provenance;
  const [folder, name] = [new OutputFolder(dirname(file)), basename(file)];
  if (!existsSync(file)) {
    const isOurs =
      file === join(workspace.root, 'target', 'ink', `${crate.name}.contract`) ||
      folder.entry(name) !== undefined;
    return { artifact: true, coverage: isOurs, isOurs };
  }
  if (!folder.isIntact(name)) {
    return { artifact: seemsStale(file, provenance), coverage: false, isOurs: false };
  }
  const source = sourceHash(workspace, crate);
  return {
    artifact: folder.entry(name)?.source !== source,
    coverage: !folder.isFresh(basename(coverageFileOf(file)), hashWith(source, file)),
    isOurs: true,
  };
}
