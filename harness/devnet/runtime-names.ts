// The names of events and errors, checked against the metadata of a contract or of the runtime.

import { InputError } from '../base/errors';
import { describeInput, findByName, suggest } from '../base/text';
import { findDispatchError } from '../chain/dispatch-error';
import { findEvent } from '../contract/abi';
import type { Type } from '../scale/types';
import { splitTarget } from './call';
import type { DevnetEvent } from './outcome';
import type { Site } from './world';

/** A pallet's unnamed fields go by their position. */
function asNamedFields(payload: Type): Type {
  const own = payload.kind === 'unit' ? [] : [{ name: undefined, type: payload }];
  const fields = payload.kind === 'fields' ? payload.fields : own;
  return {
    kind: 'fields',
    fields: fields.map(({ name, type }, index) => ({ name: name ?? String(index), type })),
  };
}

/** The fields of `contract.Event` or `Pallet.Event`, and how to recognise it. */
export async function eventNamed(
  { chain, names }: Site,
  target: string,
): Promise<{ type: Type; isNamed: (event: DevnetEvent) => boolean }> {
  const [source, member] = splitTarget(target, 'Event');
  const { address, bundle } = names.find(source) ?? {};
  if (bundle) {
    const { name, fields } = findEvent(bundle.abi, member);
    return { type: fields, isNamed: (event) => event.contract === address && event.name === name };
  }
  const { metadata } = await chain.state();
  const pallets = metadata.palletNames.map((name) => ({ name }));
  if (!findByName(pallets, source)) {
    const contracts = [...names.names()].filter((name) => names.find(name)?.bundle);
    throw new InputError(`Unknown contract or pallet ${describeInput(source)}`, {
      hint: suggest(source, [...contracts, ...metadata.palletNames]),
    });
  }
  const { pallet, name, payload } = metadata.event(target);
  return {
    type: asNamedFields(payload),
    isNamed: (event) => event.source === pallet && event.name === name,
  };
}

/** Why a chain may refuse to include one of our extrinsics. */
const REFUSALS = ['InvalidTransaction.Payment', 'InvalidTransaction.ExhaustsResources'];

/** The exact name of `Pallet.Error`. */
export async function dispatchErrorNamed({ chain }: Site, name: string): Promise<string> {
  if (REFUSALS.includes(name)) return name;
  if (name.startsWith('InvalidTransaction')) {
    throw new InputError(`Unknown error ${describeInput(name)}`, { hint: suggest(name, REFUSALS) });
  }
  return findDispatchError((await chain.state()).metadata, name);
}
