import { isHex, type Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { EXIT } from '../../base/exit-code';
import { loadArtifact } from '../../contract/artifact-file';
import { text } from '../../options/options';
import type { Explanation } from '../../record/replay/explanation';
import { explainMined } from '../../record/replay/mined';
import { readOperationFile } from '../../record/replay/operation-file';
import { explainSent } from '../../record/replay/sent';
import { describeFailure } from '../../report/terminal/failure';
import { PLAIN, Terminal } from '../../report/terminal/terminal';
import type { Flags } from '../flags';
import { readFlag } from '../run/settings';
import { describeExplanation } from './describe';

const HASH_LENGTH = 66;

function explain(flags: Flags): Promise<Explanation> {
  const [operation = '', fork, state, scenario, entryPoint] = (
    ['operation', 'fork', 'state', 'scenario', 'entryPoint'] as const
  ).map((key) => readFlag(flags, key, text));
  const artifacts = ((flags.contract ?? []) as string[]).map(loadArtifact);
  if (fork !== undefined && state !== undefined) {
    throw new InputError('--fork and --state exclude each other');
  }
  if (!isHex(operation) || operation.length !== HASH_LENGTH) {
    const devnet = { fork, state, entryPoint, bundler: { unsafe: flags.unsafe === true } };
    return explainSent(readOperationFile(operation), {
      devnet,
      scenario,
      artifacts,
      describeFailure: (result) => describeFailure(result, PLAIN),
    });
  }
  if (fork === undefined || scenario !== undefined) {
    throw new InputError('A hash goes with --fork, and with no --state or --scenario', {
      hint: 'Name the chain on which the operation was mined: --fork ws://host:port.',
    });
  }
  return explainMined(operation.toLowerCase() as Hex, { fork, entryPoint, artifacts });
}

/** `aa-devnet replay`. It gives the exit code, which says whether the operation succeeded. */
export async function replay(flags: Flags): Promise<number> {
  const explanation = await explain(flags);
  const terminal = new Terminal(process.stdout);
  if (flags.json) terminal.printVerbatim([JSON.stringify(explanation)]);
  else terminal.print(describeExplanation(explanation, terminal.palette));
  return explanation.status === 'succeeded' ? EXIT.passed : EXIT.failed;
}
