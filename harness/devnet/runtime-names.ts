// The names of events and errors, checked against the metadata of a contract or of the runtime.

import { parseAddress } from '../base/address';
import { attemptEach } from '../base/attempt';
import { InputError } from '../base/errors';
import { describeInput, findByName, foldName, suggest } from '../base/text';
import { findDispatchError } from '../chain/dispatch-error';
import type { RuntimeMetadata } from '../chain/metadata';
import { xcmErrorNames } from '../chain/xcm/format';
import { findEvent, type Abi } from '../contract/abi';
import { codeHashAt } from '../contract/contract-state';
import { asEmission, decodeEmission } from '../contract/events';
import type { Type, Value } from '../scale/types';
import { splitTarget } from './callee';
import type { DevnetContext } from './context';
import type { DevnetEvent } from './outcome';

/** A pallet's unnamed fields go by their position. */
function asNamedFields(payload: Type): Type {
  const own = payload.kind === 'unit' ? [] : [{ name: undefined, type: payload }];
  const fields = payload.kind === 'fields' ? payload.fields : own;
  return {
    kind: 'fields',
    fields: fields.map(({ name, type }, index) => ({ name: name ?? String(index), type })),
  };
}

/** An event that can be expected, and how to recognise it. */
export interface NamedEvent {
  isNamed(event: DevnetEvent): boolean;
  /** Two versions of a contract may give one event different fields. */
  readonly versions: { type: Type; fieldsOf(event: DevnetEvent): Value | undefined }[];
}

/** It is read from the event's bytes, so it is found whatever else its address is called. */
function contractEvent(
  isSource: (event: DevnetEvent) => boolean,
  abis: readonly Abi[],
  member: string,
): NamedEvent {
  const found = attemptEach(abis, (abi) => ({ abi, spec: findEvent(abi, member) }));
  return {
    isNamed: (event) =>
      isSource(event) &&
      found.some(
        ({ spec }) => spec.name === event.name || spec.signatureTopic === event.raw?.topics[0],
      ),
    versions: found.map(({ abi, spec }) => ({
      type: spec.fields,
      fieldsOf({ raw }) {
        const emission = raw && asEmission(raw);
        return emission && decodeEmission({ ...abi, events: [spec] }, emission)?.fields;
      },
    })),
  };
}

/** Reads `contract.Event` or `Pallet.Event`. A contract has the events of its present code too. */
export async function eventNamed(
  { chain, names }: DevnetContext,
  target: string,
): Promise<NamedEvent> {
  const [source, member] = splitTarget(target, 'Event');
  const state = await chain.state();
  const named = names.find(source);
  const address = named?.address ?? parseAddress(source);
  const codeHash = address && (await codeHashAt(state, address));
  const artifacts = new Set([named?.artifact, codeHash ? names.code.find(codeHash) : undefined]);
  const abis = [...artifacts].flatMap((artifact) => artifact?.abi ?? []);
  if (address && abis.length > 0)
    return contractEvent(({ contract }) => contract === address, abis, member);

  const { metadata } = state;
  const pallets = metadata.palletNames.map((name) => ({ name }));
  if (!findByName(pallets, source)) {
    // A contract that has no name, such as a factory's child, goes by that of its code.
    const codes = named
      ? []
      : names.code.added().filter((code) => foldName(code.name) === foldName(source));
    const runsIt = ({ codeHash: hash }: DevnetEvent): boolean =>
      foldName((hash && names.code.find(hash)?.name) ?? '') === foldName(source);
    if (codes.length > 0)
      return contractEvent(
        runsIt,
        codes.map(({ abi }) => abi),
        member,
      );
    const contracts = names.own().flatMap(({ name, artifact }) => (artifact ? name : []));
    throw new InputError(`Unknown contract or pallet ${describeInput(source)}`, {
      hint: suggest(source, [...contracts, ...metadata.palletNames]),
    });
  }
  const { pallet, name, payload } = metadata.event(target);
  // A contract's event is a `Contracts.ContractEmitted` still, however well it is decoded.
  const isNamed = ({ raw, source, name: own }: DevnetEvent): boolean =>
    (raw?.pallet ?? source) === pallet && (raw?.name ?? own) === name;
  const fieldsOf = (event: DevnetEvent): Value => (event.raw ?? event).fields;
  return { isNamed, versions: [{ type: asNamedFields(payload), fieldsOf }] };
}

/** Why a chain may refuse to include one of our extrinsics. */
const REFUSALS = ['InvalidTransaction.Payment', 'InvalidTransaction.ExhaustsResources'];

/** How a message can fail before it runs, or on a runtime that cannot run it again to say more. */
const QUEUE_ERRORS = [
  'BadFormat',
  'CallFailed',
  'Corrupt',
  'Incomplete',
  'NotProcessed',
  'Overweight',
  'StackLimitReached',
  'Unsupported',
];

function xcmErrorNamed(metadata: RuntimeMetadata, name: string): string {
  const known = [...xcmErrorNames(metadata), ...QUEUE_ERRORS].map((error) => `Xcm.${error}`);
  const found = known.find((error) => foldName(error) === foldName(name));
  if (found) return found;
  throw new InputError(`Unknown error ${describeInput(name)}`, { hint: suggest(name, known) });
}

/** The exact name of `Pallet.Error`. */
export async function dispatchErrorNamed(
  { chain, network }: DevnetContext,
  name: string,
): Promise<string> {
  if (REFUSALS.includes(name)) return name;
  if (network && /^xcm\./i.test(name)) return xcmErrorNamed((await chain.state()).metadata, name);
  if (name.startsWith('InvalidTransaction')) {
    throw new InputError(`Unknown error ${describeInput(name)}`, { hint: suggest(name, REFUSALS) });
  }
  return findDispatchError((await chain.state()).metadata, name);
}
