import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Linter } from 'eslint';
import { parser } from 'typescript-eslint';
import { packageFile } from '../harness/base/package-files';
import imports from '../scripts/eslint/import-rules.cjs';
import { folderWith } from './scenario/files';

/** What the rules say of the first of these files. */
function problems(files: Record<string, string>): string[] {
  const root = folderWith(files);
  const [name, text] = Object.entries(files)[0]!;
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser },
    plugins: { imports },
    rules: {
      'imports/no-circles': 'error',
      'imports/layers': ['error', { root, order: ['upper', 'lower'] }],
    },
  } satisfies Linter.Config;
  const messages = new Linter({ cwd: root }).verify(text, config, join(root, name));
  return messages.map(({ line, message }) => `${line}: ${message}`);
}

const FORMS = [
  "import { b } from '%';",
  "import type { B } from '%';",
  "export * from '%';",
  "const b = () => require('%');",
  "type B = typeof import('%');",
];

test.each(FORMS)('%s closes a circle', (form) => {
  const files = {
    'upper/a.ts': `\n${form.replace('%', './b')}`,
    'upper/b.ts': form.replace('%', './c'),
    'upper/c/index.ts': form.replace('%', '../a'),
  };
  expect(problems(files)).toEqual([
    '2: These files import each other in a circle: upper/a.ts → upper/b.ts → upper/c/index.ts → upper/a.ts',
  ]);
});

test.each(FORMS)('%s may go down the layers, and not up', (form) => {
  expect(problems({ 'upper/a.ts': form.replace('%', '../lower/b'), 'lower/b.ts': '' })).toEqual([]);
  expect(problems({ 'lower/a.ts': form.replace('%', '../upper/b'), 'upper/b.ts': '' })).toEqual([
    '1: lower imports only from the layers below it, and upper is above.',
  ]);
});

test('no layer imports an entry point, and a new folder needs a place', () => {
  expect(problems({ 'upper/a.ts': "import '../index';", 'index.ts': '' })).toHaveLength(1);
  expect(problems({ 'new/a.ts': "import '../lower/b';", 'lower/b.ts': '' })).toEqual([
    '1: new/a.ts is in none of the layers.',
  ]);
});

test('the console may import the entry points for wallets, and nothing behind them', () => {
  const input = ['client', 'signers', 'serve/console/protocol', 'sdk/signer', 'index']
    .map((file) => `import '../harness/${file}';\n`)
    .join('');
  const flags = ['--config', 'scripts/eslint/imports.config.mjs', '--format', 'json', '--stdin'];
  const args = ['node_modules/eslint/bin/eslint.js', ...flags, '--stdin-filename', 'web/page.ts'];
  const { stdout } = spawnSync(process.execPath, args, { cwd: packageFile(''), input });
  const [{ messages }] = JSON.parse(String(stdout));
  expect(messages.map(({ line, ruleId }) => `${line} ${ruleId}`)).toEqual([
    '4 no-restricted-imports',
    '5 no-restricted-imports',
  ]);
});
