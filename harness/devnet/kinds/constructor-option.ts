import { anyValue, option, parseOptions, text } from '../../options/options';

/** Every object inherits a `constructor`, which is no name. */
export const constructorOption = option<string | object, string | undefined>(
  () => text,
  (input) => (typeof input === 'function' ? undefined : parseOptions(text, input)),
)
  .optional()
  .describe('By default the only or the default one');

export const constructorArgs = anyValue.describe("The constructor's arguments").optional();
