import { NO_BYTES } from '../../base/bytes';
import { memoize } from '../../base/memo';
import type { Runtime } from '../../executor/runtime';
import { State } from '../../executor/state';
import { ScaleReader } from '../../scale/reader';
import { RuntimeMetadata } from '../metadata';
import { minimumPeriod, slotsOf, type Slots } from './slots';

/** What a runtime tells of itself, whatever the state. */
export interface RuntimeFacts {
  metadata: RuntimeMetadata;
  slots: Slots | undefined;
  minimumBlockTime: number;
}

export const factsOf = memoize((runtime: Runtime): RuntimeFacts => {
  const { output } = runtime.call('Metadata_metadata', NO_BYTES, { state: State.EMPTY });
  const metadata = new RuntimeMetadata(new ScaleReader(output).prefixed());
  const slots = slotsOf(runtime, metadata);
  return { metadata, slots, minimumBlockTime: slots?.duration ?? minimumPeriod(metadata) };
});
