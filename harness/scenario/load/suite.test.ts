import { readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileWith, folderWith, markedLine } from '../../../test/scenario/files';
import { packageFile } from '../../base/package-files';
import { stepsOf } from './program';
import { allSkippedWarnings, loadSuite, selectScenarios, suiteWarnings, type Suite } from './suite';

const named = (name: string, more = '') => `name: ${name}\n${more}\nsteps: [bundle: now]\n`;
const namesOf = (suite: Suite) =>
  suite.map((entry) => ('fault' in entry ? entry.fault : entry.name));

function scenarioOf(entry: Suite[number] | undefined) {
  if (entry && 'scenario' in entry) return entry.scenario;
  throw new Error(entry?.fault.message);
}

test('a folder gives its scenarios in order, and passes over what is none', () => {
  const folder = folderWith({
    'b.yml': `${named('b1')}---\n${named('b2')}`,
    'a/deep.json': '{ "name": "a", "steps": [{ "bundle": "now" }] }',
    'c.YAML': 'include: shared.yaml\nname: c',
    'nameless.yaml': 'steps: [bundle: now]',
    'shared.yaml': 'steps: [bundle: now]',
    '_base.yaml': 'broken: [',
    'counter.json': readFileSync(packageFile('fixtures', 'counter.contract')),
    'report.json': '{\n  "version": 1,\n  "passed": 0 }',
    'node_modules/x.yaml': 'broken: [',
    'notes.txt': '',
  });
  symlinkSync(folder, join(folder, 'a', 'loop'));
  const suite = loadSuite([folder, join(folder, 'b.yml')]);
  expect(namesOf(suite)).toEqual(['a', 'b1', 'b2', 'c', 'nameless']);
  expect(suite.map(({ index }) => index)).toEqual([0, 1, 2, 3, 4]);
});

test('a scenario that starts like a report is not passed over', () => {
  const folder = folderWith({ 'a.json': '{ "version": 1, "name": "a", "steps": [] }' });
  expect(namesOf(loadSuite([folder]))).toMatchObject([{ message: 'Unknown key "version"' }]);
});

const STEPS = '"steps": [{ "bundle": "now" }]';

test.each([
  ['a.json', `{ "contract": { "c": { "fixture": "counter" } }, ${STEPS} }`],
  ['a.json', '{ "contract": { "c": { "fixture": "counter" } } }'],
  ['a.json', `{ "source": { "by": "me" }, "accounts": {}, ${STEPS} }`],
  ['a.json', '{ "version": 1, "tags": ["a"], "stpes": [] }'],
  ['a.json', '{ "version": 1, "actions": [{ "call": "a.b" }] }'],
  ['a.json', `{ "version": 1, ${STEPS}`],
  ['token.schema.yaml', 'steps: [bundle: now]'],
  ['token.schema.yaml', 'name: x\ninclude: _base.yaml'],
  ['token.schema.json', `{ ${STEPS} }`],
  ['tsconfig-loader.yaml', 'steps: [bundle: now]'],
  ['package.yaml', 'steps: [bundle: now]'],
  ['target/a.yaml', 'steps: [bundle: now]'],
])('%s is not passed over when it holds %s', (name, text) => {
  const folder = folderWith({ [name]: text, 'z.yaml': named('z') });
  expect(loadSuite([folder]).map(({ dependencies }) => dependencies[0])).toContain(
    join(folder, name),
  );
});

test("other tools' files are passed over", () => {
  const folder = folderWith({
    'package.json': '{ "name": "mine", "keywords": ["a"] }',
    'tsconfig.build.json': '// Ours\n{ "include": ["src"] }',
    'aa-devnet.config.yaml': 'jobs: 2',
    'scenario.schema.json': readFileSync(packageFile('schema', 'scenario.schema.json')),
    'token.schema.yaml': 'type: object',
    'manifest.json': readFileSync(packageFile('fixtures', 'manifest.json')),
    'ink3.json': '{ "metadataVersion": "0.1.0", "V3": {} }',
    'target/CACHEDIR.TAG': '',
    'target/a.json': '[]',
    'z.yaml': named('z'),
  });
  expect(namesOf(loadSuite([folder]))).toEqual(['z']);
});

test('a scenario with a slip in its extension warns', () => {
  const folder = folderWith({ 'a.yaml.txt': named('a'), 'b.jsonc': '{}', 'z.yaml': named('z') });
  expect(suiteWarnings(loadSuite([folder]), [folder])).toMatchObject([
    { code: 'passed-over', file: expect.stringMatching(/a\.yaml\.txt$/) },
  ]);
});

test('a selection in which all is skipped warns', () => {
  const paths = [fileWith(`${named('later', 'skip: not yet')}---\n${named('now')}`)];
  expect(allSkippedWarnings(loadSuite(paths))).toEqual([]);
  expect(allSkippedWarnings(loadSuite(paths), { grep: 'later' })).toMatchObject([
    { code: 'all-skipped' },
  ]);
});

test('a misread tag warns when it keeps its scenario out', () => {
  const paths = [fileWith(`${named('a', 'tags: fast, big')}---\n${named('b', 'tags: fast')}`)];
  expect(suiteWarnings(loadSuite(paths), paths, { tags: ['fast'] })).toMatchObject([
    { code: 'misread-tags', line: 2 },
  ]);
});

test.each([
  'description: [One line, and another]\nsteps: [bundle: now]',
  'description: 7\nsteps: [bundle: now]',
  'steps: [{ query: a.b, save: n }, { query: a.b, save: n }]',
  'steps: [&loop { repeat: 2, index: i, steps: [bundle: now] }, *loop, { query: a.b, save: i }]',
])('loads %j', (text) => {
  expect(namesOf(loadSuite([fileWith(text)]))).toEqual(['scenario']);
});

test('finding no scenario is an error', () => {
  const folder = folderWith({ 'one.yaml': named('one', 'tags: fast'), 'empty/readme.md': '' });
  expect(() => loadSuite([join(folder, 'empty')])).toThrow(/No scenario found/);
  expect(() => loadSuite([join(folder, 'onr.yaml')])).toThrow(
    expect.objectContaining({ hint: 'Did you mean "one.yaml"?' }),
  );
  expect(() => selectScenarios(loadSuite([folder]), { tags: ['fats'] })).toThrow(
    expect.objectContaining({ hint: 'Did you mean "fast"?' }),
  );
});

test('a folder or a tag that gives no scenario warns, when others give some', () => {
  const folder = folderWith({ 'a/one.yaml': named('one', 'tags: fast'), 'ab/readme.md': '' });
  const paths = [join(folder, 'a'), join(folder, 'ab'), join(folder, 'a', 'one.yaml')];
  expect(suiteWarnings(loadSuite(paths), paths, { tags: ['fast', 'fats'] })).toEqual([
    { code: 'empty-folder', message: expect.any(String), file: expect.stringMatching(/\/ab$/) },
    { code: 'unmatched-tag', message: 'No scenario has the tag "fats". Did you mean "fast"?' },
  ]);
});

test('selection is by name, tag and shard, and never hides a bad file', () => {
  const texts = ['Red one', 'Blue', 'Red two'].map((name) => named(name, `tags: [${name[0]}]`));
  const suite = loadSuite([fileWith(texts.join('---\n'))]);
  expect(namesOf(selectScenarios(suite, { grep: 'red' }))).toEqual(['Red one', 'Red two']);
  expect(namesOf(selectScenarios(suite, { grep: 'e', tags: ['B', 'X'] }))).toEqual(['Blue']);
  expect(namesOf(selectScenarios(suite, { shard: { index: 2, count: 2 } }))).toEqual(['Blue']);
  const withBad = loadSuite([fileWith(`${named('good')}---\nstep: []`)]);
  expect(namesOf(selectScenarios(withBad, { grep: 'good' }))).toEqual([
    'good',
    expect.objectContaining({ kind: 'input', line: 5 }),
  ]);
});

test('includes come first, count once, and keep their own paths and lines', () => {
  const folder = folderWith({
    'main.yaml': 'include: [lib/_a.yaml, lib/_b.yaml]\nsteps:\n  - snapshot: main',
    'lib/_a.yaml': 'include: _b.yaml\nsteps:\n  - snapshot: a',
    'lib/_b.yaml':
      'accounts:\n  w: { bundle: w.wasm, signer: ../sign.ts }\nsteps:\n  - snapshot: b',
  });
  const [entry] = loadSuite([folder]);
  const steps = stepsOf(scenarioOf(entry).program);
  expect(
    steps.map(({ label, tree }) => `${label} ${basename(tree.file.path)}:${tree.line}`),
  ).toEqual(['b _b.yaml:4', 'a _a.yaml:3', 'main main.yaml:3']);
  const files = ['main.yaml', 'lib/_a.yaml', 'lib/_b.yaml', 'lib/w.wasm', 'lib/w.json', 'sign.ts'];
  expect(entry!.dependencies).toEqual(files.map((file) => join(folder, file)));
});

test.each([
  [{ '_a.yaml': 'include: main.yaml' }, /cycle/, '_a.yaml'],
  [{ '_a.yaml': 'keys: { zoe: {} }' }, /"zoe" is declared twice/, 'main.yaml'],
  [{ '_a.yaml': 'contract: {}' }, /Unknown key "contract"/, '_a.yaml'],
  [{}, /There is no file _a.yaml/, 'main.yaml'],
])('a bad include is named: %j', (files, message, file) => {
  const folder = folderWith({ 'main.yaml': 'include: _a.yaml\nkeys: { zoe: {} }', ...files });
  expect(namesOf(loadSuite([folder]))).toMatchObject([
    { message: expect.stringMatching(message), file: expect.stringContaining(file) },
  ]);
});

test('each case is a scenario', () => {
  const text = (name: string) =>
    `name: ${name}\ncases: [{ n: 1, to: { who: bob } }, { n: 2, to: { who: eve } }]\n` +
    'steps: [{ transfer: $to.who, value: "${n} UNIT" }]';
  const suite = loadSuite([fileWith(`${text('Pays $$${n}')}\n---\n${text('Pays')}`)]);
  expect(namesOf(suite)).toEqual(['Pays $1', 'Pays $2', 'Pays (case 1)', 'Pays (case 2)']);
  expect(stepsOf(scenarioOf(suite[1]).program)[0]!.label).toBe('eve');
});

test.each([
  ['```yaml # here\nname: x\n```', /Broken YAML/, /Remove the ``` lines/],
  ['// made by hand # here\n{ "name": "x" }', /Broken YAML/, /starts with #/],
  ['steps:\n  - transfer: bob\n    value: 1\u00a0UNIT # here', /integer/, /no-break space/],
  ['steps:\n  - bundle: “now” # here', /now or once/, /typographic/],
  ['nmae: x # here\nsteps: []', /Unknown key "nmae"/, /"name"/],
  ['- call: a.b # here', /not a scenario/, /mapping/],
  ['name: x # here', /no steps/, /steps/],
  ['name: x\nsteps: # here\n  call: a.b', /Expected a list/, /- item/],
  ['steps:\n  - cal: a.b # here', /Unknown key "cal"/, /"call"/],
  ['steps:\n  - bundle # here', /Expected a step/, /bundle: now/],
  ['steps:\n  - call: a.b\n  - expect: {} # here', /does not say what to do/, /step above/],
  ['steps:\n  - call: a.b\n    query: a.c # here', /both "call" and "query"/, /"- "/],
  ['steps:\n  - call: a.b\n    expct: {} # here', /Unknown key "expct"/, /"expect"/],
  ['steps:\n  - call: a.b\n    expect: # here', /Expected a mapping/, /key: value/],
  ['steps:\n  - call: a.b\n    expect:\n      revert: X # here', /"revert"/, /"reverts"/],
  ['steps:\n  - call: a.b\n    expect:\n      rejected: AA21 # here', /of a call/, /returns/],
  ['steps:\n  - op: w\n    expect:\n      returns: 1 # here', /of an operation/, /reverts/],
  ['steps:\n  - query: a.b\n    expect:\n      changes: {} # here', /of a query/, /returns/],
  ['steps:\n  - advance: 1h\n    expect: {} # here', /Unknown key "expect"/, /advance/],
  [
    'steps:\n  - bundle: now\n    expect:\n      ops: { a: { trap: true } } # here',
    /"trap"/,
    /"traps"/,
  ],
  ['steps:\n  - advance: 10 # here', /length of time/, /unit/],
  ['steps:\n  - transfer: bob # here', /Missing key "value"/, /value/],
  ['steps:\n  - transfer: bob\n    value: -1 # here', /out of range/, /from 0/],
  ['steps:\n  - op: w\n    calls:\n      - { cal: a.b } # here', /Unknown key "cal"/, /"call"/],
  ['steps:\n  - op: w\n    override: { nonse: 1 } # here', /"nonse"/, /"nonce"/],
  ['steps:\n  - check:\n      balances: {} # here', /"balances"/, /"balance"/],
  ['steps:\n  - repeat: 1000000 # here\n    steps: [bundle: now]', /out of range/, /100000/],
  [
    'steps:\n  - repeat: 999 # here\n    steps: [{ repeat: 999, steps: [bundle: now] }]',
    /too many/,
    /limit/,
  ],
  ['accounts:\n  w: { kind: simpel } # here', /Unknown kind/, /"simple"/],
  ['accounts:\n  w: { kind: simple, ownr: bob } # here', /"ownr"/, /"owner"/],
  ['accounts:\n  w: { owner: bob } # here', /Missing key "kind"/, /bundle/],
  [
    'contracts:\n  c: { fixture: counter, constructr: new } # here',
    /"constructr"/,
    /"constructor"/,
  ],
  ['bundler:\n  minstak: 1 # here', /"minstak"/, /"minStake"/],
  ['cases:\n  - { a: 1 }\n  - { b: 1 } # here', /no column "b"/, /"a"/],
  [
    'cases:\n  - { n: 1, ending: { reverts: true } } # here\nsteps: [{ call: a.b, args: [$n] }]',
    /Nothing uses the column "ending"/,
    /Write \$ending/,
  ],
  ['cases: [n: 0] # here\nx-unused: [$n]\nsteps: [bundle: now]', /Nothing uses/, /Write/],
  [
    'cases: [n: 0]\nsteps:\n  - { query: a.b, save: n } # here\n  - check: { pool: $n }',
    /\$n is both a column and a saved result/,
    /scenario.yaml:1/,
  ],
  [
    'cases: [n: 0]\nsteps:\n  - { repeat: 2, index: n, steps: [check: { pool: $n }] } # here',
    /a column and a loop counter/,
    /Rename/,
  ],
  [
    'steps:\n  - { query: a.b, save: n }\n  - { repeat: 2, index: n, steps: [bundle: now] } # here',
    /a saved result and a loop counter/,
    /Rename/,
  ],
  [
    'steps:\n  - repeat: 2\n    index: n\n    steps: [{ query: a.b, save: n }] # here',
    /a loop counter and a saved result/,
    /Rename/,
  ],
  [
    'steps:\n  - repeat: 2\n    index: n\n    steps: [{ repeat: 2, index: n, steps: [bundle: now] }] # here',
    /a loop inside it/,
    /Rename/,
  ],
  ['keys: { z: {} }\ndescription: # here\n  steps: [bundle: now]', /Expected text/, /indentation/],
  ['keys: { z: {} }\ndescription:\n  - bundle: now # here', /Expected text/, /indentation/],
  ['keys: { z: {} }\n$schema: # here\n  steps: [bundle: now]', /Expected text/, /indentation/],
  [
    'keys: { z: {} }\ndescription: > # here\n  Bundles.\n  steps:\n    - bundle: now',
    /part of the text of "description"/,
    /start of its line/,
  ],
  [
    'keys: { z: {} }\nx-shared:\n  a: &a 1\n  steps: # here\n    - bundle: now',
    /inside "x-shared"/,
    /start of its line/,
  ],
  [
    'steps:\n  - op: w\n    signing:\n      expect: { reverts: true } # here',
    /"expect" is inside "signing"/,
    /level/,
  ],
])('refuses %j', (text, message, hint) => {
  const line = markedLine(text);
  expect(namesOf(loadSuite([fileWith(text)]))).toEqual([
    {
      kind: 'input',
      message: expect.stringMatching(message),
      hint: expect.stringMatching(hint),
      file: expect.stringMatching(/scenario\.yaml$/),
      line,
      source: text.split('\n')[line - 1],
    },
  ]);
});
