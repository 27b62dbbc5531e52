import { spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { cacheFile } from '../base/cache-files';
import { EnvironmentError, InputError } from '../base/errors';

export const WASM_TARGET = 'wasm32-unknown-unknown';

/** Later compilers change the coverage format and the flags that keep contracts small. */
const RUST_SERIES = '1.85';
const INSTALL_HINT =
  `Run \`rustup toolchain install ${RUST_SERIES} --component rust-src\`, ` +
  `or put any cargo ${RUST_SERIES} with the standard library's source first on PATH.`;

export interface RunOptions {
  cwd: string;
  env?: Record<string, string>;
  /** Gets the tool's diagnostics as they come. */
  log?: ((text: string) => void) | undefined;
  signal?: AbortSignal | undefined;
}

export interface Rust {
  /** Such as `1.85.0`. */
  readonly version: string;
  readonly hostTarget: string;
  readonly sysroot: string;
  /** What makes `rustc` and `cargo` mean this compiler. */
  readonly env: Record<string, string>;
}

/** Runs a tool and gives its standard output. */
export function run(command: string, args: string[], options: RunOptions): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {
      cwd: options.cwd,
      // Building the standard library and counting branches are unstable options.
      env: { ...process.env, RUSTC_BOOTSTRAP: '1', ...options.env },
      stdio: ['ignore', 'pipe', 'pipe'],
      signal: options.signal,
    });
    const stop = (): void => void child.kill();
    process.once('exit', stop);
    let output = '';
    let diagnostics = '';
    child.stdout.setEncoding('utf8').on('data', (text: string) => (output += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      if (options.log) options.log(text);
      else diagnostics += text;
    });
    child.on('error', (cause) => {
      process.off('exit', stop);
      reject(new EnvironmentError(`Cannot run ${command}`, { hint: INSTALL_HINT, cause }));
    });
    child.on('close', (code, signal) => {
      process.off('exit', stop);
      if (code === 0) resolve(output);
      else if (signal) reject(new EnvironmentError(`${command} was stopped by ${signal}`));
      else reject(new InputError(`${command} failed\n${diagnostics}`.trim()));
    });
  });
}

const isSupported = (version: string): boolean => `${version}.`.startsWith(`${RUST_SERIES}.`);

function versionIn(about: string): string {
  return /^release: (\S+)/m.exec(about)?.[1] ?? 'unknown';
}

/** The folder's own compiler if that will do, and otherwise one that rustup has installed. */
async function chooseToolchain(cwd: string, env: Rust['env']): Promise<Rust['env']> {
  const ask = (command: string, ...args: string[]): Promise<string> =>
    run(command, args, { cwd, env }).catch(() => '');
  if (isSupported(versionIn(await ask('rustc', '-vV')))) return {};
  const installed = (await ask('rustup', 'toolchain', 'list')).match(/^\S+/gm) ?? [];
  const name = installed.find((toolchain) => isSupported(toolchain.replace(/-.*/, '')));
  return name ? { RUSTUP_TOOLCHAIN: name } : {};
}

export async function findRust(cwd: string, given: Rust['env'] = {}): Promise<Rust> {
  const env = { ...given, ...(await chooseToolchain(cwd, given)) };
  const ask = (...args: string[]): Promise<string> =>
    run('rustc', args, { cwd, env }).catch((cause: unknown) => {
      throw new EnvironmentError(`Building needs Rust ${RUST_SERIES}, found none`, {
        hint: INSTALL_HINT,
        cause,
      });
    });
  const about = await ask('-vV');
  const version = versionIn(about);
  if (!isSupported(version)) {
    throw new EnvironmentError(`Building needs Rust ${RUST_SERIES}, found ${version}`, {
      hint: INSTALL_HINT,
    });
  }
  const sysroot = (await ask('--print', 'sysroot')).trim();
  if (!existsSync(join(sysroot, 'lib', 'rustlib', 'src', 'rust', 'library'))) {
    throw new EnvironmentError(
      `Building needs Rust ${RUST_SERIES} with the standard library's source, found ${version} without it`,
      {
        hint: INSTALL_HINT,
      },
    );
  }
  return { version, sysroot, env, hostTarget: /^host: (\S+)/m.exec(about)?.[1] ?? '' };
}

export function describeRust({ version, sysroot }: Rust): string {
  return `Rust ${version} at ${sysroot}; building needs ${RUST_SERIES}`;
}

/** Flags that keep this machine's paths out of what is built. Workspace paths are relative. */
export function remapFlags(rust: Rust): string[] {
  return [
    `--remap-path-prefix=${rust.sysroot}=/rust`,
    ...registryFolders().map((folder) => `--remap-path-prefix=${folder}=/cargo`),
  ];
}

/** The folders into which Cargo unpacks crates, one for each registry. */
export function registryFolders(): string[] {
  const parent = join(process.env.CARGO_HOME ?? join(homedir(), '.cargo'), 'registry', 'src');
  return (existsSync(parent) ? readdirSync(parent).sort() : []).map((name) => join(parent, name));
}

/** Outside every project, so that ink! and the standard library are compiled once for all. */
export function targetDirectory(purpose: 'contracts' | 'runtime'): string {
  return cacheFile('target', purpose);
}
