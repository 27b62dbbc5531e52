import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { ancestors, table } from '../toolchain/workspace';

/** How the nearest `package.json` asks for this package. */
function specifierIn(folder: string): string | undefined {
  try {
    const manifest: unknown = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const all = { ...table(manifest, 'dependencies'), ...table(manifest, 'devDependencies') };
    return typeof all['aa-devnet'] === 'string' ? all['aa-devnet'] : undefined;
  } catch {
    return undefined;
  }
}

/** Why `npm ci` would fail in a fresh checkout of a project, if it installs this package from a file. */
export function installationWarning(project: string): string | undefined {
  const above = ancestors(resolve(project));
  const home = above.find((folder) => specifierIn(folder) !== undefined);
  const [, path] = /^file:(.+)/.exec((home && specifierIn(home)) ?? '') ?? [];
  if (home === undefined || path === undefined) return undefined;
  const file = resolve(home, path);
  const repository = ancestors(home).find((folder) => existsSync(join(folder, '.git'))) ?? home;
  const lead = `\`npm ci\` will fail in a fresh checkout, as in CI: aa-devnet is installed from ${path}`;
  if (!file.startsWith(join(repository, sep))) {
    return `${lead}, which is outside the project. Put the tarball of \`npm pack\` in vendor/, install it from there, and commit it.`;
  }
  const isIgnored =
    spawnSync('git', ['check-ignore', '-q', file], { cwd: dirname(file) }).status === 0;
  return isIgnored ? `${lead}, which Git ignores. Commit it with \`git add --force\`.` : undefined;
}
