// An earlier send, not yet dismissed, that this one could displace or pay for a second time.

import { encodeCalls, toHex } from '../../../harness/client';
import { isEnd, type Send } from '../sends';
import { nonceKeyFor } from '../sessions';
import { refusal, warning, type Risk, type RiskContext } from './risk';

const NOT_ARRIVED = refusal(
  'An earlier operation has not reached the bundler yet',
  'This one would take its place. The wallet keeps sending it, and this can follow as soon as it is through.',
);

const REPEATED = warning(
  'You have sent the same before',
  'That operation may still take effect, or may have already. If you send this one too, you pay twice.',
);

async function riskBeside(earlier: Send, { client, calls, account }: RiskContext): Promise<Risk[]> {
  const ifRepeated = earlier.calls === toHex(encodeCalls(calls)) ? [REPEATED] : [];
  // Its notice may have come while the review hid it, so an inclusion does not end the warning.
  if (earlier.stage === 'included' || earlier.stage === 'forgotten') return ifRepeated;
  if (isEnd(earlier.stage)) return [];
  const { status } = await client.bundler.status(earlier.operation.hash);
  // A revocation has nonces of its own, and must never have to wait.
  if (status === 'unknown' && !nonceKeyFor(calls, account.address)) return [NOT_ARRIVED];
  return isEnd(status) && status !== 'included' ? [] : ifRepeated;
}

export async function risksOfRepeating(context: RiskContext): Promise<Risk[]> {
  const own = context.sends.get().filter(({ account }) => account === context.account.address);
  return [...new Set((await Promise.all(own.map((send) => riskBeside(send, context)))).flat())];
}
