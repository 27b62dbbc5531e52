import { readFileSync } from 'node:fs';
import { fromHex } from '../base/bytes';
import { packageFile } from '../base/package-files';
import { parseArtifact } from './artifact';
import { decodeField, StorageFields } from './storage-fields';

const book = { resolve: () => undefined, names: () => [], nameOf: () => undefined };

/** A contract with the one integer `total`, laid out as Solang does it. */
function fieldsIn(language: string) {
  const json = JSON.parse(readFileSync(packageFile('fixtures', 'counter.contract'), 'utf8'));
  json.source.language = language;
  json.types.push({ id: 900, type: { def: { primitive: 'u8' } } });
  const layout = {
    root: { root_key: '0x00000001', layout: { leaf: { key: '0x00000001', ty: 900 } }, ty: 900 },
  };
  json.storage = { struct: { name: 'Token', fields: [{ name: 'total', layout }] } };
  return new StorageFields(parseArtifact(json), book);
}

describe("a field in Solang's metadata, which may be a mapping", () => {
  const fields = fieldsIn('Solidity 0.3.2');

  test('is read if it holds something', () => {
    expect(decodeField(fields.find(['total']), fromHex('07'))).toBe(7n);
  });

  test('never passes for empty', () => {
    expect(() => decodeField(fields.find(['total']), undefined)).toThrow(/or it is a mapping/);
  });

  test('has no entries by name', () => {
    expect(() => fields.find(['total', 'alice'])).toThrow(/how to find an entry of total/);
  });
});
