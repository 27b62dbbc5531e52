import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Endpoints } from '../../scripts/release/routes';
import { startCli, tempProject, type Project } from '../cli/helpers';

export const ROOT = join(__dirname, '..', '..');

/** The versions that `npm run pin-release` has kept here. */
export const RELEASES = readdirSync(__dirname).filter((name) => /^\d+\.\d+\.\d+/.test(name));

export function pinned(version: string, file: string) {
  return JSON.parse(readFileSync(join(__dirname, version, file), 'utf8'));
}

/** A copy of the project in which that release stored its files. */
export function projectOf(version: string): Project {
  const project = tempProject();
  cpSync(join(__dirname, version, 'project'), project.cwd, { recursive: true });
  return project;
}

export async function whileUp(
  { cwd }: Project,
  args: string[],
  use: (endpoints: Endpoints) => Promise<void>,
): Promise<void> {
  const up = startCli(['up', '--json', '--port', '0', '--bundler-port', '0', ...args], { cwd });
  try {
    await use(JSON.parse(await up.waitFor('\n')));
  } finally {
    up.interrupt();
    await up.done;
  }
}

export const missing = (before: readonly string[], now: readonly string[]) =>
  before.filter((item) => !now.includes(item));

export const readJson = (file: string) => JSON.parse(readFileSync(join(ROOT, file), 'utf8'));
