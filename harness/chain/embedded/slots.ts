import { concat, fromText, NO_BYTES, toHex, type Hex } from '../../base/bytes';
import type { Runtime } from '../../executor/runtime';
import { State } from '../../executor/state';
import { encodeInteger, withLength } from '../../scale/primitives';
import { ScaleReader } from '../../scale/reader';
import { asInteger } from '../../scale/value';
import { DIGEST_KIND } from '../header';
import type { RuntimeMetadata } from '../metadata';

/** How a runtime's consensus divides time. It insists that a header's slot fits the timestamp. */
export interface Slots {
  /** In milliseconds. */
  duration: number;
  engine: string;
  /** What a header's claim has before the slot. */
  author: Uint8Array;
}

/** A secondary slot without a VRF, of the first authority. */
const BABE_AUTHOR = Uint8Array.of(2, 0, 0, 0, 0);

export function minimumPeriod(metadata: RuntimeMetadata): number {
  return Number(asInteger(metadata.constant('Timestamp.MinimumPeriod')));
}

export function slotsOf(runtime: Runtime, metadata: RuntimeMetadata): Slots | undefined {
  const duration = 2 * minimumPeriod(metadata);
  if (runtime.has('AuraApi_slot_duration')) {
    const { output } = runtime.call('AuraApi_slot_duration', NO_BYTES, { state: State.EMPTY });
    const told = Number(new ScaleReader(output).unsigned(8));
    return { duration: told, engine: 'aura', author: NO_BYTES };
  }
  if (metadata.hasPallet('Aura')) return { duration, engine: 'aura', author: NO_BYTES };
  // A consensus that derives from BABE has an engine id of its own, and names its API after that.
  const derived = runtime.methods.find((name) => /^\w{4}Api_current_epoch$/.test(name));
  const engine = derived?.slice(0, 4).toUpperCase() ?? (metadata.hasPallet('Babe') && 'BABE');
  return engine ? { duration, engine, author: BABE_AUTHOR } : undefined;
}

/** The digest by which a header claims the slot of this moment. */
export function slotDigest({ duration, engine, author }: Slots, timestamp: number): Hex {
  const claim = concat(author, encodeInteger(BigInt(timestamp) / BigInt(duration), 8));
  return toHex(concat(Uint8Array.of(DIGEST_KIND.preRuntime), fromText(engine), withLength(claim)));
}
