import { sep } from 'node:path';
import { packageFile } from '../../base/package-files';
import type { Suite, SuiteEntry } from './suite';
import { child } from './tree';

function artifactsOfEntry(entry: SuiteEntry): string[] {
  const declared = 'scenario' in entry ? entry.scenario.declarations : [];
  return [
    ...declared
      .map(({ tree }) => child(tree, 'bundle')?.value)
      .filter((file) => typeof file === 'string'),
    ...entry.dependencies.filter((file) => file.endsWith('.contract')),
  ];
}

/** The bundle files that scenarios name, but for the shipped ones. */
export function artifactsOf(suite: Suite): string[] {
  return [...new Set(suite.flatMap(artifactsOfEntry))].filter(
    (file) => !file.startsWith(packageFile('fixtures') + sep),
  );
}

/** It came with a package, and is not the user's to build. */
export function isInstalled(file: string): boolean {
  return file.split(sep).includes('node_modules');
}
