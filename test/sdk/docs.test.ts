import { readFileSync } from 'node:fs';
import { format } from 'node:util';
import { packageFile } from '../../harness/base/package-files';
import * as client from '../../harness/client';
import { servedDevnet } from './devnet';
import { DOCS_SCENARIO, wholePage } from './examples';

const devnet = servedDevnet(DOCS_SCENARIO);

test('the examples print what their comments say', async () => {
  const { code, printed } = wholePage(devnet.up);
  const body = code
    .replace(/^import (\{.*\}) from ('.*');/gm, 'const $1 = modules[$2];')
    .replace('node_modules/aa-devnet', packageFile());
  const lines = [];
  const modules = { 'aa-devnet/client': client, 'node:fs': { readFileSync } };
  const log = (...parts) => lines.push(format(...parts));
  await new Function('modules', 'console', `return (async () => {${body}})()`)(modules, { log });
  expect(printed.length).toBeGreaterThan(10);
  expect(lines).toEqual(printed);
});
