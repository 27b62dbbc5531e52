import { addWeights, minWeight, NO_WEIGHT, type Weight } from '../../base/weight';
import { REF_TIME_PER_GAS } from '../../protocol/cost';
import type { Limits } from '../../protocol/operation';
import { PHASE_OVERHEAD_GAS, type Overheads } from '../../protocol/overheads';

const GENEROUS: Weight = {
  refTime: 50_000_000_000n,
  proofSize: 512n * 1024n,
};

const MODEST: Weight = { refTime: 2_000_000_000n, proofSize: 100_000n };

/** Where proof is scarce, a phase's spare proof is at most this part of a bundle's. */
const SPARE_SHARES = 16n;

/**
 * A phase's limit is all that the prefund and the bundle have for it, but for a fixed overhead. So
 * it must also cover what the EntryPoint's two frames around it take beyond that. An execution
 * with a postOp has a third, which it shares with that.
 */
export function withOverheads(
  needs: Limits,
  { phaseRefTime, echo }: Overheads,
  hasPostOp: boolean,
): Limits {
  const own = needs.refTime * echo ** (hasPostOp ? 3n : 2n);
  const around = hasPostOp ? phaseRefTime * echo + phaseRefTime / 2n : phaseRefTime;
  const unpaid = around - PHASE_OVERHEAD_GAS * REF_TIME_PER_GAS;
  return { ...needs, refTime: own + (unpaid > 0n ? unpaid : 0n) };
}

/** Room for the real signature, and for a state that has moved on a little. */
export function withMargin(needs: Limits, slack: bigint, cap: Weight): Limits {
  const weight = {
    refTime: needs.refTime + needs.refTime / 12n + slack,
    proofSize: needs.proofSize + needs.proofSize / 16n + 1n,
  };
  // A deposit is charged in full, so it gets no margin.
  return { ...minWeight(weight, cap), storageDeposit: needs.storageDeposit };
}

/**
 * For a phase that failed, or could not be tried. The prefund comes out of the balance that the
 * calls may need, so a payer with little gets just enough to fail in the same way.
 */
export function generousLimits(
  used: Weight | undefined,
  { payerFunds, ampleDeposit }: { payerFunds: bigint; ampleDeposit: bigint },
  { cap, bundle }: { cap: Weight; bundle: Weight },
): Limits {
  // With less, the prefund for the generous limits would take much of a payer's funds.
  const isRich = payerFunds >= 5n * ampleDeposit;
  const base = isRich || !used ? GENEROUS : MODEST;
  const spare = minWeight(base, { ...base, proofSize: bundle.proofSize / SPARE_SHARES });
  const weight = addWeights(spare, used ?? NO_WEIGHT);
  return { ...minWeight(weight, cap), storageDeposit: isRich ? (3n * ampleDeposit) / 10n : 0n };
}
