import { balanceOf } from '../../chain/accounts';
import type { ChainEvent } from '../../chain/events';
import { readContractInfo, readContractStorage } from '../../contract/contract-state';
import { WEIGHT_CAP } from '../../contract/request';
import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { Failure } from '../../protocol/codecs';
import { feePerGas, gasOf, requiredPrefund } from '../../protocol/cost';
import type { AaCode } from '../../protocol/entry-point';
import { depositEntry, readDeposit, type ReadStorage } from '../../protocol/ledger';
import { userOpHash, type Limits, type UserOperation } from '../../protocol/operation';
import * as phases from '../../protocol/phases';
import type { Context } from '../context';
import { codeRefusal, RefusedError } from '../refusal';
import type { Receipt } from '../types';
import type { Measurement, PhaseMeter } from './measure';
import { applyOverrides } from './overrides';
import type { EstimateTask } from './phases';

/** What an operation would do. Its cost leaves out the EntryPoint's own work, and is an estimate. */
export type Trial = Pick<
  Receipt,
  'success' | 'failed' | 'actualGasCost' | 'events' | 'validationEvents'
>;

/**
 * The EntryPoint stops at a wrong signature, so an unsigned operation cannot be run through it.
 * This calls the phases as it would, with the real prefund, and passes over the signatures.
 */
class TrialRun {
  readonly #op: UserOperation;
  readonly #hash: Hex;
  readonly #prefund: bigint;
  readonly #price: bigint;
  #meter: PhaseMeter;
  #events: ChainEvent[] = [];
  #cost: bigint;

  constructor(
    { op, meter, prices }: EstimateTask,
    private readonly context: Context,
  ) {
    this.#op = op;
    this.#meter = meter;
    this.#hash = userOpHash(op, context.domain);
    this.#prefund = requiredPrefund(op);
    this.#price = feePerGas(op, prices.baseFee);
    this.#cost = op.preVerificationGas * this.#price;
  }

  async run(): Promise<Trial> {
    const op = this.#op;
    await this.#deploy();
    await this.#validateAccount();
    const context = op.paymaster && (await this.#validatePaymaster(op.paymaster));
    const validationEvents = this.#events.splice(0);

    const validated = this.#meter.copy();
    const input = phases.encodeExecution(op, this.#hash);
    const execution = input.length > 0 && (await this.#run(op.sender, input, op.callGasLimit));
    let failed: Trial['failed'] =
      execution && execution.failure
        ? { phase: 'execution', failure: execution.failure }
        : undefined;
    if (failed) this.#meter = validated;
    if (op.paymaster && context && context.length > 0) {
      const costs = { actualCost: this.#cost, feePerGas: this.#price };
      const settle = phases.encodePostOp({ succeeded: !failed, context, ...costs });
      const { failure } = await this.#run(op.paymaster, settle, op.paymasterPostOpGasLimit);
      if (failure) {
        // It takes the execution with it.
        this.#events = [];
        failed ??= { phase: 'postOp', failure };
      }
    }
    const actualGasCost = this.#cost < this.#prefund ? this.#cost : this.#prefund;
    return { success: !failed, failed, actualGasCost, events: this.#events, validationEvents };
  }

  async #deploy(): Promise<void> {
    const { factory, factoryData, factoryGasLimit, sender } = this.#op;
    if (!factory) return;
    if (await readContractInfo(this.#meter.sandbox, sender)) throw this.#refused('AA10');
    const input = phases.encodeCreateAccount(factoryData);
    const measured = await this.#run(factory, input, factoryGasLimit);
    if (measured.failure) throw this.#refused('AA13', measured);
  }

  async #validateAccount(): Promise<void> {
    const { sender, paymaster, verificationGasLimit } = this.#op;
    const { entryPoint } = this.context.domain;
    const held = await readDeposit(this.#ledger, sender);
    const missing = paymaster || held >= this.#prefund ? 0n : this.#prefund - held;
    const before = await balanceOf(this.#meter.sandbox, entryPoint);
    const input = phases.encodeValidateUserOp(this.#op, this.#hash, missing);
    const measured = await this.#run(sender, input, verificationGasLimit);
    if (measured.failure) {
      throw this.#refused(measured.failure.tag === 'NotAContract' ? 'AA20' : 'AA23', measured);
    }
    if (paymaster) return;
    // As the origin of the dry run, the EntryPoint has paid for what was stored.
    const after =
      (await balanceOf(this.#meter.sandbox, entryPoint)) + measured.needs.storageDeposit;
    const deposit = await readDeposit(this.#ledger, sender);
    const received = missing > 0n && deposit === held && after - before >= missing ? missing : 0n;
    await this.#takePrefund(sender, deposit + received, 'AA21', measured);
  }

  async #validatePaymaster(paymaster: Address): Promise<Uint8Array> {
    await this.#takePrefund(paymaster, await readDeposit(this.#ledger, paymaster), 'AA31');
    const input = phases.encodeValidatePaymaster(this.#op, this.#hash, this.#prefund);
    const measured = await this.#run(paymaster, input, this.#op.paymasterVerificationGasLimit);
    if (measured.failure) {
      throw this.#refused(measured.failure.tag === 'NotAContract' ? 'AA30' : 'AA33', measured);
    }
    const answer = phases.decodeValidatePaymaster(measured.output);
    if (!answer) throw this.#refused('AA35', measured);
    return answer.context;
  }

  async #takePrefund(
    payer: Address,
    deposit: bigint,
    code: AaCode,
    measured?: Measurement,
  ): Promise<void> {
    if (deposit < this.#prefund) throw this.#refused(code, measured);
    const stateDiff = [await depositEntry(this.#ledger, payer, deposit - this.#prefund)];
    const overrides = [{ address: this.context.domain.entryPoint, stateDiff }];
    await applyOverrides(this.#meter.sandbox, overrides, this.context);
  }

  /** A dry run also loads the code, which in a bundle is the caller's part of the proof size. */
  async #run(to: Address, input: Uint8Array, limits: Limits): Promise<Measurement> {
    const measured = await this.#meter.measure(to, input, {
      ...WEIGHT_CAP,
      refTime: limits.refTime,
    });
    this.#cost += gasOf(measured.needs.refTime) * this.#price;
    if (measured.failure) return measured;
    if (measured.needs.storageDeposit > limits.storageDeposit) {
      return { ...measured, failure: { tag: 'LimitExceeded', value: undefined } satisfies Failure };
    }
    this.#cost += limits.storageDeposit;
    this.#events.push(...measured.events);
    return measured;
  }

  get #ledger(): ReadStorage {
    return (key) => readContractStorage(this.#meter.sandbox, this.context.domain.entryPoint, key);
  }

  #refused(code: AaCode, measured?: Measurement): RefusedError {
    return new RefusedError(codeRefusal(this.#op, code, measured?.failure), measured?.evidence);
  }
}

/** Nonce, signatures, windows and the rules on validation are not judged. Throws `RefusedError`. */
export function runTrial(task: EstimateTask, context: Context): Promise<Trial> {
  return new TrialRun(task, context).run();
}
