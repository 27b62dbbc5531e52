// The tables and the example of the bundler's pages, held to the code.

import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { UNIT } from '../../harness/base/amount';
import { packageFile } from '../../harness/base/package-files';
import { DEFAULT_CONFIG, resolveConfig } from '../../harness/bundler/config';
import { RULE_CODES } from '../../harness/bundler/rules';
import { openApi } from '../../harness/bundler/server/openapi';
import { bundlerMethods } from '../../harness/bundler/server/serve';
import { HARMLESS_FUNCTIONS } from '../../harness/bundler/validation/host-functions';
import * as api from '../../harness/client';
import { BUNDLER_CODES } from '../../harness/protocol/bundler-codes';
import { NOBODY, script, Site } from './site';

const site = Site.forEachTest();
const [bundlerPage, rulesPage] = ['bundler', 'rules'].map((name) =>
  readFileSync(packageFile('docs/reference', `${name}.md`), 'utf8'),
);

function rows(page, firstCell) {
  const all = page.split('\n').map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim().replaceAll('`', '')),
  );
  return all.filter(([first = '']) => firstCell.test(first));
}

const names = (page, firstCell) =>
  rows(page, firstCell)
    .map(([name]) => name)
    .sort();
const RULE = /[A-Z]{2,4}-\d{3}/g;

test('the rules with a code are those that a refusal can name', () => {
  const coded = rows(rulesPage, /^[A-Z]+-\d{3}$/).filter(([, , code]) => code);
  expect(Object.fromEntries(coded.map(([id, , code]) => [id, Number(code)]))).toEqual(RULE_CODES);
});

test('the rules that apply are those that the source names', () => {
  const source = readdirSync(packageFile('harness/bundler'), { recursive: true })
    .filter((file) => /(?<!\.test)\.ts$/.test(file))
    .map((file) => readFileSync(packageFile('harness/bundler', file), 'utf8'));
  const named = new Set(
    source
      .join()
      .match(RULE)
      .filter((id) => !id.startsWith('ERC')),
  );
  const applying = rows(rulesPage, /^[A-Z]+-\d{3}$/).filter(([, status]) => status !== 'n/a');
  expect(applying.map(([id]) => id).sort()).toEqual([...named].sort());
});

test('the host functions that are allowed anywhere are listed', () => {
  const [, list] = /allowed anywhere:([^.]*)\./.exec(rulesPage);
  expect(new Set(list.match(/\w+/g))).toEqual(HARMLESS_FUNCTIONS);
});

test('every parameter is listed, with its default', () => {
  const listed = rows(bundlerPage.slice(bundlerPage.indexOf('## Parameters')), /^[a-z]/);
  expect(
    resolveConfig(Object.fromEntries(listed.map(([key, value]) => [key, parse(value)])), {}),
  ).toEqual(DEFAULT_CONFIG);
});

test('every method, route and error code is listed', () => {
  expect(names(bundlerPage, /^([a-z]+_\w+|sendUserOperation|getUserOpStatus)$/)).toEqual(
    Object.keys(bundlerMethods(site.bundler, {})).sort(),
  );
  const routes = Object.entries(openApi().paths).map(
    ([path, item]) => `${Object.keys(item)[0].toUpperCase()} ${path}`,
  );
  expect(names(bundlerPage, /^(GET|POST) /)).toEqual(routes.sort());
  expect(names(bundlerPage, /^-32/)).toEqual(Object.values(BUNDLER_CODES).map(String).sort());
});

test('what the page names of the client can be imported', () => {
  for (const name of ['BundlerRestClient', 'RpcError', 'refusalData', 'withStubs', 'signUserOp']) {
    expect([name, bundlerPage.includes(name), typeof api[name]]).toEqual([name, true, 'function']);
  }
});

test('the example of the client runs', async () => {
  const [, imported, body] = /```ts\nimport \{(.*)\} from 'aa-devnet\/client';\n([^`]*)```/.exec(
    bundlerPage,
  );
  const code = `const {${imported}} = api; return (async () => { ${body}; return receipt; })()`;
  const run = new Function(
    'api',
    'sender',
    'recipient',
    'signer',
    code.replace('http://127.0.0.1:3000', site.server.httpUrl),
  );
  site.bundler.configure({ mode: 'auto', bundleInterval: 1 });
  const receipt = await run(api, site.at.wallet, NOBODY, {
    stubSignature: () => script(),
    sign: () => script(),
  });
  expect([receipt.success, await site.rig.balance(NOBODY)]).toEqual([true, UNIT]);
});
