import { logActivity } from '../../harness/cli/up/activity';
import { contextOf } from '../../harness/devnet/methods';
import { startDevnet } from '../../harness/devnet/start';
import { PLAIN } from '../../harness/report/terminal/terminal';
import { closing, until } from '../node/helpers';

const keep = closing();

test('up prints a failed estimate and a refusal, in order and each with its trace', async () => {
  const devnet = keep(await startDevnet());
  await devnet.deploy('counter', { fixture: 'counter' });
  await devnet.addAccount('wallet', { kind: 'double', balance: '5 UNIT', deployed: true });
  const printed: string[] = [];
  const print = (lines: string[]) => printed.push(lines.join('\n'));
  logActivity(contextOf(devnet), { palette: PLAIN, print }, { quiet: false });

  await devnet.op('wallet', { calls: [{ call: 'counter.decrement' }], strictEstimate: true });
  await devnet.op('wallet', { signing: { script: [{ Host: 'Now' }] } });
  await until(() => printed.length === 2);
  expect(printed).toEqual([
    expect.stringMatching(
      /^refused +an estimate for wallet: .*Underflow\n[^]*counter\.decrement\(\).* ✗ reverted/,
    ),
    expect.stringMatching(/^refused +from wallet: OP-011[^]*now ✗ breaks OP-011/),
  ]);
});
