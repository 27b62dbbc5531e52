/** The two dimensions of execution cost. Running out of either ends a call. */
export interface Weight {
  /** Picoseconds on reference hardware. */
  readonly refTime: bigint;
  /** Bytes of storage proof. */
  readonly proofSize: bigint;
}

export const NO_WEIGHT: Weight = { refTime: 0n, proofSize: 0n };

export function addWeights(...weights: Weight[]): Weight {
  return weights.reduce(
    (sum, weight) => ({
      refTime: sum.refTime + weight.refTime,
      proofSize: sum.proofSize + weight.proofSize,
    }),
    NO_WEIGHT,
  );
}

export function minWeight(a: Weight, b: Weight): Weight {
  return {
    refTime: a.refTime < b.refTime ? a.refTime : b.refTime,
    proofSize: a.proofSize < b.proofSize ? a.proofSize : b.proofSize,
  };
}

export function fitsWithin(weight: Weight, limit: Weight): boolean {
  return weight.refTime <= limit.refTime && weight.proofSize <= limit.proofSize;
}
