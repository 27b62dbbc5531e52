// Builds substrate-contracts-node from its crates, optimised and without its parachain mode, and
// prints the executable's path. It needs Rust, a C compiler and protoc with its standard files.

import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheFile } from '../harness/base/cache-files';
import { EnvironmentError } from '../harness/base/errors';
import { exitCodeFor } from '../harness/base/exit-code';
import { packageFile } from '../harness/base/package-files';
import { NODE_NAME, NODE_VERSION } from '../harness/launch/binary';
import { formatError } from '../harness/report/terminal/error';
import { type Cargo, runTool } from '../harness/toolchain/cargo';
import { findRust, registryFolders, run } from '../harness/toolchain/rust';
import { openWorkspace } from '../harness/toolchain/workspace';
import { compileRuntime, packRuntime } from './build-runtime';

const FOLDER = cacheFile('node');

/** Where each of the node's own files goes in our crate. */
const NODE_FILES = {
  'src/service.rs': 'src/service/dev.rs',
  'src/chain_spec.rs': 'src/chain_spec/dev.rs',
  'src/rpc.rs': 'src/rpc.rs',
};

/** As substrate-wasm-builder builds a runtime for a release. */
const RUNTIME_WORKSPACE = `
[workspace]
[profile.release]
panic = "abort"
lto = "thin"
`;

function log(text: string): void {
  process.stderr.write(text);
}

/** Cargo compiles again whatever has a new time, so a file that is the same is left alone. */
function update(file: string, content: Uint8Array | string): void {
  if (existsSync(file) && readFileSync(file).equals(Buffer.from(content))) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

/** The folder into which Cargo has unpacked one of the node's crates. */
async function download(name: string): Promise<string> {
  await run('cargo', ['info', '--quiet', `${name}@${NODE_VERSION}`], { cwd: packageFile('.') });
  const found = registryFolders()
    .map((folder) => join(folder, `${name}-${NODE_VERSION}`))
    .find(existsSync);
  if (found) return found;
  throw new EnvironmentError(`Cargo did not unpack ${name} ${NODE_VERSION}`);
}

/** A copy of a crate, with the versions that the node locks and the project's Rust. */
async function stage(name: string, source: string, node: string): Promise<Cargo> {
  const root = join(FOLDER, name);
  cpSync(source, root, { recursive: true, preserveTimestamps: true });
  cpSync(join(node, 'Cargo.lock'), join(root, 'Cargo.lock'));
  cpSync(packageFile('rust-toolchain.toml'), join(root, 'rust-toolchain.toml'));
  const targetDirectory = join(FOLDER, 'target', name);
  return { rust: await findRust(root), workspace: openWorkspace(root), targetDirectory, log };
}

async function buildNodeRuntime(node: string): Promise<Uint8Array> {
  const source = await download('contracts-node-runtime');
  const cargo = await stage('runtime', source, node);
  const manifest = readFileSync(join(source, 'Cargo.toml'), 'utf8');
  update(join(cargo.workspace.root, 'Cargo.toml'), manifest + RUNTIME_WORKSPACE);
  return packRuntime(await compileRuntime(cargo));
}

async function buildNode(): Promise<string> {
  const node = await download('contracts-node');
  const runtime = await buildNodeRuntime(node);
  const cargo = await stage('solo', packageFile('scripts', 'node'), node);
  const { root } = cargo.workspace;
  update(join(root, 'runtime.wasm'), runtime);
  for (const [ours, theirs] of Object.entries(NODE_FILES)) {
    update(join(root, ours), readFileSync(join(node, theirs)));
  }
  const env = { CARGO_ENCODED_RUSTFLAGS: '--cap-lints=allow' };
  await runTool(cargo, 'cargo', ['build', '--release'], { log, env });
  return join(cargo.targetDirectory, 'release', NODE_NAME);
}

buildNode().then(console.log, (error: unknown) => {
  process.stderr.write(formatError(error));
  process.exitCode = exitCodeFor(error);
});
