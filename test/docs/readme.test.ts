// The output that the README shows is what the commands print.

import { cli, tempProject } from '../cli/helpers';
import { plantedBundle } from '../fuzz/bugs';
import { codeBlocks, linesNotIn } from '../markdown';

const blocks = (wanted: string): string[] =>
  codeBlocks('README.md')
    .filter(({ language }) => language === wanted)
    .map(({ code }) => code);
const [failure, finding] = blocks('text');

const BANK = `contracts:
  bank: { bundle: ${JSON.stringify(plantedBundle('bank'))}, args: [SelfTransfer] }
steps:
  - fuzz: bank
    invariants: [{ query: bank.is_sound, expect: { returns: true } }]
`;

test.each([
  ['the failure of its scenario', 'pay', blocks('yaml')[0]!, failure!],
  ["the fuzzer's finding", 'bank', BANK, finding!],
])('the README shows %s', async (_what, name, scenario, shown) => {
  const { code, stdout } = await cli(
    ['run'],
    tempProject({ [`scenarios/${name}.yaml`]: scenario }),
  );
  expect({ code, missing: linesNotIn(stdout, shown), stdout }).toEqual({
    code: 1,
    missing: [],
    stdout,
  });
});
