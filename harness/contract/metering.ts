// Two habits of earlier pallets that traces and estimates must allow for. No metadata tells of them.

import { concat, fromText, NO_BYTES } from '../base/bytes';
import { devKey } from '../base/keys';
import { isMapping } from '../base/mapping';
import { setBalance } from '../chain/accounts';
import type { Sandbox } from '../chain/chain';
import type { RuntimeMetadata } from '../chain/metadata';
import type { HostObserver } from '../executor/observer';
import { asFields, asWeight } from '../scale/value';
import { assemble, name, sized } from '../wasm/binary';
import { body, op } from '../wasm/instructions';
import { encodeModule, I32, parseModule } from '../wasm/module';
import { loadFixture } from './artifact-file';
import { dryRun } from './dry-run';
import { hasEarlierMeter } from './earlier-pallets';
import { palletLimits } from './pallet-errors';
import { boundlessDeposit } from './prices';
import { codeIn } from './stored-code';

export interface Metering {
  /** The ref_time for each byte of code that is read. Today's pallet goes by a length on record. */
  perByteRead: number;
  /** What such a pallet takes before it knows the length. */
  loadAdvance: number;
  /** Each host call is charged a second time. So is a whole callee, by each frame above it. */
  chargesTwice: boolean;
}

const USUAL_METERING: Metering = { perByteRead: 0, loadAdvance: 0, chargesTwice: false };

const HOST_CALLS = 100;
const CUSTOM_SECTION = 0;
const known = new WeakMap<RuntimeMetadata, Metering>();

/** A contract that makes this many host calls. Its length is the same for any count. */
function calling(count: number): Uint8Array {
  const calls = Array.from({ length: HOST_CALLS }, (_, made) => [
    made < count ? op.call(0) : op.i32(0),
    op.drop,
  ]);
  return encodeModule({
    ...parseModule(loadFixture('counter').code),
    types: [
      { params: [], results: [I32] },
      { params: [], results: [] },
    ],
    imports: [{ module: 'seal0', name: 'seal_caller_is_origin', type: 0 }],
    functions: [{ type: 1, body: body({}, calls) }],
    exports: ['call', 'deploy'].map((entry) => ({ name: entry, index: 1 })),
    globals: { count: 0, entries: NO_BYTES },
    elements: [],
    data: [],
  });
}

async function measure(sandbox: Sandbox): Promise<Metering> {
  const { metadata } = sandbox;
  const origin = devKey('alice').address;
  await setBalance(sandbox, origin, boundlessDeposit(metadata));
  async function refTimeOf(count: number, observer?: HostObserver): Promise<number> {
    const state = sandbox.copy();
    const creation = { origin, code: calling(count), input: NO_BYTES, salt: fromText('metering') };
    const { address: to } = await dryRun(state, creation, { keep: true });
    const result = to && (await dryRun(state, { origin, to, input: NO_BYTES }, { observer }));
    return result ? Number(result.gasConsumed.refTime) : 0;
  }

  const padding = assemble([CUSTOM_SECTION, sized([name('padding'), new Uint8Array(16_384)])]);
  const storageGet: HostObserver['storageGet'] = (key, value) => {
    const stored = codeIn(metadata, key, value);
    return stored?.with(concat(stored.code, padding));
  };
  const idle = await refTimeOf(0);
  const perByteRead = ((await refTimeOf(0, { storageGet })) - idle) / padding.length;

  const { host_fn_weights: weights } = asFields(metadata.constant('Contracts.Schedule'));
  const listed = isMapping(weights) ? weights.caller_is_origin : undefined;
  const perCall = ((await refTimeOf(HOST_CALLS)) - idle) / HOST_CALLS;
  return {
    perByteRead,
    loadAdvance: perByteRead * palletLimits(metadata).codeBytes,
    chargesTwice: isMapping(listed) && perCall > 1.5 * Number(asWeight(listed).refTime),
  };
}

export async function meteringOf(sandbox: Sandbox): Promise<Metering> {
  const { metadata } = sandbox;
  if (!hasEarlierMeter(metadata)) return USUAL_METERING;
  const metering = known.get(metadata) ?? (await measure(sandbox.copy()));
  known.set(metadata, metering);
  return metering;
}
