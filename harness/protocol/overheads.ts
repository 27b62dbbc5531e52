// What the EntryPoint's own work takes, outside the contracts that it calls. Each allowance in a
// bundle's weight limit must cover the gas that is charged for the same work: see the test.
// The figures are for the weights of pallet-contracts 38. A bundler measures any other runtime.

import { NO_WEIGHT, type Weight } from '../base/weight';

/** What the prefund sets aside, for each phase, for the work around the call. The protocol fixes it. */
export const PHASE_OVERHEAD_GAS = 3_000_000n;

/** The proof that this work takes in a phase, besides a byte for each byte of code that it loads. */
export const PHASE_OVERHEAD_PROOF_SIZE = 20n * 1024n;

/** The work that the EntryPoint does not meter, which `preVerificationGas` pays for. */
export const UNMETERED_GAS = {
  /** Paying the beneficiary. */
  bundle: 50_000n,
  /** Decoding an operation, refunding it and emitting its event. */
  operation: 830_000n,
  /** Copying one byte of an operation. */
  byte: 13n,
  /** The call and the events of an aggregator's group, in which an operation may be alone. */
  group: 2_400_000n,
} as const;

/** Allowed once for a bundle, besides loading the EntryPoint. */
export const BUNDLE_WEIGHT: Weight = { refTime: 3_000_000_000n, proofSize: 48n * 1024n };

/** Allowed for an operation outside its phases. Each storage access and event takes 10 kB of proof. */
export const SETTLEMENT_WEIGHT: Weight = { refTime: 3_000_000_000n, proofSize: 128n * 1024n };

/** Allowed for the work around an aggregator's call, besides loading the EntryPoint again. */
export const GROUP_WEIGHT: Weight = { refTime: 3_000_000_000n, proofSize: 32n * 1024n };

/** What a runtime needs beyond the allowances above. */
export interface Surplus {
  readonly bundle: Weight;
  /** For each phase, and again for an operation's settlement and for its group. */
  readonly phase: Weight;
}

export const NO_SURPLUS: Surplus = { bundle: NO_WEIGHT, phase: NO_WEIGHT };

/** The EntryPoint's own work on one runtime. */
export interface Overheads {
  readonly unmetered: Readonly<Record<keyof typeof UNMETERED_GAS, bigint>>;
  /** The ref_time of the work around a call, if `PHASE_OVERHEAD_GAS` may not cover it. */
  readonly phaseRefTime: bigint;
  /** How many times a frame is charged for what its callee takes. */
  readonly echo: bigint;
  readonly surplus: Surplus;
}

export const USUAL_OVERHEADS: Overheads = {
  unmetered: UNMETERED_GAS,
  phaseRefTime: 0n,
  echo: 1n,
  surplus: NO_SURPLUS,
};
