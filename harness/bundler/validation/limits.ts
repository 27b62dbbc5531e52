import { formatUnits } from '../../base/amount';
import { fitsWithin, type Weight } from '../../base/weight';
import { maxStorageDeposit } from '../../protocol/cost';
import { encodeUserOp, type Limits, type UserOperation } from '../../protocol/operation';
import type { Surplus } from '../../protocol/overheads';
import { weightLimitOf, type Member } from '../building/bundle-weight';
import { verificationCap, type BundlerConfig } from '../config';
import { describeEntity, type ValidatingRole } from '../entities';
import { leastPreVerificationGas, type Prices } from '../fees';
import { invalidFields, RefusedError, ruleRefusal } from '../refusal';
import type { PhaseFrame } from './check-rules';
import type { ValidationInput } from './scope';

const LIMIT_FIELDS = {
  factory: 'factoryGasLimit',
  account: 'verificationGasLimit',
  paymaster: 'paymasterVerificationGasLimit',
} as const satisfies Record<ValidatingRole, keyof UserOperation>;

const BYTE_FIELDS = ['callData', 'factoryData', 'paymasterData', 'signature'] as const;

/** Gives the operation's encoded size. */
export function checkSize(op: UserOperation, { maxOpSize }: BundlerConfig): number {
  const size = encodeUserOp(op).length;
  if (size <= maxOpSize) return size;
  const field = BYTE_FIELDS.reduce((a, b) => (op[b].length > op[a].length ? b : a));
  const problem = `the operation has ${size} bytes, ${op[field].length} of them in ${field}, and at most ${maxOpSize} are allowed`;
  throw new RefusedError(
    ruleRefusal('LIM-010', problem, {
      hint: `Shorten ${field}; a batch can be split into several operations.`,
      details: { field, size: BigInt(size), maxSize: BigInt(maxOpSize) },
    }),
  );
}

function checkVerificationLimit(field: string, limits: Limits, config: BundlerConfig): void {
  const most = verificationCap(config);
  for (const dimension of ['refTime', 'proofSize'] as const) {
    const found = limits[dimension];
    if (found > 0n && found <= most[dimension]) continue;
    const problem = `${field}.${dimension} must be from 1 to ${most[dimension]}, found ${found}`;
    const hint = 'Use the estimate. Work that needs more belongs in the execution.';
    throw new RefusedError(ruleRefusal('LIM-060', problem, { hint, details: { field } }));
  }
}

export function checkVerificationLimits(op: UserOperation, config: BundlerConfig): void {
  for (const [role, field] of Object.entries(LIMIT_FIELDS)) {
    const isAbsent = (role === 'factory' && !op.factory) || (role === 'paymaster' && !op.paymaster);
    if (!isAbsent) checkVerificationLimit(field, op[field], config);
  }
}

/** An operation that no bundle has room for would wait for ever. */
export function checkFitsBundle(
  member: Member,
  { maxWeight, surplus }: { maxWeight: Weight; surplus: Surplus },
  config: BundlerConfig,
): void {
  const weight = weightLimitOf([member], surplus);
  if (!fitsWithin(weight, maxWeight)) {
    throw invalidFields(
      `The operation's limits come to a refTime of ${weight.refTime} and a proofSize of ${weight.proofSize}, ` +
        `and a bundle has ${maxWeight.refTime} and ${maxWeight.proofSize}`,
      'Lower callGasLimit or paymasterPostOpGasLimit.',
    );
  }
  const deposit = maxStorageDeposit(member.op);
  if (deposit <= config.maxBundleDeposit) return;
  throw invalidFields(
    `The operation's limits allow a storageDeposit of ${formatUnits(deposit)}, ` +
      `and a bundle has ${formatUnits(config.maxBundleDeposit)}`,
    'Lower the storageDeposit of its limits.',
  );
}

/** Whether the operation pays for what it costs. Throws `RefusedError`. */
export function checkFees(
  { op, size, validation }: Member & { size: number },
  prices: Prices,
  config: BundlerConfig,
): void {
  const { baseFee } = prices;
  if (op.maxFeePerGas < baseFee) {
    throw invalidFields(
      `maxFeePerGas must be at least the chain's fee of ${baseFee}, found ${op.maxFeePerGas}`,
      'Ask the bundler for its fees.',
      { baseFeePerGas: baseFee },
    );
  }
  const aggregatorRefTime = validation.aggregation?.refTime ?? 0n;
  const least = leastPreVerificationGas(prices, { size, aggregatorRefTime }, config);
  if (op.preVerificationGas >= least) return;
  const problem = `preVerificationGas must be at least ${least}, found ${op.preVerificationGas}`;
  throw new RefusedError(
    ruleRefusal('LIM-070', problem, {
      hint: 'Estimate again, with a signature and paymasterData of their final size.',
      details: { preVerificationGas: least },
    }),
  );
}

/** LIM-030: validation that only just fits may not fit in the bundle. */
export function checkSlack(
  phases: readonly PhaseFrame[],
  { op, config, labels }: ValidationInput,
): void {
  for (const { role, frame } of phases) {
    const field = LIMIT_FIELDS[role];
    const least = frame.refTime + config.validationRefTimeSlack;
    if (op[field].refTime >= least) continue;
    const entity = { role, address: frame.address };
    const problem =
      `${describeEntity(entity, labels)} uses a refTime of ${frame.refTime}, ` +
      `so ${field}.refTime must be at least ${least}, found ${op[field].refTime}`;
    const details = { field, refTime: least };
    throw new RefusedError(
      ruleRefusal('LIM-030', problem, { entity, details, hint: 'Use the estimate.' }),
    );
  }
}
