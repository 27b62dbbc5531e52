// Measures the EntryPoint's own work on a runtime, with operations of a contract that does nothing.

import type { Address } from '../base/address';
import { concat, fromHex, NO_BYTES, toHex } from '../base/bytes';
import { EnvironmentError } from '../base/errors';
import { addWeights, type Weight } from '../base/weight';
import { setBalance } from '../chain/accounts';
import type { Sandbox } from '../chain/chain';
import { findConstructor } from '../contract/abi';
import { loadFixture } from '../contract/artifact-file';
import { dryRun, type ContractResult } from '../contract/dry-run';
import { encodeInput } from '../contract/input';
import { meteringOf } from '../contract/metering';
import { withMocks, type Mock } from '../contract/mock-code';
import { boundlessDeposit } from '../contract/prices';
import type { ContractRequest } from '../contract/request';
import { divideUp, gasOf, REF_TIME_PER_GAS } from '../protocol/cost';
import { encodeDepositTo, encodeHandleOps } from '../protocol/entry-point';
import { readDeposit } from '../protocol/ledger';
import { userOperation, type UserOperation } from '../protocol/operation';
import {
  BUNDLE_WEIGHT,
  PHASE_OVERHEAD_GAS,
  PHASE_OVERHEAD_PROOF_SIZE,
  type Overheads,
} from '../protocol/overheads';
import { SELECTORS } from '../protocol/selectors';
import { validationDataCodec } from '../protocol/validation';
import type { Context } from './context';
import { Contracts } from './view';

/** ink!'s `Ok`, and in it the message's. */
const OK = Uint8Array.of(0, 0);
const LIMITS = { refTime: 20_000_000_000n, proofSize: 256n * 1024n, storageDeposit: 0n };
const LONG_SIGNATURE = 4096;

const orZero = (amount: bigint): bigint => (amount > 0n ? amount : 0n);
const withMargin = (amount: bigint): bigint => orZero(amount + amount / 8n);
const beyond = (weight: Weight, allowed: Weight): Weight => ({
  refTime: orZero(weight.refTime - allowed.refTime),
  proofSize: orZero(weight.proofSize - allowed.proofSize),
});

type Parts = Pick<Context, 'domain' | 'signer' | 'entryDeposit'>;

class Bench {
  constructor(
    private readonly sandbox: Sandbox,
    private readonly parts: Parts,
    private readonly weightLimit: Weight,
  ) {}

  /** An account and paymaster that agrees to everything, and has a deposit. */
  async deployStandIn(): Promise<Address> {
    const verdict = validationDataCodec.enc({ signatureFailed: false, validAfter: 0n });
    const answer = (input: Mock['input'], ...output: Uint8Array[]): Mock => ({
      input,
      ending: 'returns',
      output: toHex(concat(OK, ...output)),
    });
    const mocks = [
      answer(SELECTORS.validateUserOp, verdict),
      answer(SELECTORS.validatePaymasterUserOp, verdict, Uint8Array.of(0)),
      answer(SELECTORS.execute),
    ];
    const { abi, code, codeHash } = loadFixture('counter');
    const origin = this.parts.signer.address;
    const { address = '' } = await this.#run(this.sandbox, {
      origin,
      code: withMocks(code, { original: codeHash, mocks }),
      input: encodeInput(findConstructor(abi)),
      salt: NO_BYTES,
    });
    const value = boundlessDeposit(this.sandbox.metadata);
    const to = this.parts.domain.entryPoint;
    await this.#run(this.sandbox, { origin, to, value, input: encodeDepositTo(address) });
    return address;
  }

  /** What a bundle of one operation consumes, and the gas of that which the operation is not charged. */
  async handle(
    fields: Partial<UserOperation> & { sender: Address; paymaster: Address },
  ): Promise<ContractResult & { unmetered: bigint }> {
    const { domain, signer, entryDeposit } = this.parts;
    // At a fee of 1, what it costs beyond this deposit is its gas.
    const op = userOperation({
      verificationGasLimit: { ...LIMITS, storageDeposit: entryDeposit },
      paymasterVerificationGasLimit: LIMITS,
      maxFeePerGas: 1n,
      ...fields,
    });
    const input = encodeHandleOps([op], signer.address);
    const after = this.sandbox.copy();
    const result = await this.#run(after, { origin: signer.address, to: domain.entryPoint, input });
    const depositIn = (state: Sandbox): Promise<bigint> =>
      readDeposit(new Contracts(state).storageOf(domain.entryPoint), fields.paymaster);
    const charged = (await depositIn(this.sandbox)) - (await depositIn(after)) - entryDeposit;
    return { ...result, unmetered: gasOf(result.gasConsumed.refTime) - charged };
  }

  async #run(sandbox: Sandbox, request: ContractRequest): Promise<ContractResult> {
    const result = await dryRun(
      sandbox,
      { ...request, weightLimit: this.weightLimit },
      { keep: true },
    );
    if (!result.error && !result.reverted) return result;
    const how = result.error?.name ?? `a revert with ${toHex(result.output)}`;
    throw new EnvironmentError(
      `The runtime ${sandbox.metadata.version.specName} cannot run the EntryPoint: an operation that does nothing ends in ${how}`,
      { hint: 'Contracts, calls and queries may still work on this chain.' },
    );
  }
}

/** It changes the sandbox. `empty` is what an empty bundle consumes. */
export async function measureOverheads(
  sandbox: Sandbox,
  parts: Parts,
  { empty, maxWeight }: { empty: Weight; maxWeight: Weight },
): Promise<Overheads> {
  await setBalance(sandbox, parts.signer.address, 4n * boundlessDeposit(sandbox.metadata));
  const bench = new Bench(sandbox, parts, maxWeight);
  const sender = await bench.deployStandIn();
  const op = { sender, paymaster: sender };
  const plain = await bench.handle(op);
  const long = await bench.handle({ ...op, signature: new Uint8Array(LONG_SIGNATURE) });
  const callData = fromHex(SELECTORS.execute);
  const calling = await bench.handle({ ...op, callData, callGasLimit: LIMITS });

  const phase = beyond(calling.gasConsumed, plain.gasConsumed);
  const codeSize = (await new Contracts(sandbox).codeSize(parts.domain.entryPoint)) ?? 0n;
  // The pallet takes some weight in advance and gives it back, which a limit must cover too.
  const advance = beyond(calling.gasRequired, calling.gasConsumed);
  const phaseRefTime = PHASE_OVERHEAD_GAS * REF_TIME_PER_GAS;
  const loading = { refTime: 0n, proofSize: codeSize };
  const operation = withMargin(plain.unmetered - gasOf(empty.refTime));
  return {
    unmetered: {
      bundle: 0n,
      operation,
      byte: withMargin(divideUp(long.unmetered - plain.unmetered, BigInt(LONG_SIGNATURE))) + 1n,
      // A call like a phase's, and events that take less than an operation's settlement.
      group: gasOf(phase.refTime) + operation,
    },
    phaseRefTime: withMargin(phase.refTime),
    echo: (await meteringOf(sandbox)).chargesTwice ? 2n : 1n,
    surplus: {
      bundle: beyond(
        addWeights(empty, empty, advance),
        addWeights(BUNDLE_WEIGHT, loading, loading),
      ),
      // Twice the ref_time, for loading a callee that is as large as the EntryPoint.
      phase: beyond(
        { refTime: 2n * phase.refTime, proofSize: withMargin(phase.proofSize - codeSize) },
        { refTime: phaseRefTime, proofSize: PHASE_OVERHEAD_PROOF_SIZE },
      ),
    },
  };
}
