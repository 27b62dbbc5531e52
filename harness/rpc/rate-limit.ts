import { EnvironmentError, messageOf } from '../base/errors';
import { displayUrl } from './client';
import { RpcError } from './protocol';

/** HTTP's, that of many providers, and Substrate's own. */
const CODES = [429, -32029, -32999];
const WORDS = /rate.?limit|too many requests|calls (a|per) second|response: 429/i;
const DELAY_MS = { first: 100, most: 4000 };

/** Whether an error, or the reason of a failed handshake, says that we ask too often. */
export function isRateLimit(fault: unknown): boolean {
  if (typeof fault === 'string') return WORDS.test(fault);
  return fault instanceof RpcError && (CODES.includes(fault.code) || WORDS.test(fault.message));
}

/** Waits that double, and that add up to this many milliseconds. */
export function* retryDelays(total: number): Generator<number, undefined> {
  for (
    let left = total, delay = DELAY_MS.first;
    left > 0;
    delay = Math.min(2 * delay, DELAY_MS.most)
  ) {
    yield Math.min(delay, left);
    left -= delay;
  }
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

export function rateLimitError(url: string, waitedMs: number, cause: unknown): EnvironmentError {
  return new EnvironmentError(
    `${displayUrl(url)} still limits the rate of calls after ${waitedMs / 1000} s: ${messageOf(cause).slice(0, 200)}`,
    {
      hint: 'Try again later, with --jobs 1, or use another node. A fork at the same @block reuses what it has fetched.',
      cause,
    },
  );
}
