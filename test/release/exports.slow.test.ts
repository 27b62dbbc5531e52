// What a release exported is still exported. Reading that takes the TypeScript compiler.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { entryPoints, readExports, type Exports } from '../../scripts/release/exports';
import { missing, pinned, readJson, RELEASES, ROOT } from './releases';

function exportedNames(exports: Exports): string[] {
  return Object.entries(exports).flatMap(([entry, names]) =>
    Object.entries(names).flatMap(([name, { members = [] }]) => [
      `${entry} ${name}`,
      ...members.map((member) => `${entry} ${name}.${member}`),
    ]),
  );
}

describe.each(RELEASES)('the exports of release %s', (version) => {
  const before: Exports = pinned(version, 'exports.json');
  let now: Exports;
  beforeAll(() => void (now = readExports(ROOT)));

  test('every name and member is there', () => {
    expect(missing(exportedNames(before), exportedNames(now))).toEqual([]);
  });

  test('every function takes the arguments that it took, and needs no more', () => {
    const changed = Object.entries(before).flatMap(([entry, names]) =>
      Object.keys(names).filter((name) => {
        const [old, current] = [names[name]!.parameters, now[entry]?.[name]?.parameters];
        return old && !(current && current.required <= old.required && current.all >= old.all);
      }),
    );
    expect(changed).toEqual([]);
  });

  test.each(Object.keys(before))('every value of %s loads', (entry) => {
    const module = require(new Map(entryPoints(ROOT)).get(entry)!);
    const values = Object.keys(before[entry]!).filter((name) => before[entry]![name]!.isValue);
    expect(values.filter((name) => module[name] === undefined)).toEqual([]);
  });

  test('the package exports the same paths and fixtures', () => {
    const { exports, fixtures } = pinned(version, 'files.json');
    expect(missing(exports, Object.keys(readJson('package.json').exports))).toEqual([]);
    expect(fixtures.filter((name) => !existsSync(join(ROOT, 'fixtures', name)))).toEqual([]);
  });
});
