import Ajv from 'ajv';
import { readFileSync } from 'node:fs';
import { parse, parseAllDocuments } from 'yaml';
import { packageFile } from '../../base/package-files';
import { findScenarioFiles } from './find-files';
import { scenarioJsonSchema } from './json-schema';

const published = JSON.parse(readFileSync(packageFile('schema', 'scenario.schema.json'), 'utf8'));
const validate = new Ajv({ strictTypes: false, strictRequired: false }).compile(published);

test('the published schema is current; if not, run npm run build:schema', () => {
  expect(published).toEqual(JSON.parse(JSON.stringify(scenarioJsonSchema())));
});

test('it accepts every shipped scenario', () => {
  const faults = findScenarioFiles([packageFile('scenarios')]).flatMap(({ path }) =>
    parseAllDocuments(readFileSync(path, 'utf8'), { merge: true }).flatMap((document) =>
      validate(document.toJS({ maxAliasCount: -1 }))
        ? []
        : [{ path, errors: validate.errors?.slice(0, 3) }],
    ),
  );
  expect(faults).toEqual([]);
});

test.each([
  'nmae: x',
  'steps: [{ cal: a.b }]',
  'steps: [{ call: a.b, query: a.b }]',
  'steps: [{ call: a.b, expect: { revert: X } }]',
  'steps: [{ op: w, expect: { returns: 1 } }]',
  'steps: [{ transfer: bob }]',
  'steps: [{ repeat: 2, steps: [{ bundle: later }] }]',
  'accounts: { w: { kind: simple, ownr: bob } }',
  'bundler: { minstak: 1 }',
])('it refuses %s', (text) => {
  expect(validate(parse(text))).toBe(false);
});
