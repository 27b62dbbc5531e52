// From calls to an operation that has been tried on the chain, and that lacks only its signatures.

import {
  ExecutionError,
  type Call,
  type Client,
  type Effects,
  type PreparedOperation,
  type PrepareOptions,
} from '../../harness/client';
import type { Prover } from '../../harness/signers';
import { openAccount } from './accounts';
import { AS_COST, formatAmount } from './amounts';
import type { Directory } from './directory';
import { drawnFrom, drawOf, heldIn } from './draws';
import { cannotPay, isUnpaid, leavesNothing, wouldFail, type Attempt } from './obstacles';
import { PAYERS, type PayerName } from './payers';
import { describeCharges, describeTransfer } from './payments';
import { nonceKeyFor } from './sessions';
import type { SavedAccount } from './vault';

export interface QuoteRequest {
  account: SavedAccount;
  calls: readonly Call[];
  /** The places of the calls that take all of a fund. Each gets what the fee leaves of that. */
  max?: readonly number[] | undefined;
  payer: PayerName;
  provers: readonly Prover[];
}

export interface Quote {
  prepared: PreparedOperation;
  /** The user's own, with the amounts that the fee leaves. */
  calls: readonly Call[];
  /** What it cost the user in the trial, and a line on how. */
  cost: string;
  how: string;
  /** What its calls moved in the trial. */
  moves: string[];
}

/** Runs one step, and words its failure for the user. */
async function explained<Result>(attempt: Attempt, step: Promise<Result>): Promise<Result> {
  try {
    return await step;
  } catch (error) {
    if (isUnpaid(error, attempt)) throw cannotPay(attempt);
    if (error instanceof ExecutionError && error.failure)
      throw await wouldFail(error.failure, attempt);
    throw error;
  }
}

function prepare(
  attempt: Attempt,
  override?: PrepareOptions['override'],
): Promise<PreparedOperation> {
  const { account, calls, payment } = attempt;
  const nonceKey = nonceKeyFor(calls, account.address);
  const options = { calls, sponsor: payment.sponsor, nonceKey, override };
  return explained(attempt, account.prepare(options));
}

/** The fields that the prefund follows from. */
function termsOf({ op }: PreparedOperation): PrepareOptions['override'] {
  return Object.fromEntries(Object.entries(op).filter(([field]) => /Gas(Limit)?$/.test(field)));
}

/** An estimate takes a little from what pays the fee, so it fails for calls that take all of that. */
function sampleOf(attempt: Attempt, max: readonly number[]): Promise<Call[]> {
  const { account, calls, payment, directory } = attempt;
  return Promise.all(
    calls.map(async (call, at) => {
      const draw = drawOf(call, directory);
      if (!draw || draw.fund !== payment.fund) return call;
      const drawn = drawnFrom(draw.fund, calls.slice(0, at + 1), directory);
      if (!max.includes(at) && drawn !== (await heldIn(draw.fund, account))) return call;
      // A new holder of the chain's own currency must get a minimum.
      return draw.withAmount(draw.fund === 'native' ? draw.amount - 1n : 1n);
    }),
  );
}

/** The fee is found first, and is then kept as it is while the amounts are cut to leave it. */
async function prepareLeavingFee(
  attempt: Attempt,
  max: readonly number[],
): Promise<{ calls: readonly Call[]; prepared: PreparedOperation }> {
  const { payment, directory } = attempt;
  const sample = await sampleOf(attempt, max);
  const first = await prepare({ ...attempt, calls: sample });
  const prefund = first.maxCost;
  const calls = attempt.calls.map((call, at) => {
    const draw = max.includes(at) ? drawOf(call, directory) : undefined;
    const aside = draw ? payment.setAside(draw.fund, prefund) : 0n;
    if (!draw || aside === 0n) return call;
    if (draw.amount > aside) return draw.withAmount(draw.amount - aside);
    throw leavesNothing({ ...attempt, prefund });
  });
  if (calls.every((call, at) => call === sample[at])) return { calls, prepared: first };
  return { calls, prepared: await prepare({ ...attempt, calls, prefund }, termsOf(first)) };
}

function billOf(
  { charges }: Effects,
  attempt: Attempt,
  prefund: bigint,
): Pick<Quote, 'cost' | 'how'> {
  const { account, payment, directory } = attempt;
  const most = formatAmount(payment.most(prefund), payment.asset, AS_COST);
  if (payment.held === undefined) return { cost: 'Free', how: `The sponsor pays up to ${most}.` };
  const own = describeCharges(charges, (payer) => payer === account.address, directory);
  return { cost: `about ${own}`, how: `At most ${most}. ${payment.how}` };
}

export async function quote(
  context: { client: Client; directory: Directory },
  request: QuoteRequest,
): Promise<Quote> {
  const { client, directory } = context;
  const account = (await openAccount(context, request.account)).signingWith(...request.provers);
  const payment = await PAYERS[request.payer]({ client, directory, account });
  const asked = { client, directory, account, payment, calls: request.calls };
  const { calls, prepared } = await prepareLeavingFee(asked, request.max ?? []);
  const attempt = { ...asked, calls, prefund: prepared.maxCost };
  const trial = await explained(attempt, prepared.trial());
  if (trial.failure) throw await wouldFail(trial.failure, attempt);
  const moves = trial.transfers.map((moved) => describeTransfer(moved, account.address, directory));
  return { prepared, calls, moves, ...billOf(trial, attempt, prepared.maxCost) };
}
