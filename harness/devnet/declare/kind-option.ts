import * as z from 'zod';
import { checkKeys } from '../../base/arguments';
import { InputError } from '../../base/errors';
import { describeInput, findByName, suggest } from '../../base/text';
import type { Artifact } from '../../contract/artifact';
import { byName, anyValue, option, parseOptions, text, type Schema } from '../../options/options';
import type { Kind } from '../kinds/kind';
import { checkEntity, type Entity } from '../kinds/required-messages';
import { bundle, artifactOf } from './artifact-source';

type AnyKind = Kind<z.ZodObject, unknown>;

/** A declaration of a shipped kind, or of the user's own artifact. */
export interface Declared<OfKind, Common> {
  readonly kind: OfKind;
  /** `undefined` for an artifact that names no kind. */
  readonly kindName: string | undefined;
  /** The options that every kind of the section has, and the kind's own. */
  readonly options: Common & Record<string, unknown>;
  code(): Artifact;
}

/** What a section accepts: one of its kinds with that kind's options, or an artifact with `Own`'s. */
export type KindInput<Kinds extends Record<string, AnyKind>, Own extends AnyKind, Common> = Common &
  (
    | {
        [Name in keyof Kinds]: { kind: Name; bundle?: string } & Strict<
          z.input<Kinds[Name]['options']>
        >;
      }[keyof Kinds]
    | ({ kind?: undefined; bundle: string } & z.input<Own['options']>)
  );

/** A mapping without keys forbids every key, also those that are added to it. */
type Strict<Options> = string extends keyof Options ? unknown : Options;

/**
 * Reads a declaration by its `kind`. With a `bundle` too, that code runs in place of the shipped
 * one; with only a `bundle`, `own` says how to deploy it.
 */
export function kindOption<OfKind extends AnyKind, Common extends z.ZodObject, Input>(
  entity: Entity,
  kinds: Record<string, OfKind>,
  own: OfKind,
  common: Common,
): Schema<Declared<OfKind, z.output<Common>>, Input> {
  const named = Object.entries(kinds).map(([name, kind]) => ({ name, kind }));
  const schemas = new Map<OfKind, z.ZodObject>();
  const schemaOf = (kind: OfKind): z.ZodObject => {
    const source = kind === own ? { bundle } : { kind: text, bundle: bundle.optional() };
    const schema = schemas.get(kind) ?? common.extend({ ...source, ...kind.options.shape });
    schemas.set(kind, schema);
    return schema;
  };

  const find = (input: Record<string, unknown>): (typeof named)[number] | undefined => {
    const names = named.map(({ name }) => name);
    if (input.kind === undefined) {
      if (input.bundle !== undefined) return undefined;
      const known = [own, ...Object.values(kinds)].flatMap((kind) =>
        Object.keys(schemaOf(kind).shape),
      );
      checkKeys(input, known);
      throw new InputError('Missing key "kind"', {
        hint: `Name a kind (${names.join(', ')}), or give your own contract as "bundle".`,
      });
    }
    const found = findByName(named, String(input.kind).replaceAll('-', '_'));
    if (found) return found;
    throw new InputError(`Unknown kind ${describeInput(input.kind)}`, {
      path: ['kind'],
      hint: suggest(String(input.kind), names),
    });
  };

  return option(
    () =>
      z.union([
        ...named.map(({ name, kind }) => schemaOf(kind).extend({ kind: z.literal(name) })),
        schemaOf(own),
      ]),
    (input) => {
      const { name, kind = own } = find(parseOptions(anyMapping, input)) ?? {};
      const options = parseOptions(schemaOf(kind), input) as z.output<Common> & { bundle?: string };
      const code = (): Artifact =>
        options.bundle === undefined
          ? artifactOf({ fixture: kind.fixture })
          : checkEntity(artifactOf({ bundle: options.bundle }), entity);
      return { kind, kindName: name, options, code };
    },
  );
}

const anyMapping = byName(anyValue);
