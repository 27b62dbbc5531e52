// What can make a verdict doubtful when the state comes from a node.

import { EnvironmentError } from '../base/errors';
import type { Warning } from '../base/warning';
import { succeedsWithin } from '../bundler/timeout';
import type { Chain } from '../chain/chain';
import { displayUrl } from '../rpc/client';

/** The work may have failed because the node is away, and then that is not waited for again. */
const LAST_QUESTION_MS = 3000;

/** What was done has been undone behind our back, so what was seen since proves nothing. */
export class ReorganisationError extends EnvironmentError {}

/** Runs work that ends in a verdict, and throws in its place if a reorganisation has spoilt that. */
export function undisturbed<Result>(chain: Chain, work: () => Promise<Result>): Promise<Result> {
  const { heads } = chain;
  if (!heads) return work();
  const check = (number: number | undefined): void => {
    if (number === undefined) return;
    throw new ReorganisationError(
      `The chain was reorganised, which undid block ${number} and what this devnet had done in it`,
      { hint: 'Run it again, or use --fork, which stays on one block.' },
    );
  };
  return heads.trusting(work).then(
    async (result) => (check(await heads.takeUndoneBlock()), result),
    async (error: unknown) => {
      let undone: number | undefined;
      const asking = heads.takeUndoneBlock().then((number) => (undone = number));
      await succeedsWithin(asking, LAST_QUESTION_MS);
      check(undone);
      throw error;
    },
  );
}

export function originWarnings({ origin }: Chain): Warning[] {
  if (!origin || origin.isVerified) return [];
  const message = `The state is unverified: ${displayUrl(origin.url)} gives no read proofs, so its word is taken for each value. Fork a node that gives proofs to have them checked.`;
  return [{ code: 'unverified-state', message }];
}
