// The examples that need a file beside them. test/docs/pages.test.ts plays the others.

import { readFileSync } from 'node:fs';
import { packageFile } from '../../harness/base/package-files';
import { codeBlocks } from '../markdown';
import { useRunner } from './runner';

const { expectPass } = useRunner();

test('the documented include brings its steps before those of the scenario', async () => {
  const { code } = codeBlocks('docs/reference/scenario-reuse.md')[0]!;
  const shared = readFileSync(packageFile('scenarios', 'authoring', '_funded-wallet.yaml'));
  const { steps } = await expectPass(code, { '_funded-wallet.yaml': shared });
  expect(steps.map(({ kind }) => kind)).toEqual(['call', 'op']);
});
