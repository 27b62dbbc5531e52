// forge from its makers' npm packages, with the npm build of solc, so that nothing is downloaded.

import { execFile } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { packageFile } from '../../harness/base/package-files';
import { scratch } from '../processes';

const installed = (...path: string[]): string => packageFile('bench', 'node_modules', ...path);

export function foundryBinary(tool: 'forge' | 'anvil'): string {
  const folder = readdirSync(installed('@foundry-rs')).find((name) => name.startsWith(`${tool}-`));
  if (!folder) throw new Error(`Foundry has no build of ${tool} for this machine on npm`);
  const binary = installed('@foundry-rs', folder, 'bin', tool);
  chmodSync(binary, 0o755);
  return binary;
}

export interface ForgeProject {
  root: string;
  /** Runs forge in the project and gives what it printed, also if a test failed. */
  forge(args: string[], env?: Record<string, string>): Promise<string>;
}

/**
 * Compiles these Solidity files as a project's tests. They can import `@openzeppelin/contracts` and
 * `@account-abstraction/contracts`. `settings` are further tables of `foundry.toml`.
 */
export async function forgeProject(files: string[], settings = ''): Promise<ForgeProject> {
  const root = mkdtempSync(join(scratch, 'forge-'));
  mkdirSync(join(root, 'test'));
  for (const file of files) cpSync(file, join(root, 'test', basename(file)));
  const libraries = ['@openzeppelin/contracts', '@account-abstraction/contracts'];
  for (const name of libraries)
    cpSync(installed(name), join(root, 'lib', name), { recursive: true });
  const profile = {
    solc: packageFile('bench', 'evm', 'solc.mjs'),
    offline: true,
    optimizer: true,
    evm_version: 'cancun',
    remappings: libraries.map((name) => `${name}/=lib/${name}/`),
  };
  const lines = Object.entries(profile).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  writeFileSync(join(root, 'foundry.toml'), ['[profile.default]', ...lines, settings].join('\n'));

  const run = (args: string[], env = {}): Promise<{ stdout: string }> =>
    promisify(execFile)(foundryBinary('forge'), args, {
      cwd: root,
      env: { ...process.env, ...env },
      maxBuffer: 2 ** 28,
    });
  await run(['build']);
  return {
    root,
    forge: async (args, env) => {
      const ended = await run(args, env).catch((error: { stdout?: string }) => {
        if (!error.stdout) throw error;
        return error;
      });
      return ended.stdout ?? '';
    },
  };
}
