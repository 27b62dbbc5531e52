import type { Weight } from '../base/weight';
import { asFields, asWeight } from '../scale/value';
import type { RuntimeMetadata } from './metadata';

export interface BlockLimits {
  /** The most weight that one ordinary extrinsic may declare. */
  maxExtrinsic: Weight;
  /** What every extrinsic is charged besides its call. */
  baseExtrinsic: Weight;
}

export function blockLimits(metadata: RuntimeMetadata): BlockLimits {
  const weights = asFields(metadata.constant('System.BlockWeights'));
  const normal = asFields(asFields(weights.per_class).normal);
  return {
    maxExtrinsic: asWeight(normal.max_extrinsic ?? weights.max_block),
    baseExtrinsic: asWeight(normal.base_extrinsic),
  };
}
