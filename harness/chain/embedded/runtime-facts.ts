import { NO_BYTES } from '../../base/bytes';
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

const known = new WeakMap<Runtime, RuntimeFacts>();

export function factsOf(runtime: Runtime): RuntimeFacts {
  let facts = known.get(runtime);
  if (!facts) {
    const { output } = runtime.call('Metadata_metadata', NO_BYTES, { state: State.EMPTY });
    const metadata = new RuntimeMetadata(new ScaleReader(output).prefixed());
    const slots = slotsOf(runtime, metadata);
    facts = { metadata, slots, minimumBlockTime: slots?.duration ?? minimumPeriod(metadata) };
    known.set(runtime, facts);
  }
  return facts;
}
