// From calls to an operation that the bundler has: first a quote to show, and then its signature.

import {
  DevnetError,
  ExecutionError,
  type Call,
  type Client,
  type Hex,
  type PreparedOperation,
} from '../../harness/client';
import type { Prover } from '../../harness/signers';
import { openAccount } from './accounts';
import type { Directory } from './directory';
import { describeFailure } from './failures';
import { PAYERS, type Bill, type PayerName } from './payers';
import type { SavedAccount } from './vault';

export interface QuoteRequest {
  account: SavedAccount;
  calls: readonly Call[];
  payer: PayerName;
  provers: readonly Prover[];
}

export interface Quote extends Bill {
  prepared: PreparedOperation;
}

function foreseenFailure(error: unknown, request: QuoteRequest, directory: Directory): unknown {
  if (!(error instanceof ExecutionError) || !error.failure) return error;
  const batch = { sender: request.account.address, calls: request.calls };
  const advice =
    error.failure.phase === 'postOp'
      ? 'Leave enough tokens for the fee, or choose another way to pay.'
      : 'Go back and change it.';
  return new DevnetError('This would fail, so it cannot be sent', {
    hint: `The bundler tried it out. ${describeFailure({ ...error.failure, message: error.message }, batch, directory)}. ${advice}`,
    cause: error,
  });
}

export async function quote(
  context: { client: Client; directory: Directory },
  request: QuoteRequest,
): Promise<Quote> {
  const { calls, payer, provers } = request;
  const account = (await openAccount(context, request.account)).signingWith(...provers);
  const { sponsor, bill } = await PAYERS[payer]({ ...context, account, calls });
  const prepared = await account.prepare({ calls, sponsor }).catch((error: unknown) => {
    throw foreseenFailure(error, request, context.directory);
  });
  return { ...bill(prepared.maxCost), prepared };
}

export async function signAndSend({ prepared }: Quote): Promise<Hex> {
  const operation = await prepared.sign();
  await operation.submit();
  return operation.hash;
}
