// Sends a paymaster operations and measures what they cost it, for the checks of its funds.

import { NO_BYTES } from '../../base/bytes';
import { unlessFailed } from '../../base/errors';
import type { Sandbox } from '../../chain/chain';
import { FUNDS } from '../../devnet/state';
import type { UserOperation } from '../../protocol/operation';
import { signUserOp } from '../../sdk/signer';
import type { OperationStep, Suspicion, VetContext } from '../context';
import type { Example } from '../example';
import { cellsOf, tokenBalance, tokensOf, type Cells } from '../holdings';
import { handle, REJECTED, signedStep } from '../operations';
const MAX_HALVINGS = 12;

/** What operations did to the paymaster. */
export interface SponsoringResult {
  readonly ops: readonly UserOperation[];
  readonly loss: bigint;
  /** What it gained of each token. */
  readonly tokens: ReadonlyMap<string, bigint>;
  readonly cells: Cells;
  readonly postOpFailed: boolean;
}

/** Makes an operation cost about this much more, without using more. */
export type Inflation = (op: UserOperation, amount: bigint) => Partial<UserOperation>;

/** Sends a paymaster operations, on copies of the chain's state. */
export class Sponsoring {
  constructor(
    private readonly context: VetContext,
    readonly name: string,
    readonly example: Example,
  ) {}

  /** Sends the example with these fields up to `times` times, until it is refused or `enough` is lost. */
  async send(
    fields: Partial<UserOperation>,
    times = 1,
    enough?: bigint,
  ): Promise<SponsoringResult> {
    const { devnet } = this.context;
    const address = devnet.names.address(this.name);
    const [before, sandbox] = [await devnet.chain.state(), await devnet.chain.sandbox()];
    const funds = await FUNDS.funds(devnet, address, before);
    const lossIn = async (state: Sandbox): Promise<bigint> =>
      funds - (await FUNDS.funds(devnet, address, state));
    const ops: UserOperation[] = [];
    let draft = { ...this.example.op, ...fields };
    let postOpFailed = false;
    while (ops.length < times && (enough === undefined || (await lossIn(sandbox)) <= enough)) {
      const op = await unlessFailed(() =>
        signUserOp(draft, devnet.bundler.domain, this.example.parties),
      );
      const { execution } = op ? await handle(devnet, sandbox, op) : {};
      if (!op || !execution) break;
      ops.push(op);
      postOpFailed = execution.failed?.phase === 'postOp';
      draft = { ...draft, nonce: draft.nonce + 1n, factory: undefined, factoryData: NO_BYTES };
    }
    const tokens = new Map<string, bigint>();
    for (const token of tokensOf(devnet)) {
      const had = await tokenBalance(devnet, before, token, this.name);
      tokens.set(token, (await tokenBalance(devnet, sandbox, token, this.name)) - had);
    }
    return {
      ops,
      tokens,
      postOpFailed,
      loss: await lossIn(sandbox),
      cells: await cellsOf(sandbox, address),
    };
  }

  /** The most expensive inflated operation that the paymaster accepts, to within a factor of two. */
  async inflate(
    inflation: Inflation,
    most: bigint,
  ): Promise<[Partial<UserOperation>, SponsoringResult] | undefined> {
    for (let halvings = 0n; halvings < MAX_HALVINGS; halvings++) {
      const fields = inflation(this.example.op, most >> halvings);
      const result = await this.send(fields);
      if (result.ops.length > 0) return [fields, result];
    }
    return undefined;
  }

  stepsOf({ ops }: SponsoringResult): OperationStep[] {
    return ops.map((op) => signedStep(this.context.devnet, op, this.example.step));
  }

  /** The last operation should have been refused. */
  suspect(happened: string, ...results: SponsoringResult[]): Suspicion {
    const steps = results.flatMap((result) => this.stepsOf(result));
    return this.context.suspect(happened, ...steps.slice(0, -1), { ...steps.at(-1), ...REJECTED });
  }
}

export const tokenPaidIn = ({ tokens }: SponsoringResult): string | undefined =>
  [...tokens].find(([, gain]) => gain > 0n)?.[0];
