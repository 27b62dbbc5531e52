// The contracts that coverage is of: all of the project's, whether or not a scenario uses them.

import { existsSync } from 'node:fs';
import { dirname, join, parse, resolve, sep } from 'node:path';
import { displayPath } from '../../base/display-path';
import { orNothing } from '../../base/errors';
import { packageFile } from '../../base/package-files';
import { describeInput, suggest } from '../../base/text';
import type { Warning } from '../../base/warning';
import { loadArtifact } from '../../contract/artifact-file';
import { projectRoot, type ProjectConfig } from '../../scenario/project-config';
import { findContracts } from '../../toolchain/find-contracts';
import { OutputFolder } from '../../toolchain/manifest';
import { provenanceOf } from '../../toolchain/provenance';
import { isInstalled } from '../../toolchain/stale-warnings';
import { openWorkspace } from '../../toolchain/workspace';

export interface OwnContract {
  name: string;
  /** Its artifact, which may not be built yet. */
  file: string;
  /** The folder of its crate, if that is here. */
  crate: string | undefined;
  /** Its artifact was made with a coverage build, or is still to be made. */
  expectsCoverageBuild: boolean;
}

export const isInFolder = (path: string, folder: string): boolean =>
  (path + sep).startsWith(join(folder, sep));
const crateStyle = (name: string): string => name.replaceAll('-', '_');

function describeArtifact(file: string): OwnContract {
  const artifact = orNothing(() => loadArtifact(file));
  const recorded = new OutputFolder(dirname(file)).entry(`${parse(file).name}.coverage`);
  return {
    name: artifact?.name ?? parse(file).name,
    file,
    crate: orNothing(() => provenanceOf(file))?.crate.directory,
    expectsCoverageBuild: !artifact || recorded !== undefined,
  };
}

export class OwnContracts {
  readonly judged: OwnContract[];
  readonly excluded: OwnContract[];
  /** The project is this package, so the shipped contracts are its own. */
  readonly areShipped: boolean;
  /** Each entry of `coverageExclude` is a contract's name, or else a path. */
  readonly #exclusions: { text: string; path: string }[];

  /** `named` are the artifacts that scenarios name, which may lie outside the project. */
  constructor(
    private readonly config: ProjectConfig,
    named: readonly string[],
  ) {
    const base = dirname(config.file ?? '');
    this.#exclusions = (config.coverageExclude ?? []).map((text) => ({
      text,
      path: resolve(base, text),
    }));
    const root = projectRoot(config);
    this.areShipped = root === resolve(packageFile());
    const all = this.#find(this.areShipped ? packageFile('fixtures') : root, named);
    const isExcluded = (one: OwnContract): boolean =>
      this.#exclusions.some((exclusion) => matches(exclusion, one));
    this.excluded = all.filter(isExcluded);
    this.judged = all.filter((one) => !isExcluded(one));
  }

  excludesPath(path: string): boolean {
    return this.#exclusions.some((exclusion) => isInFolder(resolve(path), exclusion.path));
  }

  excludesName(name: string): boolean {
    return this.#exclusions.some(({ text }) => crateStyle(text) === crateStyle(name));
  }

  /** Of the exclusions that name no contract, file or folder. */
  warnings(): Warning[] {
    const all = [...this.judged, ...this.excluded];
    return this.#exclusions
      .filter(
        (exclusion) => !existsSync(exclusion.path) && !all.some((one) => matches(exclusion, one)),
      )
      .map(({ text }) => ({
        code: 'unmatched-exclusion',
        message: `coverageExclude has ${describeInput(text)}, which is no contract, file or folder. ${suggest(
          text,
          all.map(({ name }) => name),
        )}`,
        file: displayPath(this.config.file ?? ''),
      }));
  }

  #find(root: string, named: readonly string[]): OwnContract[] {
    const workspaces = named
      .filter((file) => !isInstalled(file))
      .flatMap((file) => orNothing(() => provenanceOf(file))?.workspace.root ?? []);
    const found = [...new Set([root, ...workspaces])].map((folder) =>
      findContracts(folder, (crate) => !this.excludesPath(crate)),
    );
    const built = [
      ...new Set([...found.flatMap(({ artifactFiles }) => artifactFiles), ...named]),
    ].map(describeArtifact);
    const crates = new Map(
      found.flatMap((each) => each.crates).map((crate) => [crate.directory, crate]),
    );
    const unbuilt = [...crates.values()].filter(
      ({ name, directory }) =>
        !built.some((one) => (one.crate ? one.crate === directory : crateStyle(one.name) === name)),
    );
    return [
      ...built,
      ...unbuilt.map(({ name, directory }) => ({
        name,
        file: join(openWorkspace(directory).root, 'target', 'ink', `${name}.contract`),
        crate: directory,
        expectsCoverageBuild: true,
      })),
    ];
  }
}

function matches(
  { text, path }: { text: string; path: string },
  { name, file, crate }: OwnContract,
): boolean {
  return (
    crateStyle(text) === crateStyle(name) ||
    [file, crate].some((own) => own !== undefined && isInFolder(own, path))
  );
}
