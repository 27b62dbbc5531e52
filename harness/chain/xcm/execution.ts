// The queue's events tell only whether a message succeeded, and they count a `Transact` whose call
// fails as a success. So the message runs again in a sandbox, through the runtime's `DryRunApi`.

import { addressBytes, toAddress, type Address } from '../../base/address';
import { concat, fromHex, NO_BYTES } from '../../base/bytes';
import { read } from '../../scale/decode';
import { encodeInteger } from '../../scale/primitives';
import { ScaleReader } from '../../scale/reader';
import type { Value } from '../../scale/types';
import { asFields, asInteger, asList, asText, asVariant } from '../../scale/value';
import type { Chain, Sandbox } from '../chain';
import { dispatchErrorType, toDispatchError, type DispatchError } from '../dispatch-error';
import type { RuntimeMetadata } from '../metadata';
import { storageWrite } from '../storage';
import { encodeLocation, encodeXcm, executionType, xcmVersion } from './format';
import { RELAY, type Arrival, type Endpoint } from './relay';

/** The call of a `Transact`. */
export interface Transacted {
  /** Absent when it ran as root. */
  readonly origin: Address | undefined;
  readonly call: Uint8Array;
  /** The state that it met. */
  readonly sandbox: Sandbox;
  readonly error: DispatchError | undefined;
}

export interface XcmFailure {
  /** One of XCM's errors, or if the runtime cannot say more, the queue's. */
  readonly error: Value;
  /** The index of the instruction that failed, if that is known. */
  readonly at?: number | undefined;
}

export interface ArrivedMessage {
  readonly from: Endpoint;
  readonly instructions: readonly Value[];
  /** Of XCM. */
  readonly version: number | undefined;
}

export interface XcmExecution {
  readonly failure: XcmFailure | undefined;
  readonly calls: readonly Transacted[];
}

/** The runtime's list of APIs names each by a hash. */
const DRY_RUN_API = '0x91b1c8b16328eb92';
const OK = 0;
const ROOT_ORIGIN = Uint8Array.of(0, 0);
const SIGNED_ORIGIN = Uint8Array.of(0, 1);
/** What they hold runs at the message's end, which a part of a message must not bring forward. */
const DEFERRING = ['SetAppendix', 'SetErrorHandler'];
/** Only `BuyExecution` gives these. A part of a message is cheaper, so it would not show where. */
const OF_PAYMENT = ['NotHoldingFees', 'TooExpensive'];
/** A paid message must start with one of these, and then pay. */
const LOADING = ['ClaimAsset', 'ReceiveTeleportedAsset', 'ReserveAssetDeposited', 'WithdrawAsset'];

const nameOf = (value: Value): string => asVariant(value).name;
const isDispatchable = (kind: unknown): boolean =>
  kind === 'SovereignAccount' || kind === 'Superuser';

function dryRunVersion(metadata: RuntimeMetadata): number {
  const apis = asList(asFields(metadata.constant('System.Version')).apis).map(asList);
  const [, version = 0n] = apis.find(([id]) => id === DRY_RUN_API) ?? [];
  return Number(asInteger(version));
}

/** How the queue says that a message failed, if it did. */
function queueError({ events }: Arrival): Value | undefined {
  const { name, fields } = events.at(-1) ?? { name: '', fields: {} as Record<string, Value> };
  if (name === 'Processed') return fields.success ? undefined : 'Incomplete';
  return fields.error ?? 'Overweight';
}

class Rerun {
  constructor(
    private readonly before: Sandbox,
    private readonly sender: readonly Value[],
    private readonly instructions: readonly Value[],
    private readonly version: number | undefined,
  ) {}

  async error(): Promise<Value | undefined> {
    return (await this.#run(this.instructions)).error;
  }

  async failingIndex(error: Value): Promise<number | undefined> {
    if (error === 'Barrier') return undefined;
    const names = this.instructions.map(nameOf);
    const payment = names.indexOf('BuyExecution');
    if (OF_PAYMENT.includes(nameOf(error))) return payment < 0 ? undefined : payment;
    let wasRefused = false;
    for (const index of names.keys()) {
      const part = await this.#runFirst(index + 1);
      if (part.error && nameOf(part.error) === nameOf(error)) {
        // The barrier lets no part run that ends before the payment.
        return wasRefused && index === payment
          ? names.findIndex((name) => LOADING.includes(name))
          : index;
      }
      wasRefused = part.error === 'Barrier';
    }
    return undefined;
  }

  /** The calls of the `Transact`s before this index, that ran as an account or as root. */
  async calls(end: number): Promise<Transacted[]> {
    const calls: Transacted[] = [];
    const junctions = [...this.sender];
    for (const [index, instruction] of this.instructions.slice(0, end).entries()) {
      const { name, payload } = asVariant(instruction);
      if (name === 'DescendOrigin') {
        // Before version 4, a lone junction is not in a list.
        junctions.push(...[asVariant(payload).payload ?? []].flat());
      }
      if (name !== 'Transact') continue;
      const { origin_kind: kind, call: wrapped } = asFields(payload);
      if (!isDispatchable(kind)) continue;
      const { sandbox } = await this.#runFirst(index);
      const origin = kind === 'Superuser' ? undefined : await this.#accountAt(junctions);
      const call = fromHex(asText(asFields(wrapped).encoded));
      calls.push({ origin, call, sandbox, error: await this.#dispatch(sandbox, origin, call) });
    }
    return calls;
  }

  /** The first `Transact` whose call fails under an origin that `calls` cannot take. */
  async otherFailedCall(): Promise<XcmFailure | undefined> {
    for (const [at, instruction] of this.instructions.entries()) {
      const { name, payload } = asVariant(instruction);
      if (name !== 'Transact' || isDispatchable(asFields(payload).origin_kind)) continue;
      const { error } = await this.#runFirst(at + 1, { ExpectTransactStatus: 'Success' });
      if (error === 'ExpectationFalse') return { error: 'CallFailed', at };
    }
    return undefined;
  }

  #runFirst(
    count: number,
    ...more: Value[]
  ): Promise<{ sandbox: Sandbox; error: Value | undefined }> {
    const first = [...this.instructions.slice(0, count), ...more];
    return this.#run(first.filter((instruction) => !DEFERRING.includes(nameOf(instruction))));
  }

  async #run(part: readonly Value[]): Promise<{ sandbox: Sandbox; error: Value | undefined }> {
    const sandbox = this.before.copy();
    const { metadata } = sandbox;
    const message = encodeXcm(metadata, part, undefined, this.version);
    const input = concat(encodeLocation(metadata, this.sender), message);
    const output = new ScaleReader(
      await sandbox.call('DryRunApi_dry_run_xcm', input, { keep: true }),
    );
    if (output.byte() !== OK) return { sandbox, error: undefined };
    const { payload } = asVariant(read(executionType(metadata), output));
    return { sandbox, error: asFields(payload).error };
  }

  async #accountAt(junctions: readonly Value[]): Promise<Address> {
    const location = encodeLocation(this.before.metadata, junctions);
    const output = await this.before.call('LocationToAccountApi_convert_location', location);
    // The call has run, so its origin has an account.
    return toAddress(output.subarray(1));
  }

  async #dispatch(
    sandbox: Sandbox,
    origin: Address | undefined,
    call: Uint8Array,
  ): Promise<DispatchError | undefined> {
    const { metadata } = sandbox;
    const caller = origin ? concat(SIGNED_ORIGIN, addressBytes(origin)) : ROOT_ORIGIN;
    const version = dryRunVersion(metadata) > 1 ? encodeInteger(xcmVersion(metadata), 4) : NO_BYTES;
    const output = new ScaleReader(
      await sandbox.call('DryRunApi_dry_run_call', concat(caller, call, version)),
    );
    if (output.byte() !== OK || output.byte() === OK) return undefined;
    // The weight, if it is given, and whether a fee is due come before the error.
    if (output.byte() === 1) void [output.compact(), output.compact()];
    output.byte();
    return toDispatchError(metadata, read(dispatchErrorType(metadata), output));
  }
}

/** What became of a message that a parachain took from its queue. */
export async function executionOf(
  chain: Chain,
  arrival: Arrival,
  { from, instructions, version }: ArrivedMessage,
): Promise<XcmExecution> {
  const { block, metadata } = await chain.state(arrival.blockHash);
  const reported = queueError(arrival);
  const neverRan = reported === 'Overweight' || instructions.length === 0;
  if (neverRan || dryRunVersion(metadata) === 0) {
    return { failure: reported ? { error: reported } : undefined, calls: [] };
  }

  // A queue is served as a block starts: the number is new by then, and the time is not.
  const before = await chain.sandbox({ block: block.parentHash });
  const { key, value } = storageWrite(metadata, { name: 'System.Number', value: block.number });
  await before.write(key, value);
  const sender = from === RELAY ? [] : [{ Parachain: BigInt(from) }];
  const rerun = new Rerun(before, sender, instructions, version);
  if (!reported) {
    return {
      failure: await rerun.otherFailedCall(),
      calls: await rerun.calls(instructions.length),
    };
  }
  const error = (await rerun.error()) ?? reported;
  const at = await rerun.failingIndex(error);
  return { failure: { error, at }, calls: await rerun.calls(at ?? 0) };
}
