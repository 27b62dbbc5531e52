// Gives a test a user's project with this package in it.

import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { lazy } from '../../harness/base/lazy';
import { packageFile } from '../../harness/base/package-files';
import { tempProject } from '../cli/helpers';

const manifest = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
/** What a user of the jest entry point and of TypeScript has anyway. */
const OWN_TOOLS = ['jest', '@jest/globals', 'expect', 'typescript', '@types/jest', '@types/node'];

/** Runs a shell command as a user would, without what npm and jest told this process. */
export function shell(command, cwd): Promise<{ code: number; output: string }> {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(?!config_(cache|registry|userconfig))|JEST_|GITHUB_|FORCE_COLOR)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), NO_COLOR: '1' };
  return new Promise((resolve) => {
    execFile('sh', ['-ec', command], { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      resolve({ code: Number(error?.code ?? 0), output: stdout + stderr }),
    );
  });
}

export async function succeed(command, cwd) {
  const { code, output } = await shell(command, cwd);
  if (code !== 0) throw new Error(`"${command}" exited with ${code}:\n${output}`);
  return output;
}

/** The sources, without anything that was built or installed. */
export function copyOfSources() {
  const { cwd } = tempProject();
  const isBuilt = (path) => /^\/(coverage|\.git)$|\/(node_modules|dist|target)$/.test(path);
  const filter = (path) => !isBuilt(path.slice(packageFile().length));
  cpSync(packageFile(), cwd, { recursive: true, filter });
  return cwd;
}

export const tarball = lazy(async () => {
  const sources = copyOfSources();
  symlinkSync(packageFile('node_modules'), join(sources, 'node_modules'));
  await succeed('npm pack --loglevel error', sources);
  return join(sources, `aa-devnet-${manifest.version}.tgz`);
});

function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  if (!existsSync(path)) symlinkSync(target, path);
}

const INSTALLERS = {
  /** Needs no registry: the dependencies that the package declares are linked from ours. */
  async unpacked(cwd) {
    const modules = join(cwd, 'node_modules');
    mkdirSync(join(modules, 'aa-devnet'), { recursive: true });
    await succeed(`tar xzf "${await tarball()}" --strip-components 1`, join(modules, 'aa-devnet'));
    for (const name of [...Object.keys(manifest.dependencies), ...OWN_TOOLS]) {
      link(packageFile('node_modules', name), join(modules, name));
    }
    link('../aa-devnet/bin/aa-devnet.js', join(modules, '.bin', 'aa-devnet'));
    link('../jest/bin/jest.js', join(modules, '.bin', 'jest'));
    link('../typescript/bin/tsc', join(modules, '.bin', 'tsc'));
  },
  tarball: async (cwd) => npmInstall(await tarball(), cwd),
  async git(cwd) {
    const repository = copyOfSources();
    const author = '-c user.name=test -c user.email=test@example.com';
    await succeed(`git init -q && git add -A && git ${author} commit -qm package`, repository);
    await npmInstall(`git+file://${encodeURI(repository)}`, cwd);
  },
};

function npmInstall(source, cwd) {
  const tools = ['jest', 'typescript', '@types/jest', '@types/node'].map(
    (name) => `"${name}@${manifest.devDependencies[name]}"`,
  );
  return succeed(`npm install --save-dev --prefer-offline "${source}" ${tools.join(' ')}`, cwd);
}

export async function projectWithPackage(how: keyof typeof INSTALLERS = 'unpacked') {
  const project = tempProject({ 'package.json': '{ "private": true }' });
  await INSTALLERS[how](project.cwd);
  return project;
}
