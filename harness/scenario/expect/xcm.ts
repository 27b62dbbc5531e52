import { InputError, type Path } from '../../base/errors';
import { instructionsType } from '../../chain/xcm/format';
import { RELAY } from '../../chain/xcm/relay';
import { networkOf, onChain, type DevnetContext } from '../../devnet/context';
import { xcmAction } from '../../devnet/network/xcm-action';
import type { ActionInfo, Outcome, XcmOutcome } from '../../devnet/outcome';
import { within } from '../../options/options';
import { showEnding } from '../show';
import type { ChangeCheck } from './changes';
import { Mismatch } from './mismatch';
import type { OutcomeExpectation, XcmExpectation } from './schema';
import { valueCheck } from './value';

interface XcmVerdict<Result> {
  readonly changes: readonly ChangeCheck[];
  readonly vacuous: readonly Path[];
  readonly check: (result: Result) => void;
}

type ReadOutcome = (
  expectation: OutcomeExpectation,
  action: ActionInfo,
  devnet: DevnetContext,
) => Promise<XcmVerdict<Outcome>>;

const routeOf = ({ from, to }: Pick<XcmExpectation, 'from' | 'to'>): string =>
  from === undefined ? `to ${to}` : `from ${from} to ${to}`;

/** Throws for the first of these messages that failed. */
export function refuseFailedXcm(xcm: readonly XcmOutcome[] = [], { names }: DevnetContext): void {
  const failed = xcm.find(({ status }) => status !== 'succeeded');
  if (!failed) return;
  throw new Mismatch(`The message ${routeOf(failed)} failed on arrival`, {
    path: [],
    expected: 'succeeded',
    actual: showEnding(failed, names),
    reason: failed.reason,
    hint: failed.hint ?? 'A message must succeed, unless "expect.xcm" says otherwise.',
  });
}

async function readOne(
  { from, to, instructions, ...ofOutcome }: XcmExpectation,
  sender: DevnetContext,
  read: ReadOutcome,
): Promise<XcmVerdict<XcmOutcome>> {
  if (from !== undefined && from !== RELAY) within(['from'], () => onChain(sender, from));
  const devnet = to === RELAY ? sender : within(['to'], () => onChain(sender, to));
  const [effect] = to === RELAY ? Object.keys(ofOutcome) : [];
  if (effect !== undefined) {
    throw new InputError(`"${effect}" cannot be expected of an upward message`, {
      path: [effect],
      hint: 'The stand-in for the relay chain does not run it. Expect its "instructions".',
    });
  }
  const action = xcmAction(devnet, { from, to });
  const verdict = await read(ofOutcome, action, devnet);
  if (instructions === undefined) return verdict;
  const type = instructionsType((await devnet.chain.state()).metadata);
  const message = `${action.name} has other instructions`;
  const check = valueCheck(
    { path: ['instructions'], type, input: instructions, message },
    devnet.names,
  );
  return { ...verdict, check: (outcome) => [check(outcome.instructions), verdict.check(outcome)] };
}

/** `xcm` lists every message that is sent, in order. Without it, each must succeed. */
export async function xcmVerdict(
  expected: readonly XcmExpectation[] | undefined,
  devnet: DevnetContext,
  read: ReadOutcome,
): Promise<XcmVerdict<Outcome>> {
  if (!expected)
    return { changes: [], vacuous: [], check: ({ xcm }) => refuseFailedXcm(xcm, devnet) };
  within(['xcm'], () => networkOf(devnet, '"xcm"'));
  const verdicts: XcmVerdict<XcmOutcome>[] = [];
  for (const [index, one] of expected.entries()) {
    verdicts.push(await within(['xcm', index], () => readOne(one, devnet, read)));
  }
  const fits = ({ from, to }: XcmOutcome, index: number): boolean =>
    to === expected[index]?.to && from === (expected[index].from ?? from);
  return {
    changes: verdicts.flatMap(({ changes }, xcm) =>
      changes.map((change) => ({
        ...change,
        xcm,
        check: (moved: bigint) => within(['xcm', xcm], () => change.check(moved)),
      })),
    ),
    vacuous: verdicts.flatMap(({ vacuous }, at) => vacuous.map((path) => ['xcm', at, ...path])),
    check({ xcm = [] }) {
      if (xcm.length !== expected.length || !xcm.every(fits)) {
        throw new Mismatch('Other messages were sent', {
          path: ['xcm'],
          expected: expected.map(routeOf).join('\n') || 'no messages',
          actual: xcm.map(routeOf).join('\n') || 'no messages',
          reason: xcm.find(({ reason }) => reason)?.reason,
          hint: '"xcm" lists every message of the step, in the order of arrival.',
        });
      }
      xcm.forEach((outcome, at) => within(['xcm', at], () => verdicts[at]?.check(outcome)));
    },
  };
}
