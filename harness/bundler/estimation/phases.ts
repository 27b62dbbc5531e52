import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { Weight } from '../../base/weight';
import { balanceOf } from '../../chain/accounts';
import { readContractInfo } from '../../contract/contract-state';
import { WEIGHT_CAP } from '../../contract/request';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import { decodeCallFailure } from '../../protocol/calls';
import type { Failure } from '../../protocol/codecs';
import { requiredPrefund, STAND_IN_COST } from '../../protocol/cost';
import type { AaCode } from '../../protocol/entry-point';
import { countNewEntries, readDeposit } from '../../protocol/ledger';
import {
  encodeUserOp,
  NO_LIMITS,
  userOpHash,
  type Limits,
  type UserOperation,
} from '../../protocol/operation';
import * as phases from '../../protocol/phases';
import { estimateSignatureCheck } from '../aggregator';
import { verificationCap } from '../config';
import type { Context } from '../context';
import { leastPreVerificationGas, type Prices } from '../fees';
import { simulatedTrap } from '../explain-trap';
import { codeRefusal, RefusedError, type Refusal } from '../refusal';
import { executionReason } from '../revert-reason';
import type { GasEstimate } from '../types';
import { Contracts } from '../view';
import { generousLimits, withMargin, withOverheads } from './margins';
import type { Measurement, PhaseMeter } from './measure';

export interface EstimateTask {
  readonly op: UserOperation;
  readonly meter: PhaseMeter;
  readonly prices: Prices;
  /** The fee that the operation will likely offer. */
  readonly maxFeePerGas: bigint;
  /** What the sender's other pending operations can take from its deposit. */
  readonly reserved: bigint;
  /** Gives a failing phase generous limits, instead of refusing. */
  readonly lenient: boolean;
}

const MALFORMED: Failure = { tag: 'MalformedOutput', value: undefined };

async function executionRefusal(
  op: UserOperation,
  phase: 'execution' | 'postOp',
  { failure, outOfWeight, evidence }: Measurement,
  { labels }: Context,
  lenient: boolean,
): Promise<Refusal | undefined> {
  if (!failure) return undefined;
  // A lenient estimate does not report the refusal.
  const findTrap = async (): ReturnType<typeof simulatedTrap> =>
    lenient ? undefined : simulatedTrap(evidence, labels);
  const inner = phase === 'execution' && failure.value && decodeCallFailure(failure.value);
  const subject = inner ? `call ${inner.index}` : phase === 'postOp' ? phase : 'the call';
  const how = outOfWeight
    ? 'it ran out of weight'
    : await executionReason(op, { phase, failure }, { state: evidence.state, labels, findTrap });
  return {
    message: `Execution failed in ${subject}: ${how}`,
    rpcCode: BUNDLER_CODES.executionReverted,
    hint: 'An operation that fails has no estimate. To send it anyway, set its limits yourself.',
    failure,
    details: { phase },
  };
}

/** Finds limits for an operation with stand-in signatures. It ignores funds, nonce and windows. */
export class Estimation {
  readonly #op: UserOperation;
  readonly #hash: Hex;
  readonly #meter: PhaseMeter;
  readonly #verificationCap: Weight;
  readonly #callCap: Weight;
  #payerFunds = 0n;
  #aggregator: Address | undefined;
  /** Absent until the paymaster has agreed. */
  #paymasterContext: Uint8Array | undefined;
  #succeeded = true;

  constructor(
    private readonly task: EstimateTask,
    private readonly context: Context,
  ) {
    this.#op = task.op;
    this.#hash = userOpHash(task.op, context.domain);
    this.#meter = task.meter;
    this.#verificationCap = verificationCap(context.config);
    this.#callCap = { ...WEIGHT_CAP, refTime: context.config.maxCallRefTime };
  }

  async run(): Promise<GasEstimate> {
    const op = this.#op;
    const { sandbox } = this.#meter;
    const ledger = new Contracts(sandbox.copy()).storageOf(this.context.domain.entryPoint);
    const deposit = await readDeposit(ledger, op.paymaster ?? op.sender);
    this.#payerFunds = deposit + (op.paymaster ? 0n : await balanceOf(sandbox, op.sender));
    const entries = (await countNewEntries(ledger, op)) * this.context.entryDeposit;
    const withEntries = (limits: Limits): Limits => ({
      ...limits,
      storageDeposit: limits.storageDeposit + entries,
    });

    const factoryGasLimit = await this.#deployment();
    const deployed = this.#meter.copy();
    const estimate = {
      factoryGasLimit,
      verificationGasLimit: withEntries(await this.#account(this.#meter, op.paymaster ? 0n : 1n)),
      paymasterVerificationGasLimit: await this.#paymaster(),
      callGasLimit: await this.#execution(),
      paymasterPostOpGasLimit: await this.#postOp(),
      preVerificationGas: await this.#preVerificationGas(),
    };

    // An account whose deposit will do makes no transfer, which is a good part of its weight.
    const { maxFeePerGas, reserved } = this.task;
    const prefund = requiredPrefund({ ...op, ...estimate, maxFeePerGas });
    if (op.paymaster || deposit - reserved < prefund + prefund / 4n) return estimate;
    return { ...estimate, verificationGasLimit: withEntries(await this.#account(deployed, 0n)) };
  }

  async postOpLimits(): Promise<Limits> {
    await this.#deployment();
    await this.#account(this.#meter, 0n);
    await this.#paymaster();
    // The paymaster refused, but may agree later. A postOp limit of zero would then undo the call.
    if (!this.#paymasterContext) return this.#limits(undefined, undefined, this.#callCap);
    await this.#execution();
    return this.#postOp();
  }

  #limits(measured: Measurement | undefined, refusal: Refusal | undefined, cap: Weight): Limits {
    const hasPostOp = cap === this.#callCap && Boolean(this.#paymasterContext?.length);
    const needs = measured && withOverheads(measured.needs, this.task.prices.schedule, hasPostOp);
    if (needs && !refusal) {
      const slack = cap === this.#callCap ? 0n : this.context.config.validationRefTimeSlack;
      return withMargin(needs, slack, cap);
    }
    if (refusal && !this.task.lenient) throw new RefusedError(refusal, measured?.evidence);
    return generousLimits(
      measured?.outOfWeight ? undefined : needs,
      { payerFunds: this.#payerFunds, ampleDeposit: this.context.ampleDeposit },
      { cap, bundle: this.task.prices.schedule.maxWeight },
    );
  }

  #verified(measured: Measurement | undefined, code?: AaCode, failure?: Failure): Limits {
    const refusal = code && codeRefusal(this.#op, code, failure);
    return this.#limits(measured, refusal, this.#verificationCap);
  }

  async #deployment(): Promise<Limits> {
    const { factory, factoryData, sender } = this.#op;
    const { sandbox } = this.#meter;
    if (!factory) return NO_LIMITS;
    if (await readContractInfo(sandbox, sender)) return this.#verified(undefined, 'AA10');
    const input = phases.encodeCreateAccount(factoryData);
    const measured = await this.#meter.measure(factory, input, this.#verificationCap);
    const created = measured.failure ? undefined : phases.decodeCreateAccount(measured.output);
    if (!created) return this.#verified(measured, 'AA13', measured.failure ?? MALFORMED);
    const isDeployed = await readContractInfo(sandbox, sender);
    const code = created !== sender ? 'AA14' : isDeployed ? undefined : 'AA15';
    // The factory itself succeeded, so its figures are good enough to show this fault again.
    return this.#verified(measured, this.task.lenient ? undefined : code);
  }

  async #account(meter: PhaseMeter, missingFunds: bigint): Promise<Limits> {
    const input = phases.encodeValidateUserOp(this.#op, this.#hash, missingFunds);
    const measured = await meter.measure(this.#op.sender, input, this.#verificationCap);
    const { failure, output } = measured;
    if (failure?.tag === 'NotAContract') return this.#verified(measured, 'AA20');
    const answer = failure ? undefined : phases.decodeValidateUserOp(output);
    this.#aggregator = answer?.aggregator;
    return answer
      ? this.#verified(measured)
      : this.#verified(measured, 'AA23', failure ?? MALFORMED);
  }

  async #paymaster(): Promise<Limits> {
    const { paymaster } = this.#op;
    if (!paymaster) return NO_LIMITS;
    const input = phases.encodeValidatePaymaster(this.#op, this.#hash, STAND_IN_COST);
    const measured = await this.#meter.measure(paymaster, input, this.#verificationCap);
    const { failure, output } = measured;
    if (failure?.tag === 'NotAContract') return this.#verified(measured, 'AA30');
    if (failure) return this.#verified(measured, 'AA33', failure);
    const answer = phases.decodeValidatePaymaster(output);
    this.#paymasterContext = answer?.context;
    return this.#verified(measured, answer ? undefined : 'AA35');
  }

  async #execution(): Promise<Limits> {
    const input = phases.encodeExecution(this.#op, this.#hash);
    if (input.length === 0) return NO_LIMITS;
    const measured = await this.#meter.measure(this.#op.sender, input, this.#callCap);
    this.#succeeded = !measured.failure;
    return this.#limits(
      measured,
      await executionRefusal(this.#op, 'execution', measured, this.context, this.task.lenient),
      this.#callCap,
    );
  }

  async #postOp(): Promise<Limits> {
    const { paymaster } = this.#op;
    const context = this.#paymasterContext;
    if (!paymaster || !context?.length) return NO_LIMITS;
    const costs = { actualCost: STAND_IN_COST / 2n, feePerGas: 0n };
    const input = phases.encodePostOp({ succeeded: this.#succeeded, context, ...costs });
    const measured = await this.#meter.measure(paymaster, input, this.#callCap);
    return this.#limits(
      measured,
      await executionRefusal(this.#op, 'postOp', measured, this.context, this.task.lenient),
      this.#callCap,
    );
  }

  async #preVerificationGas(): Promise<bigint> {
    const [op, hash, aggregator] = [this.#op, this.#hash, this.#aggregator];
    const aggregatorRefTime = aggregator
      ? await estimateSignatureCheck(this.#meter.sandbox, { op, hash, aggregator }, this.context)
      : 0n;
    const size = encodeUserOp(op).length;
    const least = leastPreVerificationGas(
      this.task.prices,
      { size, aggregatorRefTime },
      this.context.config,
    );
    return least + least / 20n;
  }
}
