import { cpSync } from 'node:fs';
import { tempProject } from '../cli/helpers';

/** A project that is a copy of the sample's workspace. */
export function copyOfSample() {
  const project = tempProject();
  cpSync(__dirname, project.cwd, { recursive: true });
  return project;
}
