import { readFileSync } from 'node:fs';
import { fromHex } from '../../base/bytes';
import { packageFile } from '../../base/package-files';
import { decodeCompiled, encodeCompiled } from './compiled-format';
import { compileContract } from './compiler';

test('a compiled contract is read back as it was written', () => {
  const { source } = JSON.parse(readFileSync(packageFile('fixtures', 'counter.contract'), 'utf8'));
  const compiled = compileContract(fromHex(source.wasm));
  expect(decodeCompiled(encodeCompiled(compiled))).toEqual(compiled);
});
