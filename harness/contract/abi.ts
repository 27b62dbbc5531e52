import type { Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { describeInput, findByName, foldName, suggest } from '../base/text';
import type { Registry } from '../scale/registry';
import type { Type, Variant } from '../scale/types';

type FieldsType = Type & { kind: 'fields' };

/** A message or a constructor. */
export interface Message {
  /** As in the metadata, such as `PSP22::transfer`. */
  name: string;
  selector: Hex;
  args: FieldsType;
  /** What a success gives, with ink!'s wrapper and the contract's own `Ok` removed. */
  returns: Type;
  /** What a revert gives: the contract's own `Err`, or Solang's errors. */
  errors: Type | undefined;
  /** The whole output, wrappers included. */
  output: Type;
  /** Whether the output is inside ink!'s `Result<_, LangError>`. */
  wrapped: boolean;
  /** Whether the contract's own return type is a `Result`. */
  fallible: boolean;
  /** Solang reserves room for the longest length prefix, and sends what it did not use too. */
  padded: boolean;
  payable: boolean;
  mutates: boolean;
  isDefault: boolean;
  docs: string[];
}

export interface EventSpec {
  name: string;
  fields: FieldsType;
  indexedCount: number;
  /** ink! 5 tells events apart by their first topic; `null` for an anonymous one. */
  signatureTopic: Hex | null;
  /** ink! 4 does so by the first byte of their data. */
  index: number | undefined;
  /** As for a message's output. */
  padded: boolean;
  docs: string[];
}

export interface Abi {
  contractName: string;
  constructors: Message[];
  messages: Message[];
  events: EventSpec[];
  /** Solang reverts with one of these selectors, followed by that error's fields. */
  errorsBySelector: Map<Hex, Variant>;
  registry: Registry;
  /** The metadata's `storage` section, as it stands. */
  storageLayout: unknown;
  /** The bytes of ink!'s buffer, which bounds an input. Unknown for other languages. */
  bufferSize?: number | undefined;
}

const withoutTrait = (name: string): string => name.slice(name.lastIndexOf(':') + 1);

function find<Item extends { name: string }>(
  abi: Abi,
  items: Item[],
  noun: string,
  name: string,
): Item {
  const named = findByName(items, name);
  if (named) return named;
  const [match, ...others] = items.filter(
    (item) => foldName(withoutTrait(item.name)) === foldName(name),
  );
  if (match && others.length === 0) return match;
  if (match) {
    const names = [match, ...others].map((item) => item.name).join(', ');
    throw new InputError(`${abi.contractName} has several ${noun}s ${describeInput(name)}`, {
      hint: `Name one in full: ${names}.`,
    });
  }
  const known = items.map((item) => (name.includes('::') ? item.name : withoutTrait(item.name)));
  throw new InputError(`${abi.contractName} has no ${noun} ${describeInput(name)}`, {
    hint: suggest(name, known),
  });
}

/** In snake or camel case; `transfer` finds `PSP22::transfer` if nothing else is called that. */
export function findMessage(abi: Abi, name: string): Message {
  return find(abi, abi.messages, 'message', name);
}

/** Without a name, the only constructor or the default one. */
export function findConstructor(abi: Abi, name?: string): Message {
  const { constructors } = abi;
  if (name !== undefined) return find(abi, constructors, 'constructor', name);
  const implied =
    constructors.length === 1
      ? constructors[0]
      : (constructors.find(({ isDefault }) => isDefault) ?? findByName(constructors, 'default'));
  if (implied) return implied;
  throw new InputError(
    `${abi.contractName} has ${constructors.length} constructors, and no default`,
    {
      hint: `Name one with "constructor": ${constructors.map((each) => each.name).join(', ')}.`,
    },
  );
}

export function findEvent(abi: Abi, name: string): EventSpec {
  return find(abi, abi.events, 'event', name);
}
