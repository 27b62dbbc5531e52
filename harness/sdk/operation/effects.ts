// What an operation did, read from the chain's own events.

import { toAddress, type Address } from '../../base/address';
import { fromHex, NO_BYTES, toHex, type Hex } from '../../base/bytes';
import { decodeEmission } from '../../contract/events';
import type { EventJson, LogJson, ReceiptJson, TrialJson } from '../../protocol/bundler-json';
import type { Failure } from '../../protocol/codecs';
import { explainFailure, findFailedCall, trapInMessage } from '../../protocol/explain-failure';
import type { UserOperation } from '../../protocol/operation';
import { ScaleReader } from '../../scale/reader';
import type { Fields, Value } from '../../scale/types';
import type { Asset } from '../assets';
import type { Connection } from '../client/connection';

export interface Transfer {
  readonly asset: Asset;
  readonly from: Address;
  readonly to: Address;
  readonly amount: bigint;
}

/** What someone paid for an operation, after any refund. */
export interface Charge {
  readonly payer: Address;
  readonly asset: Asset;
  readonly amount: bigint;
}

/** `name` and `fields` are there if the client or the devnet has the contract's artifact. */
export interface ContractEvent extends LogJson {
  readonly name?: string;
  readonly fields?: Fields;
}

export interface CallFailure {
  readonly phase: 'execution' | 'postOp';
  /** The place of the call in the batch, from 0. */
  readonly call: number | undefined;
  readonly contract: Address | undefined;
  readonly kind: Failure['tag'];
  /** The contract's own error, decoded, or the name of a failure such as `NotAContract`. */
  readonly error: Value | undefined;
  /** What the contract reverted with. */
  readonly data: Hex | undefined;
  readonly message: string;
}

export interface Effects {
  readonly success: boolean;
  readonly failure: CallFailure | undefined;
  /** First what the EntryPoint charged, and then any tokens that a paymaster took for that. */
  readonly charges: readonly Charge[];
  /** What its calls moved, of the chain's own currency and of PSP22 tokens. Fees are not among them. */
  readonly transfers: readonly Transfer[];
  /** What contracts emitted in its execution and `post_op`. */
  readonly events: readonly ContractEvent[];
}

export interface Receipt extends Effects {
  readonly hash: Hex;
  readonly sender: Address;
  readonly nonce: bigint;
  readonly block: { readonly hash: Hex; readonly number: number; readonly timestamp: number };
  /** As the bundler gave it. */
  readonly json: ReceiptJson;
}

type Parts = Pick<UserOperation, 'sender' | 'callData' | 'paymaster'>;

/** The data of PSP22's `Transfer`: two optional addresses and an amount. */
const TRANSFER_SIZE = 82;

/** Each ink! version marks the event in its own way, and ink! 4 puts a byte in front. */
function tokenTransferOf(asset: Address, data: Hex): Transfer | undefined {
  const all = fromHex(data);
  if (all.length !== TRANSFER_SIZE && all.length !== TRANSFER_SIZE + 1) return undefined;
  const reader = new ScaleReader(all.subarray(-TRANSFER_SIZE));
  const party = (): Address | undefined =>
    reader.byte() === 1 ? toAddress(reader.bytes(32)) : undefined;
  const from = party();
  const to = from && party();
  return from && to ? { asset, from, to, amount: reader.unsigned(16) } : undefined;
}

function transfersIn(events: readonly EventJson[]): Transfer[] {
  return events.flatMap(({ pallet, name, fields }): Transfer | Transfer[] => {
    if (pallet === 'Contracts' && name === 'ContractEmitted') {
      const { contract, data } = fields as { contract: Address; data: Hex };
      return tokenTransferOf(contract, data) ?? [];
    }
    if (pallet !== 'Balances' || name !== 'Transfer') return [];
    const { from, to, amount } = fields as { from: Address; to: Address; amount: string };
    return { asset: 'native', from, to, amount: BigInt(amount) };
  });
}

/** The pallet emits `Called` as the account returns to the EntryPoint. What follows is `post_op`. */
function executionLength(
  events: readonly EventJson[],
  sender: Address,
  entryPoint: Address,
): number {
  const end = events.findLastIndex(({ pallet, name, fields }) => {
    if (pallet !== 'Contracts' || name !== 'Called') return false;
    const { contract, caller } = fields as { contract: Address; caller: { Signed?: Address } };
    return contract === sender && caller.Signed === entryPoint;
  });
  return end + 1;
}

function netCharges(payer: Address, transfers: readonly Transfer[]): Charge[] {
  const totals = new Map<Asset, bigint>();
  for (const { asset, from, to, amount } of transfers) {
    const paid = (from === payer ? amount : 0n) - (to === payer ? amount : 0n);
    totals.set(asset, (totals.get(asset) ?? 0n) + paid);
  }
  return [...totals].flatMap(([asset, amount]) => (amount > 0n ? { payer, asset, amount } : []));
}

/** Reads the failure with the ABI of the contract that gave it. */
export async function describeCallFailure(
  { catalog }: Connection,
  op: Parts,
  failed: {
    phase: CallFailure['phase'];
    kind: Failure['tag'];
    data?: Hex | undefined;
    message?: string;
  },
): Promise<CallFailure> {
  const { phase, kind: tag, data } = failed;
  const value = tag === 'Reverted' ? (data ? fromHex(data) : NO_BYTES) : undefined;
  const call = findFailedCall(op, { phase, failure: { tag, value } as Failure });
  const abi = await catalog.abiAt(call.to);
  const { error, text: general } = explainFailure(call, abi);
  // Only the bundler can tell a panic from a lack of weight.
  const trap = call.failure.tag === 'Trapped' ? trapInMessage(failed.message) : undefined;
  const text = trap ?? general;
  const message = abi?.messages.find(({ selector }) => selector === call.selector);
  const subject = phase === 'postOp' ? "The paymaster's post_op" : 'The call';
  const label = call.index === undefined ? subject : `calls[${call.index}]`;
  return {
    phase,
    call: call.index,
    contract: call.to,
    kind: call.failure.tag,
    error,
    data: call.failure.value && toHex(call.failure.value),
    message: `${label}${abi && message ? ` (${abi.contractName}.${message.name})` : ''} ${text}`,
  };
}

async function decodeEvents({ catalog }: Connection, logs: LogJson[]): Promise<ContractEvent[]> {
  const addresses = [...new Set(logs.map(({ address }) => address))];
  const abis = await Promise.all(addresses.map((address) => catalog.abiAt(address)));
  return logs.map((log) => {
    const abi = abis[addresses.indexOf(log.address)];
    const event = abi && decodeEmission(abi, { topics: log.topics, data: fromHex(log.data) });
    return event ? { ...log, name: event.spec.name, fields: event.fields } : log;
  });
}

type Settled = TrialJson & Pick<ReceiptJson, 'sender' | 'paymaster' | 'entryPoint'>;

/**
 * What an operation cost and what it moved, from the bundler's receipt alone.
 *
 *     const { charges, transfers } = paymentsOf(status.receipt);
 */
export function paymentsOf(json: Settled): Pick<Effects, 'charges' | 'transfers'> {
  const { sender, paymaster, entryPoint, events, validationLogs } = json;
  const split = executionLength(events, sender, entryPoint);
  const forFees = [
    ...validationLogs.flatMap(({ address, data }) => tokenTransferOf(address, data) ?? []),
    ...transfersIn(events.slice(split)),
  ];
  const fee = { payer: paymaster ?? sender, asset: 'native', amount: BigInt(json.actualGasCost) };
  return {
    charges: [fee, ...(paymaster ? netCharges(sender, forFees) : [])],
    transfers: transfersIn(events.slice(0, split)),
  };
}

export async function readEffects(
  connection: Connection,
  op: Parts,
  json: TrialJson,
): Promise<Effects> {
  const { sender, paymaster = null } = op;
  // A call that fails takes its approval with it, and so can make `post_op` fail too.
  const { failure, reason } = json.earlier ?? json;
  // `failure` is that of the call inside the batch, and `reason` the account's whole output.
  const isBatch = failure?.call !== undefined;
  const whole = failure && { ...failure, data: reason, kind: isBatch ? 'Reverted' : failure.kind };
  return {
    success: json.success,
    failure: whole && (await describeCallFailure(connection, op, whole)),
    ...paymentsOf({ ...json, sender, paymaster, entryPoint: connection.domain.entryPoint }),
    events: await decodeEvents(connection, json.logs),
  };
}

/** Without the operation's `callData`, the error of a call in its batch stays undecoded. */
export async function readReceipt(
  connection: Connection,
  json: ReceiptJson,
  callData = NO_BYTES,
): Promise<Receipt> {
  const { userOpHash: hash, sender, nonce, paymaster, receipt: mined } = json;
  const op = { sender, callData, paymaster: paymaster ?? undefined };
  const [number, timestamp] = [Number(mined.blockNumber), Number(mined.timestamp)];
  const block = { hash: mined.blockHash, number, timestamp };
  const effects = await readEffects(connection, op, json);
  return { hash, sender, nonce: BigInt(nonce), block, ...effects, json };
}
