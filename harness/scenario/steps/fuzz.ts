import * as z from 'zod';
import {
  anyValue,
  count,
  countUpTo,
  expected,
  listOf,
  mapping,
  oneOf,
  option,
  parseOptions,
  text,
} from '../../options/options';
import type { Integer, Schema } from '../../options/options';
import { COMMON, type StepType } from './step';

const MAX_DEPTH = 1000;

function aboveZero(schema: Schema<number, Integer>): Schema<number, Integer> {
  return option(
    () => schema,
    (input) => {
      const number = parseOptions(schema, input);
      if (number > 0) return number;
      throw expected('a number above 0', input, 'With 0, nothing would be tried.');
    },
  );
}

export const runsOption = aboveZero(count);

export const fuzzOptions = mapping({
  fuzz: listOf(text).describe(
    'Sends these contracts, or single messages, random sequences of calls',
  ),
  except: listOf(text).describe('Messages to leave out').optional(),
  from: listOf(text)
    .describe('Keys call, and accounts send operations; by default alice, bob and eve')
    .optional(),
  runs: runsOption.describe('How many sequences; by default 256').optional(),
  depth: aboveZero(countUpTo(MAX_DEPTH))
    .describe('The most actions in a sequence; by default 30')
    .optional(),
  failOn: listOf(oneOf(['trap']))
    .describe('With trap, a panic is a finding too')
    .optional(),
  invariants: z
    .array(anyValue)
    .describe('query and check steps that hold after every action')
    .optional(),
  actions: z
    .array(anyValue)
    .describe('Steps in which $any, $between and $oneOf are drawn')
    .optional(),
  timeout: COMMON.timeout,
});

/** What it does is in `../fuzz`, which runs other steps and so cannot be imported from here. */
export const fuzzStep: StepType<typeof fuzzOptions> = {
  kind: 'fuzz',
  options: fuzzOptions,
  holdsSteps: ['invariants', 'actions'],
  keepsTime: true,
  needs: () => 'snapshots',
  prepare: (_step, context, tree) => context.prepareFuzz(tree),
};
