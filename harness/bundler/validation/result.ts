import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { CodeSizes } from '../../protocol/cost';
import type { Aggregation } from '../aggregator';
import type { Expiry } from './answers';
import type { Footprint } from './footprint';

/** What validating an operation found. */
export interface Validation {
  /** The block that it holds for; none, if it has to be done again. */
  readonly blockHash?: Hex | undefined;
  /** Those of its entities that are staked. */
  readonly staked: readonly Address[];
  readonly contextSize: number;
  readonly expiry?: Expiry | undefined;
  readonly aggregation?: Aggregation | undefined;
  /** Absent if it was not validated. */
  readonly codeSizes?: CodeSizes | undefined;
  /** Absent if it was not traced. */
  readonly footprint?: Footprint | undefined;
}

export const NOT_VALIDATED: Validation = { staked: [], contextSize: 0 };
