// The rules on imports. They need no types, so `npm run lint:imports` runs them alone in seconds.

import { fileURLToPath, URL } from 'node:url';
import ts from 'typescript-eslint';
import imports from './import-rules.cjs';

// A folder of harness/ imports only from the folders after it. See docs/contributors/architecture.md.
const order = [
  ...['jest', 'cli', 'api', 'polkadot-js', 'typegen', 'scaffold'],
  ...['serve', 'mutate', 'vet', 'runner', 'report', 'record'],
  ...['scenario', 'fuzz', 'devnet', 'bundler'],
  ...['launch', 'toolchain', 'coverage', 'shadow', 'sdk', 'trace', 'protocol', 'contract'],
  ...['node-rpc', 'chain', 'rpc', 'executor', 'wasm', 'scale', 'options', 'base'],
];
const root = fileURLToPath(new URL('../../harness', import.meta.url));

export default [
  {
    files: ['{harness,web,scripts,bench,test}/**/*.{ts,tsx}'],
    languageOptions: { parser: ts.parser },
    plugins: { imports },
    rules: { 'imports/no-circles': 'error' },
  },
  {
    files: ['harness/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { 'imports/layers': ['error', { root, order }] },
  },
  {
    // The console is a wallet like any other, so it has only what the package exports.
    files: ['web/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '/harness(?!/(client|signers|serve/console/protocol)$)',
              message:
                'web/ imports only harness/client, harness/signers and the protocol of the console.',
            },
          ],
        },
      ],
    },
  },
];
