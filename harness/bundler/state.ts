import { fromHex, toHex } from '../base/bytes';
import { InputError } from '../base/errors';
import { isMapping } from '../base/mapping';
import { describeInput } from '../base/text';
import type { BlockInfo } from '../chain/chain';
import type { BundlerConfig } from './config';
import type { PoolEntry } from './pool/pool';
import type { ReputationState } from './reputation';
import type { Bundle, OperationStatus } from './types';

export const STATE_VERSION = 1;

/** All that a bundler remembers. It shares its parts with the bundler, which never changes them. */
export interface BundlerState {
  readonly version: typeof STATE_VERSION;
  readonly config: BundlerConfig;
  /** The last block whose events were read. */
  readonly head: BlockInfo;
  readonly pool: readonly PoolEntry[];
  readonly reputation: ReputationState;
  readonly finished: readonly OperationStatus[];
  readonly bundles: readonly Bundle[];
}

function mapValues(value: object, change: (item: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(change);
  const present = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(present.map(([key, item]) => [key, change(item)]));
}

// JSON has neither big integers nor bytes. No key of ours, or of a Rust type, starts with `$`.
function tag(value: unknown): unknown {
  if (typeof value === 'bigint') return { $integer: value.toString() };
  if (ArrayBuffer.isView(value)) return { $bytes: toHex(value as Uint8Array) };
  return typeof value === 'object' && value !== null ? mapValues(value, tag) : value;
}

function untag(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if ('$integer' in value) return BigInt(String(value.$integer));
  return '$bytes' in value ? fromHex(String(value.$bytes)) : mapValues(value, untag);
}

const tagged = new WeakMap<object, unknown>();

/** `identity` is the part of the item that is replaced whenever the item changes. */
function tagOnce(item: object, identity = item): unknown {
  if (!tagged.has(identity)) tagged.set(identity, tag(item));
  return tagged.get(identity);
}

/**
 * A value that `JSON.stringify` takes. An item of a list that has not changed gives the same object
 * each time, by which a journal knows that it has it.
 */
export function stateToJson(state: BundlerState): unknown {
  const { pool, finished, bundles, reputation, ...rest } = state;
  return {
    ...(tag(rest) as object),
    pool: pool.map((entry) => tagOnce(entry)),
    reputation: { ...reputation, counts: reputation.counts.map((pair) => tagOnce(pair, pair[1])) },
    finished: finished.map((status) => tagOnce(status)),
    bundles: bundles.map((bundle) => tagOnce(bundle)),
  };
}

/** Throws `InputError` for anything but what `stateToJson` gave. */
export function stateFromJson(json: unknown): BundlerState {
  const version = isMapping(json) ? json.version : undefined;
  if (!isMapping(json) || version !== STATE_VERSION) {
    const found = describeInput(version);
    throw new InputError(`Expected bundler state of version ${STATE_VERSION}, found ${found}`, {
      hint: 'Resume it with the release that saved it, or start afresh.',
    });
  }
  const damaged =
    ['config', 'head', 'reputation'].find((key) => !isMapping(json[key])) ??
    ['pool', 'finished', 'bundles'].find((key) => !Array.isArray(json[key]));
  if (damaged) throw new InputError(`The bundler's state has no valid "${damaged}"`);
  try {
    return untag(json) as BundlerState;
  } catch (cause) {
    throw new InputError("The bundler's state holds a malformed number or bytes", { cause });
  }
}
