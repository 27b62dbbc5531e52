// A project whose contracts/ is a copy of the sample workspace.

import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../harness/base/package-files';
import { tempProject, type Project } from './helpers';

export const SOURCE = 'contracts/sample/src/lib.rs';
export const BUNDLE = 'contracts/built/sample.contract';
export const COVERAGE = 'contracts/built/sample.coverage';

export const storing = (bundle = BUNDLE): string => `name: Stores
contracts:
  sample: { bundle: ../${bundle} }
steps:
  - { call: sample.store, args: [5], expect: { reverts: TooSmall } }
`;

export function sampleProject(
  files: Record<string, string> = { 'scenarios/own.yaml': storing() },
): Project {
  const project = tempProject(files);
  cpSync(packageFile('test', 'coverage-sample'), join(project.cwd, 'contracts'), {
    recursive: true,
  });
  return project;
}

export const setLeast = (project: Project, least: string): void =>
  project.write({
    [SOURCE]: project.read(SOURCE).replace(/if value < \S+ \{/, `if value < ${least} {`),
  });
export const remove = (project: Project, path: string): void =>
  rmSync(join(project.cwd, path), { recursive: true });
