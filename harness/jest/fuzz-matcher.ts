import type { MatcherContext } from 'expect';
import type { FuzzResult } from '../api/fuzz';
import { InputError } from '../base/errors';
import { isMapping } from '../base/mapping';
import { describeInput } from '../base/text';
import { fuzzFacts } from '../report/words';

export async function toFindNothing(
  this: MatcherContext,
  received: unknown,
): Promise<{ pass: boolean; message: () => string }> {
  const given: unknown = await received;
  if (!isMapping(given) || !('failure' in given) || !Array.isArray(given.messages)) {
    throw new InputError(`Expected the result of fuzz(), found ${describeInput(given)}`);
  }
  const result = given as unknown as FuzzResult;
  const { failure, warnings } = result;
  if (!failure && warnings.length > 0)
    console.warn(warnings.map(({ message }) => message).join('\n'));
  const paragraphs = failure
    ? [
        failure.message,
        `Expected: ${failure.expected}\nReceived: ${failure.actual}`,
        failure.reason,
        failure.steps,
      ]
    : ['The search found nothing.'];
  return {
    pass: !failure,
    message: () => [...paragraphs, fuzzFacts(result)].filter(Boolean).join('\n\n'),
  };
}
