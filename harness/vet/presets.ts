// Preset arguments that would benefit a stranger, and that the fuzzer would seldom or never draw.

import type { Address } from '../base/address';
import { toHex, type Hex } from '../base/bytes';
import { encodeInput, SELECTOR_LENGTH } from '../contract/input';
import { calleeOf } from '../devnet/actions/call';
import { choice, type Target } from '../fuzz/plan';
import { itemOf, replaced, slotsOf } from '../fuzz/values/slots';
import { encodeCalls } from '../protocol/calls';
import type { Type, Value } from '../scale/types';
import type { VetContext } from './context';
import type { DeclaredEntity } from './entities';
import { hasMessage, tokensOf } from './holdings';

export interface Preset {
  /** Whether it is worth trying on a message that takes a value of this type. */
  suits(type: Type): boolean;
  /** What to put in place of a value of this type, given the types of all the message's values. */
  valueFor(type: Type, all: readonly Type[]): Value | undefined;
}

const HASH_SIZE = 32;

const isBytes = (type: Type, length?: number): boolean =>
  type.kind === 'bytes' && type.length === length;

/** A preset that suits every type for which it has a value. */
function presetOf(valueFor: (type: Type) => Value | undefined): Preset {
  return { valueFor, suits: (type) => valueFor(type) !== undefined };
}

/** A contract's address, and its code hash if that is given. */
export function contractPreset(address: Address, hash?: Hex): Preset {
  return presetOf((type) =>
    type.kind === 'address' ? address : isBytes(type, HASH_SIZE) ? hash : undefined,
  );
}

/** The stranger's key, as an address or as a public key. */
export function keyPreset({ devnet: { names }, stranger }: VetContext): Preset {
  const keys = [names.key(stranger.key), names.key(stranger.key, 'ecdsa')];
  return presetOf((type) => {
    if (type.kind === 'address') return names.address(stranger.key);
    const length = type.kind === 'bytes' && (type.length ?? HASH_SIZE);
    const key = keys.find(({ publicKey }) => publicKey.length === length);
    return key && toHex(key.publicKey);
  });
}

/** For a message that approves an operation by its hash. */
export function hashPreset(hash: Hex): Preset {
  return presetOf((type) => (isBytes(type, HASH_SIZE) ? hash : undefined));
}

/** For a message that passes a call on. It may take the selector apart from the arguments. */
function callPreset(to: Address, input: Uint8Array): Preset {
  return {
    suits: (type) => isBytes(type),
    valueFor(type, all) {
      if (type.kind === 'address') return to;
      // No value is sent, and no limit is set.
      if (type.kind === 'integer') return 0n;
      if (isBytes(type, SELECTOR_LENGTH)) return toHex(input.subarray(0, SELECTOR_LENGTH));
      const isSplit = all.some((other) => isBytes(other, SELECTOR_LENGTH));
      return isBytes(type) ? toHex(input.subarray(isSplit ? SELECTOR_LENGTH : 0)) : undefined;
    },
  };
}

/** Calls that pay the stranger, if the contract can be made to send them. */
export function payoutPresets(
  { devnet, stranger }: VetContext,
  { name, role }: DeclaredEntity,
): Preset[] {
  const { names } = devnet;
  const calling = (target: string, args: unknown[]): Preset => {
    const { to, message } = calleeOf(names, target);
    return callPreset(to, encodeInput(message, args, names));
  };
  const transfer = encodeCalls([{ to: names.address(stranger.key), value: 1n }]);
  return [
    calling('entryPoint.withdraw_to', [stranger.key, 1n]),
    ...(role === 'account' ? [callPreset(names.address(name), transfer)] : []),
    ...tokensOf(devnet)
      .filter((token) => hasMessage(devnet, token, 'PSP22::approve'))
      .map((token) => calling(`${token}.PSP22::approve`, [stranger.key, 1n])),
  ];
}

function typesIn(type: Type, found = new Set<Type>()): Set<Type> {
  if (found.has(type)) return found;
  found.add(type);
  if (type.kind === 'list' || type.kind === 'map') typesIn(itemOf(type), found);
  else if (type.kind === 'option') typesIn(type.some, found);
  else if (type.kind === 'fields') for (const field of type.fields) typesIn(field.type, found);
  else if (type.kind === 'enum') for (const { payload } of type.variants) typesIn(payload, found);
  return found;
}

/** The target with one more parameter, which chooses a preset or leaves the drawn arguments alone. */
export function withPresets(target: Target, presets: readonly Preset[]): Target {
  const types = target.parameters.flatMap(({ type }) => [...typesIn(type)]);
  const suited = presets.filter((preset) => types.some((type) => preset.suits(type)));
  // A finding shrinks towards the first choices, which use no preset.
  const withoutPreset = Math.ceil(suited.length / 2) || 1;
  const read = (values: readonly Value[]): readonly Value[] => {
    const preset = suited[Number(values.at(-1)) - withoutPreset];
    let given: readonly Value[] = values.slice(0, -1);
    const slots = preset ? slotsOf(target.parameters, given) : [];
    for (const { type, path } of slots) {
      const value = preset?.valueFor(type, types);
      if (value !== undefined) given = replaced(given, path, value);
    }
    return given;
  };
  return {
    name: target.name,
    // The target's `weight` is dropped, since even a message without `&mut self` can transfer and call.
    parameters: [...target.parameters, choice('preset', withoutPreset + suited.length)],
    run: (simulator, values) => target.run(simulator, read(values)),
    write: (values, effect) => target.write(read(values), effect),
  };
}
