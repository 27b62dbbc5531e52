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
import { drawOf } from './draws';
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

/** The fee is found first, and is then kept as it is while the amounts are cut to leave it. */
async function prepareLeavingFee(
  attempt: Attempt,
  max: readonly number[],
): Promise<{ calls: readonly Call[]; prepared: PreparedOperation }> {
  const { calls, payment, directory } = attempt;
  const draws = calls.map((call, at) => (max.includes(at) ? drawOf(call, directory) : undefined));
  // An estimate passes over the prefund, but does collect a fee in tokens.
  const sample = calls.map((call, at) => {
    const draw = draws[at];
    return draw?.asset.token && payment.setAside(draw.fund, 1n) > 0n ? draw.withAmount(1n) : call;
  });
  const first = await prepare({ ...attempt, calls: sample });
  const prefund = first.maxCost;
  if (!draws.some((draw) => draw && payment.setAside(draw.fund, prefund) > 0n)) {
    return { calls, prepared: first };
  }
  const cut = calls.map((call, at) => {
    const draw = draws[at];
    if (!draw) return call;
    const left = draw.amount - payment.setAside(draw.fund, prefund);
    if (left > 0n) return draw.withAmount(left);
    throw leavesNothing({ ...attempt, prefund });
  });
  return {
    calls: cut,
    prepared: await prepare({ ...attempt, calls: cut, prefund }, termsOf(first)),
  };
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
