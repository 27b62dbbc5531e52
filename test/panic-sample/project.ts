import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { tempProject, type Project } from '../cli/helpers';

export const SOURCE = 'contracts/src/lib.rs';

/** A project with a copy of the crate in contracts/, and one scenario that has these steps. */
export function faultyProject(steps: string): Project {
  const project = tempProject({
    'scenarios/own.yaml': `name: Faults
contracts:
  faulty: { bundle: ../contracts/built/faulty.contract, constructor: logged, args: [10] }
accounts:
  wallet: { kind: simple, owner: bob, balance: 9 UNIT, deployed: true }
steps:
${steps}`,
  });
  cpSync(__dirname, join(project.cwd, 'contracts'), { recursive: true });
  return project;
}
