import type { Address } from '../../base/address';
import { largest } from '../../base/amount';
import { addWeights, type Weight } from '../../base/weight';
import { balanceOf, setBalance } from '../../chain/accounts';
import type { Sandbox } from '../../chain/chain';
import { dryRun } from '../../contract/dry-run';
import { boundlessDeposit } from '../../contract/prices';
import type { Failure } from '../../protocol/codecs';
import type { Limits } from '../../protocol/operation';
import { depositPaid } from '../deposits';
import { failureOf, type Evidence } from '../refusal';
import { Contracts } from '../view';

/** How one phase went. */
export interface Measurement {
  /** The peak of its weight, and the deposit for what it stored. */
  readonly needs: Limits;
  readonly output: Uint8Array;
  readonly failure: Failure | undefined;
  readonly outOfWeight: boolean;
  readonly evidence: Evidence;
}

/**
 * Runs an operation's phases one after another, each as a dry run in the EntryPoint's name.
 * No contract can measure proof size, deposits or peak weight, but the pallet reports all three
 * for a dry run: so one run of each phase gives its limits, without a search.
 */
export class PhaseMeter {
  private constructor(
    readonly sandbox: Sandbox,
    private readonly entryPoint: Address,
  ) {}

  /** It changes the sandbox that it is given. */
  static async start(sandbox: Sandbox, entryPoint: Address): Promise<PhaseMeter> {
    // The origin of a dry run pays its storage deposits.
    const funds = boundlessDeposit(sandbox.metadata);
    await setBalance(sandbox, entryPoint, (await balanceOf(sandbox, entryPoint)) + funds);
    return new PhaseMeter(sandbox, entryPoint);
  }

  copy(): PhaseMeter {
    return new PhaseMeter(this.sandbox.copy(), this.entryPoint);
  }

  async measure(to: Address, input: Uint8Array, limit: Weight): Promise<Measurement> {
    // In a bundle the caller pays for loading the code: a byte of proof for each of its bytes.
    const loading = (await new Contracts(this.sandbox).codeSize(to)) ?? 0n;
    const weightLimit = addWeights(limit, { refTime: 0n, proofSize: loading });
    const request = { origin: this.entryPoint, to, input, weightLimit };
    const evidence = { state: this.sandbox.copy(), request };
    const result = await dryRun(this.sandbox, request, { keep: true });
    const { gasRequired, storageDeposit, output, error } = result;
    const paid = depositPaid(result.events(), this.sandbox.metadata);
    const needs = {
      refTime: gasRequired.refTime,
      proofSize: gasRequired.proofSize > loading ? gasRequired.proofSize - loading : 0n,
      storageDeposit: largest([0n, storageDeposit, paid]),
    };
    const outOfWeight = error?.name === 'Contracts.OutOfGas';
    return { needs, output, failure: failureOf(result), outOfWeight, evidence };
  }
}
