import { InputError } from '../../base/errors';
import { describeInput, suggest } from '../../base/text';
import { RULE_IDS } from '../../bundler/rules';
import type { DevnetContext } from '../../devnet/context';
import type { ActionInfo, Outcome } from '../../devnet/outcome';
import { dispatchErrorNamed } from '../../devnet/runtime-names';
import { expected, within } from '../../options/options';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import { AA_CODES } from '../../protocol/entry-point';
import { showValue } from '../../scale/print';
import { showEnding } from '../show';
import { Mismatch } from './mismatch';
import { revertMatcher } from './revert';
import type { OutcomeExpectation } from './schema';

type Test = (outcome: Outcome) => boolean;

const ENDINGS = ['reverts', 'traps', 'fails', 'rejected', 'pooled'] as const;
export type Ending = (typeof ENDINGS)[number];

const VERBS: Record<Outcome['status'], string> = {
  succeeded: 'succeeded',
  reverted: 'reverted',
  trapped: 'trapped',
  failed: 'failed',
  rejected: 'was rejected',
  pooled: 'is still pooled',
};

/** What `reverts: false` and the like rule out, whichever other ending is expected. */
const STATUSES: Record<Ending, Outcome['status']> = {
  reverts: 'reverted',
  traps: 'trapped',
  fails: 'failed',
  rejected: 'rejected',
  pooled: 'pooled',
};

const MUST_SUCCEED = 'A step must succeed, unless its "expect" says otherwise.';

const isWord = (input: unknown, word: string): boolean =>
  typeof input !== 'object' && String(input).toLowerCase() === word;

/** The way other than success in which something is expected to end. `traps: false` is none. */
export function expectedEnding(expectation: OutcomeExpectation): Ending | undefined {
  const [ending, second] = ENDINGS.filter(
    (key) => expectation[key] !== undefined && !isWord(expectation[key], 'false'),
  );
  const other = second ?? (ending && 'returns' in expectation ? 'returns' : undefined);
  // The runtime reports a trap or a revert as an error of its own, so `fails` may accompany them.
  if (!other || (other === 'fails' && !('returns' in expectation))) return ending;
  throw new InputError(`"${ending}" and "${other}" cannot both hold`, {
    path: [other],
    hint: 'Keep the one that you mean.',
  });
}

function rejectionTest(input: unknown): Test {
  if (Array.isArray(input) && input.length > 0) {
    const tests = input.map((item, index) => within([index], () => rejectionTest(item)));
    return (outcome) => tests.every((holds) => holds(outcome));
  }
  const code = typeof input === 'object' ? '' : String(input).toUpperCase();
  const known = [
    ...Object.keys(AA_CODES),
    ...RULE_IDS,
    ...Object.values(BUNDLER_CODES).map(String),
  ];
  if (!known.includes(code)) {
    const alike = known.filter((other) => other[0] === code[0]);
    throw new InputError(`No operation is ever rejected with ${describeInput(input)}`, {
      hint: `${suggest(code, alike.length > 0 ? alike : known)} It takes an AAxx code, a rule id or an RPC code.`,
    });
  }
  return ({ rejection }) =>
    [rejection?.code, rejection?.rule, rejection?.rpcCode].map(String).includes(code);
}

async function testOf(
  key: Ending,
  input: unknown,
  action: ActionInfo,
  devnet: DevnetContext,
): Promise<Test> {
  if (isWord(input, 'false')) return ({ status }) => status !== STATUSES[key];
  const any = isWord(input, 'true');
  switch (key) {
    case 'traps':
      return ({ status }) => status === 'trapped';
    case 'pooled':
      return ({ status }) => status === 'pooled';
    case 'rejected':
      return any ? ({ status }) => status === 'rejected' : rejectionTest(input);
    case 'fails': {
      if (any) return ({ dispatchError }) => dispatchError !== undefined;
      if (typeof input !== 'string') throw expected('an error', input, 'Write Pallet.Error.');
      const name = await dispatchErrorNamed(devnet, input);
      return ({ dispatchError }) => dispatchError === name;
    }
    case 'reverts': {
      // However its call ends, the account reverts with an error of its own.
      const statuses = action.isOperation ? ['reverted', 'trapped'] : ['reverted'];
      if (any) return ({ status }) => statuses.includes(status);
      if (input === null) throw expected('an error', input, 'Name its variant, or write true.');
      const matches = revertMatcher(action.errors, input, devnet.names);
      return ({ status, error }) => status === 'reverted' && error !== undefined && matches(error);
    }
  }
}

/** A scenario may leave open which of the two it was, in the words of a trap that is not explained. */
function hasReason({ reason = '' }: Outcome, expected: string): boolean {
  const either = 'panicked or ran out of weight';
  return [either, 'panicked', 'ran out of weight', 'trapped'].some((words) =>
    reason.includes(expected.replace(either, words)),
  );
}

/** Checks how something ended: as `expect` says, or else well. */
export async function endingCheck(
  expectation: OutcomeExpectation,
  action: ActionInfo,
  devnet: DevnetContext,
): Promise<(outcome: Outcome) => void> {
  const { names } = devnet;
  const { reason } = expectation;
  const ending = expectedEnding(expectation);
  if (reason !== undefined && (!ending || ending === 'pooled')) {
    throw new InputError('"reason" describes a failure, but the step does not expect one', {
      path: ['reason'],
      hint: 'Add the kind of failure beside it, such as "reverts: true".',
    });
  }

  const certain = expectation.mayFail && (ending ?? ('returns' in expectation && 'returns'));
  if (certain) {
    throw new InputError(`"mayFail" and "${certain}" cannot be used together`, {
      path: ['mayFail'],
      hint: 'Keep the one that you mean.',
    });
  }

  const usually = action.usually ?? 'succeeded';
  const claims: { path: string[]; text: string; holds: Test }[] = [];
  if (!ending && !expectation.mayFail)
    claims.push({ path: [], text: usually, holds: ({ status }) => status === usually });
  for (const key of ENDINGS) {
    const input = expectation[key];
    if (input === undefined) continue;
    const holds = await within([key], () => testOf(key, input, action, devnet));
    claims.push({ path: [key], text: `${key}: ${showValue(input, names)}`, holds });
  }

  return (outcome) => {
    const unmet = claims.find(({ holds }) => !holds(outcome));
    if (unmet) {
      throw new Mismatch(`${action.name} ${VERBS[outcome.status]}`, {
        path: unmet.path,
        expected: unmet.text,
        actual: showEnding(outcome, names),
        reason: outcome.reason,
        hint: outcome.hint ?? (ending ? undefined : MUST_SUCCEED),
      });
    }
    if (reason !== undefined && !hasReason(outcome, reason)) {
      throw new Mismatch(`${action.name} ${VERBS[outcome.status]} for another reason`, {
        path: ['reason'],
        expected: `… ${reason} …`,
        actual: outcome.reason ?? 'no reason',
      });
    }
  };
}
