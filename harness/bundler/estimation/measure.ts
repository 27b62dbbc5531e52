import type { Address } from '../../base/address';
import type { Weight } from '../../base/weight';
import { balanceOf } from '../../chain/accounts';
import type { Sandbox } from '../../chain/chain';
import { readStorage } from '../../chain/storage';
import { readContractInfo } from '../../contract/contract-state';
import { dryRun } from '../../contract/dry-run';
import { boundlessDeposit } from '../../contract/prices';
import type { Failure } from '../../protocol/codecs';
import type { Limits } from '../../protocol/operation';
import { asFields, asInteger } from '../../scale/value';
import { depositPaid } from '../deposits';
import { failureOf, type Evidence } from '../refusal';
import { setBalance } from './overrides';

/** How one phase went. */
export interface Measurement {
  /** The peak of its weight, and the deposit for what it stored. */
  readonly needs: Limits;
  readonly output: Uint8Array;
  readonly failure: Failure | undefined;
  readonly outOfWeight: boolean;
  readonly evidence: Evidence;
}

async function codeSize(sandbox: Sandbox, contract: Address): Promise<bigint> {
  const info = await readContractInfo(sandbox, contract);
  const code = info && (await readStorage(sandbox, 'Contracts.CodeInfoOf', info.codeHash));
  return code === undefined ? 0n : asInteger(asFields(code).code_len);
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

  async measure(to: Address, input: Uint8Array, weightLimit: Weight): Promise<Measurement> {
    const request = { origin: this.entryPoint, to, input, weightLimit };
    const evidence = { state: this.sandbox.copy(), request };
    // In a bundle the caller pays for loading the code: a byte of proof for each of its bytes.
    const loading = await codeSize(this.sandbox, to);
    const result = await dryRun(this.sandbox, request, { keep: true });
    const { gasRequired, storageDeposit, output, error } = result;
    const paid = depositPaid(result.events(), this.sandbox.metadata);
    const needs = {
      refTime: gasRequired.refTime,
      proofSize: gasRequired.proofSize > loading ? gasRequired.proofSize - loading : 0n,
      storageDeposit: [storageDeposit, paid].reduce((a, b) => (a > b ? a : b), 0n),
    };
    const outOfWeight = error?.name === 'Contracts.OutOfGas';
    return { needs, output, failure: failureOf(result), outOfWeight, evidence };
  }
}
