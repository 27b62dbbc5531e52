import * as z from 'zod';
import { SECTIONS } from '../../devnet/declare/declarations';
import {
  anyValue,
  byName,
  countUpTo,
  duration,
  expected,
  listOf,
  mapping,
  oneOf,
  option,
  shortOrLong,
  parseOptions,
  text,
} from '../../options/options';
import { LIMITS } from '../limits';
import { variableName } from '../steps/step';
import { entries, errorAt, located, toPlain, type Tree } from './tree';

export const repeatOptions = mapping({
  repeat: countUpTo(LIMITS.steps).describe('Runs its steps this many times'),
  index: variableName.describe('A variable that counts the passes, from 0').optional(),
  steps: z.array(anyValue),
});

/** A key that took any value would hide whatever slipped into it. */
const singleValue = option<unknown, unknown>(
  () => z.union([z.string(), z.number(), z.boolean(), z.null()]),
  (input) => {
    if (typeof input !== 'object' || input === null) return input;
    const hint =
      'Quote text that contains ": ". If the lines below are keys of the scenario, remove their indentation.';
    throw expected('text', input, hint);
  },
);

/** What a scenario says of itself. */
export const heading = mapping({
  name: text.describe("What the scenario shows; by default the file's name"),
  description: listOf(singleValue).describe('For the reader'),
  tags: listOf(text).describe('For selecting scenarios with --tag'),
  timeout: duration.describe('The scenario fails when it takes longer'),
  pallets: listOf(text).describe('Skips the scenario on a runtime that lacks any of these'),
  skip: text.describe('Skips the scenario, for this reason'),
}).partial();

export const buildsOption = shortOrLong(oneOf(['current', 'recorded']), byName(text));

const anyMapping = byName(anyValue).nullable();

/** The outline of a document. What is inside its sections and steps is checked one by one. */
export const outline = mapping({
  ...heading.shape,
  // A case may fill this in.
  timeout: singleValue,
  $schema: singleValue,
  include: listOf(text).describe('Files whose declarations and steps come before these'),
  cases: anyValue.describe('Runs the scenario once for each row, with $column filled in'),
  state: text.describe('Starts from this saved devnet, in place of a fresh one'),
  builds: buildsOption.describe(
    'Whether your contracts in the saved devnet run as they are built now, and from which bundles',
  ),
  chains: anyMapping,
  bundler: anyMapping,
  ...Object.fromEntries(Object.keys(SECTIONS).map((section) => [section, anyMapping])),
  steps: z.array(anyValue),
}).partial();

/** Keys that start with this are ours to ignore: they are the place for anchors. */
export const EXTENSION_PREFIX = 'x-';

export function checkTopLevel(document: Tree): void {
  if (!(document.value instanceof Map)) {
    const hint = 'A scenario is a mapping, with keys such as name, contracts, accounts and steps.';
    throw errorAt(document, 'This is not a scenario', hint);
  }
  const own = entries(document).filter(([key]) => !key.startsWith(EXTENSION_PREFIX));
  const shallow = own.map(([key, part]) => [
    key,
    toPlain(part, (inner) => (inner !== part && typeof inner.value === 'object' ? {} : undefined)),
  ]);
  located(document, () => parseOptions(outline, Object.fromEntries(shallow)));
}
