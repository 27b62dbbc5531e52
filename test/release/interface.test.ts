// What a release offered is still offered. Anything may be added.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { readFlags, type Flags } from '../../scripts/release/flags';
import { documentedRoutes, servedMethods, type Routes } from '../../scripts/release/routes';
import { cli, tempProject } from '../cli/helpers';
import { missing, pinned, projectOf, readJson, RELEASES, whileUp } from './releases';
import { lostKeys } from './schema-keys';

const flagNames = (flags: Flags) =>
  Object.entries(flags).flatMap(([command, names]) => names.map((name) => `${command} ${name}`));

describe.each(RELEASES)('release %s', (version) => {
  test('every command has its flags, and every flag its choices', async () => {
    const now = await readFlags(async (command) => (await cli([...command, '--help'])).stdout);
    expect(missing(flagNames(pinned(version, 'flags.json')), flagNames(now))).toEqual([]);
  });

  test('every route is served', async () => {
    const { methods, rest }: Routes = pinned(version, 'routes.json');
    await whileUp(tempProject(), [], async (urls) => {
      for (const server of ['chain', 'bundler', 'console'] as const) {
        const served = await servedMethods(urls[server], [...methods[server], 'no_suchMethod']);
        expect(served).toEqual(methods[server]);
      }
      expect(missing(rest, await documentedRoutes(urls.bundler))).toEqual([]);
      for (const route of [...rest, 'GET /no-such-route']) {
        const [method, path] = route.split(' ');
        const { status } = await fetch(new URL(path!, urls.bundler), {
          method,
          ...(method === 'POST' && { body: '{}', headers: { 'content-type': 'application/json' } }),
        });
        expect([route, status !== 404 && status !== 405]).toEqual([route, rest.includes(route)]);
      }
    });
  });

  describe('JSON Schemas', () => {
    test.each(readdirSync(join(__dirname, version, 'schema')))('%s has every key', (name) => {
      const before = pinned(version, `schema/${name}`);
      expect(lostKeys(before, readJson(`schema/${name}`))).toEqual([]);
    });

    test('its scenarios and its recording are valid', () => {
      const validate = new Ajv({ strict: false }).compile(readJson('schema/scenario.schema.json'));
      const project = projectOf(version);
      for (const file of ['scenarios/sample.yaml', 'scenarios/wallet.yaml', 'recording.yaml']) {
        validate(parse(project.read(file)));
        expect([file, validate.errors]).toEqual([file, null]);
      }
    });
  });
});

test('a key or a choice that a schema loses is found, at any depth', () => {
  const schema = (step: object) => ({
    properties: { steps: { items: { anyOf: [{ $ref: '#/definitions/step' }] } } },
    definitions: { step: { properties: { nested: { $ref: '#/definitions/step' }, ...step } } },
  });
  const before = schema({ call: {}, mode: { enum: ['auto', 'manual'] } });
  const wider = schema({ call: {}, op: {}, mode: { enum: ['auto', 'manual', 'timed'] } });
  expect(lostKeys(before, wider)).toEqual([]);
  expect(lostKeys(before, schema({ mode: { const: 'auto' } }))).toEqual(
    expect.arrayContaining(['/steps/[]/call', '/steps/[]/nested/mode/="manual"']),
  );
});
