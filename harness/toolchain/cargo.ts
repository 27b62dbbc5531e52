import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { InputError } from '../base/errors';
import { run, type RunOptions, type Rust, WASM_TARGET } from './rust';
import { type Crate, localCrates, type Table, table, type Workspace } from './workspace';

export interface Cargo {
  readonly rust: Rust;
  readonly workspace: Workspace;
  readonly targetDirectory: string;
  readonly log: ((text: string) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface CargoOptions {
  /** For the crates of the target platform. The user's own `RUSTFLAGS` are left out. */
  rustFlags: string[];
  env?: Record<string, string>;
}

/** One line of `--message-format json`. */
export interface CargoMessage {
  reason: string;
  package_id?: string;
  manifest_path?: string;
  filenames?: string[];
  target?: { name: string; kind: string[] };
  cfgs?: string[];
  linked_paths?: string[];
}

/** A build that was killed leaves its lock behind; this long without a sign of life frees it. */
const ABANDONED_AFTER = 30_000;
const LOCK_POLL_MS = 200;

/** `--config` arguments that set keys of `[profile.release]`. */
export function profileArguments(settings: Table): string[] {
  return Object.entries(settings).flatMap(([key, value]) => [
    '--config',
    `profile.release.${key}=${JSON.stringify(value)}`,
  ]);
}

/** Runs one of the chosen compiler's tools in the workspace. */
export function runTool(
  cargo: Cargo,
  command: string,
  args: string[],
  options: Omit<RunOptions, 'cwd'> = {},
): Promise<string> {
  const env = { ...cargo.rust.env, CARGO_TARGET_DIR: cargo.targetDirectory, ...options.env };
  return run(command, args, { ...options, cwd: cargo.workspace.root, env, signal: cargo.signal });
}

export async function runCargo(
  cargo: Cargo,
  [command = 'build', ...args]: string[],
  options: CargoOptions,
): Promise<CargoMessage[]> {
  const output = await runTool(
    cargo,
    'cargo',
    [command, '--message-format=json-render-diagnostics', ...args],
    {
      log: cargo.log,
      env: { CARGO_ENCODED_RUSTFLAGS: options.rustFlags.join('\x1f'), ...options.env },
    },
  );
  return output
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => table(JSON.parse(line)) as unknown as CargoMessage);
}

/** The file with this ending that a crate was compiled to. */
export function artifactOf(messages: CargoMessage[], crate: Crate, ending: string): string {
  const file = messages
    .filter((message) => message.manifest_path === join(crate.directory, 'Cargo.toml'))
    .flatMap((message) => message.filenames ?? [])
    .find((name) => name.endsWith(ending));
  if (file) return file;
  throw new InputError(`Cargo made no ${ending} file of ${crate.packageName}`, {
    hint: 'Leave `crate-type` out of its [lib] table.',
  });
}

/** Downloads the dependencies, and brings the lock file up to date. */
export async function fetchDependencies(cargo: Cargo): Promise<void> {
  const targets = [WASM_TARGET, cargo.rust.hostTarget].flatMap((target) => ['--target', target]);
  await runTool(cargo, 'cargo', ['fetch', ...targets], { log: cargo.log });
}

async function waitForLock({ targetDirectory, signal }: Cargo): Promise<() => Promise<void>> {
  for (;;) {
    try {
      return await lock(targetDirectory, { stale: ABANDONED_AFTER });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
      await sleep(LOCK_POLL_MS, undefined, { signal });
    }
  }
}

/** Cargo locks only while it runs, and we read its output afterwards. */
export async function exclusively<Result>(
  cargo: Cargo,
  work: () => Promise<Result>,
): Promise<Result> {
  mkdirSync(cargo.targetDirectory, { recursive: true });
  const release = await waitForLock(cargo);
  try {
    return await work();
  } finally {
    await release();
  }
}

/**
 * Cargo knows a local crate by its place in the workspace and by file times, so it could take
 * another checkout's build for this one's. Such builds are removed.
 */
export async function claim(cargo: Cargo, crate: Crate): Promise<void> {
  const owners = join(cargo.targetDirectory, 'owners');
  mkdirSync(owners, { recursive: true });
  for (const { packageName, directory } of localCrates(crate)) {
    const record = join(owners, packageName);
    if (existsSync(record) && readFileSync(record, 'utf8') !== directory) {
      const targets = [WASM_TARGET, cargo.rust.hostTarget].map((target) => `--target=${target}`);
      await runTool(cargo, 'cargo', ['clean', '--release', '-p', packageName, ...targets]);
    }
    writeFileSync(record, directory);
  }
}
