import { replayOperation } from '../../api/replay-operation';
import { EXIT } from '../../base/exit-code';
import { text } from '../../options/options';
import { Terminal } from '../../report/terminal/terminal';
import type { Flags } from '../flags';
import { readFlag } from '../run/settings';
import { describeExplanation } from './describe';

/** `aa-devnet replay`. It gives the exit code, which says whether the operation succeeded. */
export async function replay(flags: Flags): Promise<number> {
  const [operation = '', fork, state, scenario, entryPoint] = (
    ['operation', 'fork', 'state', 'scenario', 'entryPoint'] as const
  ).map((key) => readFlag(flags, key, text));
  const explanation = await replayOperation(operation, {
    ...{ fork, state, scenario, entryPoint },
    contracts: flags.contract as string[] | undefined,
    unsafe: flags.unsafe === true,
  });
  const terminal = new Terminal(process.stdout);
  if (flags.json) terminal.printVerbatim([JSON.stringify(explanation)]);
  else terminal.print(describeExplanation(explanation, terminal.palette));
  return explanation.status === 'succeeded' ? EXIT.passed : EXIT.failed;
}
