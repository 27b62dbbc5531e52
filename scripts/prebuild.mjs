// Unpacks the shipped runtime and compiles the shipped contracts, into dist/. That would be a fifth
// of a short run. Probed builds hold a secret of their process, so they cannot be made ahead.

import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { URL } from 'node:url';

const built = createRequire(new URL('../dist/', import.meta.url));
const { PREBUILT_FOLDER, writePrebuilt } = built('./base/prebuilt');
const { fixtureNames, loadFixture } = built('./contract/artifact-file');
const { encodeCompiled } = built('./executor/engine/compiled-format');
const { compileContract } = built('./executor/engine/compiler');
const { FUEL_FILE, TWIN_FILES } = built('./executor/engine/files');
const { unpackRuntime } = built('./executor/runtime-code');

rmSync(PREBUILT_FOLDER, { recursive: true, force: true });
for (const file of ['runtime.wasm', TWIN_FILES.runtime, FUEL_FILE]) {
  const code = readFileSync(`fixtures/${file}`);
  writePrebuilt(code, unpackRuntime(code));
}
for (const { code } of fixtureNames().map(loadFixture)) {
  writePrebuilt(code, encodeCompiled(compileContract(code)));
}
