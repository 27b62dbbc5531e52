import { readFileSync, writeFileSync } from 'node:fs';
import { packageFile } from '../harness/base/package-files';
import { type BuildOptions, prepareCargo } from '../harness/toolchain/build';
import { artifactOf, exclusively, runCargo } from '../harness/toolchain/cargo';
import { remapFlags, WASM_TARGET } from '../harness/toolchain/rust';
import { sourceHash } from '../harness/toolchain/source-hash';
import { openWorkspace, readCrate } from '../harness/toolchain/workspace';

/** JSON among the sources, because Node, jest and browser bundlers can all import that. */
const OUTPUT = packageFile('harness', 'base', 'crypto-wasm.json');
const RUST_FLAGS = ['-C', 'target-feature=+bulk-memory', '-C', 'link-arg=--export=__heap_base'];

/** Builds `crypto/`, if it changed. */
export async function buildCrypto(
  options: Pick<BuildOptions, 'force' | 'log' | 'onFile'>,
): Promise<void> {
  const workspace = openWorkspace(packageFile('crypto'));
  const crate = readCrate(workspace.root);
  const built = JSON.parse(readFileSync(OUTPUT, 'utf8')) as { source: string };
  const rebuilt = options.force || built.source !== sourceHash(workspace, crate);
  if (rebuilt) {
    const cargo = await prepareCargo(workspace, 'runtime', options.log);
    await exclusively(cargo, async () => {
      const messages = await runCargo(
        cargo,
        [
          ...['rustc', '--lib', '--crate-type=cdylib', '--release', `--target=${WASM_TARGET}`],
          ...['-Zbuild-std=core', '-Zbuild-std-features=panic_immediate_abort'],
        ],
        { rustFlags: [...RUST_FLAGS, ...remapFlags(cargo.rust)] },
      );
      const wasm = readFileSync(artifactOf(messages, crate, '.wasm'), 'base64');
      const source = sourceHash(workspace, crate);
      writeFileSync(OUTPUT, `${JSON.stringify({ source, wasm }, null, 2)}\n`);
    });
  }
  options.onFile?.({ path: OUTPUT, rebuilt });
}
