import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { compress, init } from '@bokuweb/zstd-wasm';
import { concat } from '../harness/base/bytes';
import { packageFile } from '../harness/base/package-files';
import type { RuntimeName } from '../harness/executor/engine/files';
import { COMPRESSION_MAGIC } from '../harness/executor/runtime-code';
import { type BuildOptions, prepareCargo } from '../harness/toolchain/build';
import { artifactOf, type Cargo, exclusively, runCargo } from '../harness/toolchain/cargo';
import { OutputFolder } from '../harness/toolchain/manifest';
import { remapFlags, WASM_TARGET } from '../harness/toolchain/rust';
import { sourceHash } from '../harness/toolchain/source-hash';
import {
  findRoot,
  localCrates,
  openWorkspace,
  readCrate,
  type Crate,
} from '../harness/toolchain/workspace';

const ZSTD_LEVEL = 19;

const RUST_FLAGS = [
  ...['--cap-lints', 'warn', '--cfg', 'substrate_runtime', '-C', 'target-cpu=mvp'],
  ...['-C', 'link-arg=--export-table', '-C', 'link-arg=--export=__heap_base'],
  ...['-C', 'link-arg=--import-memory'],
];

/** The folders of the workspaces that a runtime takes crates from, its own first. */
export function workspacesOf(runtime: Crate): string[] {
  return [...new Set(localCrates(runtime).map(({ directory }) => findRoot(directory)))];
}

/**
 * A pallet's generic code is compiled with the runtime, under its absolute path. In RUSTFLAGS the
 * remapping would make every checkout compile all of FRAME again.
 */
function remapOwnCrates(runtime: Crate): string[] {
  const flags = JSON.stringify(
    workspacesOf(runtime).map((root) => `--remap-path-prefix=${root}=${basename(root)}`),
  );
  const settings = localCrates(runtime).map(
    ({ packageName }) => `--config=profile.release.package.${packageName}.rustflags=${flags}`,
  );
  return ['-Zprofile-rustflags', ...settings];
}

/** Compiles a runtime's workspace, which `cargo` must have been prepared for. */
export async function compileRuntime(
  cargo: Cargo,
  more: { args: string[]; rustFlags: string[] } = { args: [], rustFlags: [] },
): Promise<Uint8Array> {
  const crate = readCrate(cargo.workspace.root);
  const messages = await runCargo(
    cargo,
    [
      ...['rustc', '--lib', '--crate-type=cdylib', '--release', '--no-default-features'],
      ...[`--target=${WASM_TARGET}`, '-Zbuild-std=core,alloc'],
      ...remapOwnCrates(crate),
      ...more.args,
    ],
    {
      rustFlags: [...RUST_FLAGS, ...more.rustFlags, ...remapFlags(cargo.rust)],
      env: { SKIP_WASM_BUILD: '1' },
    },
  );
  return readFileSync(artifactOf(messages, crate, '.wasm'));
}

/** As Substrate compresses a runtime. */
export async function packRuntime(wasm: Uint8Array): Promise<Uint8Array> {
  await init();
  return concat(COMPRESSION_MAGIC, compress(wasm, ZSTD_LEVEL));
}

/** Builds a runtime into the fixtures, if it changed. */
export async function buildRuntime(
  name: RuntimeName,
  options: Pick<BuildOptions, 'force' | 'log' | 'onFile'>,
): Promise<void> {
  const fileName = `${name}.wasm`;
  const workspace = openWorkspace(packageFile(name));
  const crate = readCrate(workspace.root);
  const folder = new OutputFolder(packageFile('fixtures'));
  const rebuilt = options.force || !folder.isFresh(fileName, sourceHash(workspace, crate));
  if (rebuilt) {
    const cargo = await prepareCargo(workspace, 'runtime', options.log);
    await exclusively(cargo, async () => {
      const source = sourceHash(workspace, crate);
      folder.write(fileName, await packRuntime(await compileRuntime(cargo)), source);
    });
  }
  options.onFile?.({ path: join(folder.directory, fileName), rebuilt });
}
