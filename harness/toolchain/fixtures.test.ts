import { readdirSync, readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { Abi } from '@polkadot/api-contract';
import { decompress } from 'fzstd';
import { engineModules } from '../../scripts/build-engine';
import { fromHex, toHex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { packageFile } from '../base/package-files';
import { RUNTIMES } from '../executor/engine/files';
import { OutputFolder } from './manifest';
import { hashWith, sourceHash } from './source-hash';
import { openWorkspace, readCrate } from './workspace';

const folder = new OutputFolder(packageFile('fixtures'));
const workspace = openWorkspace(packageFile('contracts'));
const contracts = workspace.members.filter((crate) => crate.isContract);
const read = (fileName) => readFileSync(packageFile('fixtures', fileName));
const MODULES = [
  ...RUNTIMES.map((name) => `${name}.wasm`),
  ...engineModules().map(({ file }) => file),
];
const MACHINE_PATH = /\/(root|home|Users|work|opt|tmp)\/|\.cargo\/|index\.crates\.io/;

describe('the fixtures (`npm run build:fixtures` mends a failure)', () => {
  const expected = contracts.flatMap((crate) =>
    ['contract', 'coverage'].map((extension) => [`${crate.name}.${extension}`, crate]),
  );

  test.each(expected)('%s was built from the present source', (fileName, crate) => {
    const bundle = packageFile('fixtures', `${crate.name}.contract`);
    const companion = fileName.endsWith('.coverage') ? bundle : undefined;
    expect(folder.isFresh(fileName, hashWith(sourceHash(workspace, crate), companion))).toBe(true);
  });

  test.each(RUNTIMES)('%s.wasm was built from the present source', (name) => {
    const runtime = openWorkspace(packageFile(name));
    expect(folder.isFresh(`${name}.wasm`, sourceHash(runtime, readCrate(runtime.root)))).toBe(true);
  });

  test.each(engineModules())('$file was built from the present source', ({ file, source }) => {
    expect(folder.isFresh(file, source)).toBe(true);
  });

  test('none is left over from a crate that is gone', () => {
    const names = [...expected.map(([name]) => name), ...MODULES, 'manifest.json'];
    expect(readdirSync(folder.directory).sort()).toEqual(names.sort());
  });

  test.each(contracts)('@polkadot/api-contract reads $name', ({ name }) => {
    const abi = new Abi(read(`${name}.contract`).toString());
    expect(abi.info.contract.name.toString()).toBe(name);
    expect(abi.constructors.length).toBeGreaterThan(0);
    expect(abi.messages.length).toBeGreaterThan(0);
    expect(abi.info.source.wasmHash.toHex()).toBe(
      toHex(blake2_256(abi.info.source.wasm.toU8a(true))),
    );
  });

  test('none names a path of the machine that built it', () => {
    const contents = contracts.flatMap(({ name }) => {
      const bundle = read(`${name}.contract`);
      const code = fromHex(JSON.parse(bundle.toString()).source.wasm);
      return [bundle, code, brotliDecompressSync(read(`${name}.coverage`))];
    });
    const runtimes = MODULES.map((name) => decompress(read(name).subarray(8)));
    for (const content of [...contents, ...runtimes]) {
      expect(MACHINE_PATH.exec(Buffer.from(content).toString('latin1'))).toBeNull();
    }
  });
});
