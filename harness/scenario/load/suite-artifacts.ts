import { sep } from 'node:path';
import { packageFile } from '../../base/package-files';
import type { Warning } from '../../base/warning';
import { staleWarningsOf } from '../../toolchain/stale-warnings';
import { stepsOf } from './program';
import type { Suite, SuiteEntry } from './suite';
import { child } from './tree';

function artifactsOfEntry(entry: SuiteEntry): string[] {
  const declared = 'scenario' in entry ? entry.scenario.declarations : [];
  return [
    ...declared
      .map(({ tree }) => child(tree, 'bundle')?.value)
      .filter((file) => typeof file === 'string'),
    ...('scenario' in entry ? stepsOf(entry.scenario.program) : []).flatMap(({ files }) => files),
    ...entry.dependencies.filter((file) => file.endsWith('.contract')),
  ];
}

/** The artifact files that scenarios name, but for the shipped ones. */
export function artifactsOf(suite: Suite): string[] {
  return [...new Set(suite.flatMap(artifactsOfEntry))].filter(
    (file) => !file.startsWith(packageFile('fixtures') + sep),
  );
}

/** A warning for each of the scenarios' artifacts that is older than its source. It builds nothing. */
export function staleArtifactWarnings(suite: Suite): Warning[] {
  return artifactsOf(suite).flatMap(staleWarningsOf);
}
