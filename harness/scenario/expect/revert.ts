import { attemptEach } from '../../base/attempt';
import { InputError } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { describeInput, findByName, suggest } from '../../base/text';
import { describeType } from '../../scale/describe';
import type { AddressBook, EnumType, Type, Value } from '../../scale/types';
import { fitsAndMatches, matcher, type Matcher } from './match';

/** A type that an error is, or wraps, and how to reach that part of an error value. */
interface Layer {
  readonly type: Type;
  readonly variants: readonly string[];
}

const MAX_WRAPPING = 4;

/** An error's own type, and those inside it: `Token(InsufficientBalance)` is known by both names. */
function layersOf(type: Type, variants: readonly string[] = []): Layer[] {
  const wraps = type.kind === 'enum' && variants.length < MAX_WRAPPING ? type.variants : [];
  const inner = wraps
    .filter(({ payload }) => payload.kind === 'enum' || payload.kind === 'string')
    .flatMap(({ name, payload }) => layersOf(payload, [...variants, name]));
  return [{ type, variants }, ...inner];
}

function unwrap(error: Value | undefined, variants: readonly string[]): Value | undefined {
  return variants.reduce((part, name) => (isMapping(part) ? part[name] : undefined), error);
}

/** An operation's error has one of several types, and a matcher knows only its own. */
function fits(type: Type, value: Value): boolean {
  if (type.kind !== 'enum') return type.kind !== 'string' || typeof value === 'string';
  const [name] = isMapping(value) ? Object.keys(value) : [value];
  return type.variants.some((variant) => variant.name === name);
}

function unknownError(input: unknown, name: string | undefined, errors: readonly Type[]): Error {
  const enums = errors
    .flatMap((type) => layersOf(type))
    .flatMap(({ type }): EnumType[] => (type.kind === 'enum' ? [type] : []));
  const known = enums.flatMap(({ variants }) => variants.map((variant) => variant.name));
  const types = [...new Set(errors.map((type) => describeType(type)))].join(' or ');
  const message =
    name === undefined
      ? `Expected an error's name, found ${describeInput(input)}`
      : `Unknown error ${describeInput(name)}`;
  return new InputError(message, {
    hint:
      known.length > 0
        ? suggest(name ?? '', known)
        : `${types ? `The error is ${types}` : 'The message returns no error'}. For a panic, expect "traps: true".`,
  });
}

/** Reads `reverts: Variant` or `{ Variant: fields }` against the types that the error can have. */
export function revertMatcher(errors: readonly Type[], input: unknown, book: AddressBook): Matcher {
  const [key] = isMapping(input) ? Object.keys(input) : [input];
  if (key === 'not' && isMapping(input) && Object.keys(input).length === 1) {
    const matches = revertMatcher(errors, input.not, book);
    return (error) => !matches(error);
  }
  const name = typeof key === 'string' ? key.replace(/^(\w+::)+/, '') : undefined;
  const layers = errors.flatMap((type) => layersOf(type));
  const named = layers.filter(
    ({ type }) => type.kind === 'enum' && name !== undefined && findByName(type.variants, name),
  );
  // One word that names no variant is a misspelling rather than the text of `Custom(String)`.
  const isText = (layer: Layer): boolean =>
    layer.type.kind === 'string' && (/\s/.test(String(input)) || layer.variants[0] === 'Error');
  const candidates =
    named.length > 0
      ? named
      : layers.filter(
          (layer) => layer.type.kind !== 'enum' && (!layer.variants[0] || isText(layer)),
        );
  if (candidates.length === 0) throw unknownError(input, name, errors);

  const wanted = named.length > 0 && typeof input === 'string' ? name : input;
  const matcherOf = ({ type, variants }: Layer): Matcher => {
    const matches = matcher(type, wanted, book);
    return (error) => {
      const part = unwrap(error, variants);
      return part !== undefined && fits(type, part) && fitsAndMatches(matches, part);
    };
  };
  const matchers = attemptEach(candidates, matcherOf, 'first');
  return (error) => matchers.some((matches) => matches(error));
}
