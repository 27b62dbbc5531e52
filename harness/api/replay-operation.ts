import { checkKeys } from '../base/arguments';
import { isHex, type Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { loadArtifact } from '../contract/artifact-file';
import type { UserOperation } from '../protocol/operation';
import type { Explanation } from '../record/replay/explanation';
import { explainMined } from '../record/replay/mined';
import { readOperationFile } from '../record/replay/operation-file';
import { explainSent } from '../record/replay/sent';
import { describeFailure } from '../report/terminal/failure';
import { PLAIN } from '../report/terminal/terminal';

export interface ReplayOperationOptions {
  /** The chain that it was meant for: `ws://host:port[@block]`. */
  fork?: string | undefined;
  /** A saved devnet to run it on, as a file or as bytes. */
  state?: string | Uint8Array | undefined;
  /** A scenario file that sets up what it needs. */
  scenario?: string | undefined;
  entryPoint?: string | undefined;
  /** The `.contract` files that decode its calls. */
  contracts?: readonly string[] | undefined;
  /** Leaves the validation rules unenforced. */
  unsafe?: boolean | undefined;
}

const OPTIONS = ['fork', 'state', 'scenario', 'entryPoint', 'contracts', 'unsafe'];
const HASH_LENGTH = 66;

export async function replayOperation(
  operation: UserOperation | string,
  options: ReplayOperationOptions = {},
): Promise<Explanation> {
  checkKeys(options, OPTIONS);
  const { fork, state, scenario, entryPoint, contracts = [], unsafe = false } = options;
  const artifacts = contracts.map((file) => loadArtifact(file));
  if (fork !== undefined && state !== undefined) {
    throw new InputError('--fork and --state cannot be used together');
  }
  if (typeof operation !== 'string' || !isHex(operation) || operation.length !== HASH_LENGTH) {
    const sent =
      typeof operation === 'string'
        ? readOperationFile(operation)
        : { op: operation, entryPoint: undefined };
    return explainSent(sent, {
      devnet: { fork, state, entryPoint, bundler: { unsafe } },
      scenario,
      artifacts,
      describeFailure: (result) => describeFailure(result, PLAIN),
    });
  }
  if (fork === undefined || scenario !== undefined) {
    throw new InputError('Replaying a hash needs --fork, and cannot use --state or --scenario', {
      hint: 'Name the chain on which the operation was mined: --fork ws://host:port.',
    });
  }
  return explainMined(operation.toLowerCase() as Hex, { fork, entryPoint, artifacts });
}
