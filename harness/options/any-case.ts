import type * as z from 'zod';
import { isMapping } from '../base/mapping';
import { findByName } from '../base/text';
import { option, parseOptions, type Schema } from './options';

/** A mapping whose keys may be in snake or camel case, as the fields of an ABI may. */
export function anyCase<Of extends z.ZodObject>(
  schema: Of,
  aliases: Record<string, string> = {},
): Schema<z.output<Of>, z.input<Of>> {
  const keys = [...Object.keys(schema.shape), ...Object.keys(aliases)].map((name) => ({ name }));
  return option(
    () => schema,
    (input) => {
      if (!isMapping(input)) return parseOptions(schema, input);
      const renamed = new Map<string, unknown>();
      for (const [given, value] of Object.entries(input)) {
        const { name = given } = findByName(keys, given) ?? {};
        const key = Object.hasOwn(aliases, name) ? (aliases[name] ?? name) : name;
        // A second spelling of one key stays as it is, and is refused as unknown.
        const isTaken = renamed.has(key) || (key !== given && Object.hasOwn(input, key));
        renamed.set(isTaken ? given : key, value);
      }
      return parseOptions(schema, Object.fromEntries(renamed));
    },
  );
}
