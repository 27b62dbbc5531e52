import { addressBytes, toAddress, type Address } from '../base/address';
import { concat, fromHex, NO_BYTES, toText } from '../base/bytes';
import { lazy } from '../base/lazy';
import type { Weight } from '../base/weight';
import type { ChainState, ExecuteOptions, Sandbox } from '../chain/chain';
import { dispatchErrorType, toDispatchError, type DispatchError } from '../chain/dispatch-error';
import { eventRecordType, toChainEvent, type ChainEvent } from '../chain/events';
import type { RuntimeMetadata } from '../chain/metadata';
import { storagePrefix } from '../chain/storage';
import { read } from '../scale/decode';
import { encodeCompact, encodeInteger, encodeOption, withLength } from '../scale/primitives';
import { ScaleReader } from '../scale/reader';
import type { RawOutcome } from './outcome';
import { defaultWeightLimit, type ContractRequest } from './request';

/** What pallet-contracts reports of a call or an instantiation. */
export interface ContractResult extends RawOutcome {
  gasConsumed: Weight;
  /** The peak, which is what a limit must cover. */
  gasRequired: Weight;
  /** Negative for a refund. */
  storageDeposit: bigint;
  debugMessage: string;
  /** Of the new contract, after an instantiation. */
  address: Address | undefined;
  /** This call's events; none if the runtime does not collect them in dry runs. */
  events(): ChainEvent[];
}

const REVERT_FLAG = 1n;
export const eventsKey: () => Uint8Array = lazy(() => storagePrefix('System', 'Events'));
const NO_EVENTS = encodeCompact(0);

function balanceBytes(metadata: RuntimeMetadata): number {
  const type = metadata.storage('Balances.TotalIssuance').value;
  return type.kind === 'integer' ? type.bits / 8 : 16;
}

function encodeArguments(metadata: RuntimeMetadata, request: ContractRequest): Uint8Array {
  const { value = 0n, weightLimit = defaultWeightLimit(metadata), storageDepositLimit } = request;
  const balance = (amount: bigint): Uint8Array => encodeInteger(amount, balanceBytes(metadata));
  const origin = addressBytes(request.origin);
  const amounts = concat(
    balance(value),
    encodeOption(concat(encodeCompact(weightLimit.refTime), encodeCompact(weightLimit.proofSize))),
    encodeOption(storageDepositLimit === undefined ? undefined : balance(storageDepositLimit)),
  );
  const input = withLength(request.input);
  if ('to' in request) return concat(origin, addressBytes(request.to), amounts, input);
  const code =
    typeof request.code === 'string'
      ? concat(Uint8Array.of(1), fromHex(request.code))
      : concat(Uint8Array.of(0), withLength(request.code));
  return concat(origin, amounts, code, input, withLength(request.salt));
}

/** The pallet returns the whole list of events, which starts with those that the state held. */
function eventsAfter(
  metadata: RuntimeMetadata,
  earlier: Uint8Array,
  reader: ScaleReader,
): ChainEvent[] {
  if (reader.remaining === 0 || reader.byte() === 0) return [];
  const held = new ScaleReader(earlier);
  const length = reader.length() - held.length();
  if (length <= 0) return [];
  reader.bytes(held.remaining);
  const type = eventRecordType(metadata);
  return Array.from({ length }, () => toChainEvent(read(type, reader)));
}

function decodeResult(
  metadata: RuntimeMetadata,
  encoded: Uint8Array,
  { instantiates, earlierEvents }: { instantiates: boolean; earlierEvents: Uint8Array },
): ContractResult {
  const reader = new ScaleReader(encoded);
  const weight = (): Weight => ({ refTime: reader.compact(), proofSize: reader.compact() });
  const [gasConsumed, gasRequired] = [weight(), weight()];
  const sign = reader.byte() === 0 ? -1n : 1n;
  const storageDeposit = sign * reader.unsigned(balanceBytes(metadata));
  const debugMessage = toText(reader.prefixed());

  const ok = reader.byte() === 0;
  const error = ok
    ? undefined
    : toDispatchError(metadata, read(dispatchErrorType(metadata), reader));
  const reverted = ok && (reader.unsigned(4) & REVERT_FLAG) !== 0n;
  const output = ok ? reader.prefixed() : NO_BYTES;
  const address = ok && instantiates ? toAddress(reader.bytes(32)) : undefined;

  const events = lazy(() => eventsAfter(metadata, earlierEvents, reader));
  const costs = { gasConsumed, gasRequired, storageDeposit };
  return { error, reverted, output, ...costs, debugMessage, address, events };
}

/** Runs a call or an instantiation without an extrinsic. Only a sandbox takes `options`. */
export function dryRun(state: ChainState, request: ContractRequest): Promise<ContractResult>;
export function dryRun(
  sandbox: Sandbox,
  request: ContractRequest,
  options?: ExecuteOptions,
): Promise<ContractResult>;
export async function dryRun(
  state: ChainState,
  request: ContractRequest,
  options?: ExecuteOptions,
): Promise<ContractResult> {
  const { metadata } = state;
  const instantiates = !('to' in request);
  const earlierEvents = (await state.read(eventsKey())) ?? NO_EVENTS;
  const method = instantiates ? 'ContractsApi_instantiate' : 'ContractsApi_call';
  const encoded = await (state as Sandbox).call(
    method,
    encodeArguments(metadata, request),
    options,
  );
  return decodeResult(metadata, encoded, { instantiates, earlierEvents });
}

/** Uploads code to a sandbox, unless the chain refuses it with the error that this gives. */
export async function dryUpload(
  sandbox: Sandbox,
  origin: Address,
  code: Uint8Array,
  observer?: ExecuteOptions['observer'],
): Promise<DispatchError | undefined> {
  const noLimitAndDeterministic = Uint8Array.of(0, 0);
  const input = concat(addressBytes(origin), withLength(code), noLimitAndDeterministic);
  const result = new ScaleReader(
    await sandbox.call('ContractsApi_upload_code', input, { keep: true, observer }),
  );
  if (result.byte() === 0) return undefined;
  return toDispatchError(sandbox.metadata, read(dispatchErrorType(sandbox.metadata), result));
}
