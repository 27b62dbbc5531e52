// From calls to an operation that the bundler has: first a quote to show, and then its signature.

import { fromHex, NO_BYTES, toHex, type Hex } from '../../harness/base/bytes';
import { DevnetError } from '../../harness/base/errors';
import { readContractInfo } from '../../harness/contract/contract-state';
import { BUNDLER_CODES } from '../../harness/protocol/bundler-codes';
import { decodeCallFailure, encodeCalls, type Call } from '../../harness/protocol/calls';
import { requiredPrefund } from '../../harness/protocol/cost';
import { type UserOperation } from '../../harness/protocol/operation';
import { RpcError } from '../../harness/rpc/protocol';
import { buildOperation } from '../../harness/sdk/build-operation';
import { refusalData, type BundlerClient } from '../../harness/sdk/client/bundler-client';
import { signUserOp, type Parties, type Signer } from '../../harness/sdk/signer';
import type { ChainClient } from '../../harness/sdk/client/chain-client';
import { deploymentOf } from './accounts';
import type { Directory } from './directory';
import { describeFailure } from './failures';
import { PAYERS, type Bill, type PayerName } from './payers';
import type { SavedAccount } from './vault';

interface Context {
  chain: ChainClient;
  bundler: BundlerClient;
  directory: Directory;
}

export interface QuoteRequest {
  account: SavedAccount;
  calls: readonly Call[];
  payer: PayerName;
  signer: Signer;
}

export interface Quote extends Omit<Bill, 'calls'> {
  /** Complete but for its signatures. */
  op: UserOperation;
  parties: Parties;
}

/** Only the account's first operation names the factory, even while that one is pending. */
async function deploymentFor(
  { chain, bundler, directory }: Context,
  { address, founders }: SavedAccount,
): Promise<Partial<UserOperation>> {
  // In this order, an operation that is mined meanwhile is seen in one place or the other.
  const hasSent = (await bundler.nextNonce(address)) > 0n;
  if (!founders || hasSent || (await readContractInfo(await chain.state(), address))) return {};
  return deploymentOf(directory.setup, founders);
}

function foreseenFailure(error: unknown, request: QuoteRequest, directory: Directory): unknown {
  if (!(error instanceof RpcError) || error.code !== BUNDLER_CODES.executionReverted) return error;
  const { failure, phase } = refusalData(error) ?? {};
  if (!failure) return error;
  const inner = failure.data && decodeCallFailure(fromHex(failure.data));
  const cause = inner
    ? { kind: inner.failure.tag, data: toHex(inner.failure.value ?? NO_BYTES), call: inner.index }
    : failure;
  const batch = { sender: request.account.address, calls: request.calls };
  const advice =
    phase === 'postOp'
      ? 'Leave enough tokens for the fee, or choose another way to pay.'
      : 'Go back and change it.';
  return new DevnetError('This would fail, so it cannot be sent', {
    hint: `The bundler tried it out. ${describeFailure({ ...cause, phase }, batch, directory)}. ${advice}`,
    cause: error,
  });
}

export async function quote(context: Context, request: QuoteRequest): Promise<Quote> {
  const { chain, bundler, directory } = context;
  const { account, calls, signer } = request;
  const sender = account.address;
  const state = await chain.state();
  const payment = await PAYERS[request.payer]({ state, bundler, directory, sender, calls });
  const parties = { signer, sponsor: payment.sponsor };
  const deployment = await deploymentFor(context, account);
  const fields = { ...deployment, sender, callData: encodeCalls(payment.draftCalls) };
  const priced = await buildOperation(bundler, fields, parties).catch((error: unknown) => {
    throw foreseenFailure(error, request, directory);
  });
  const bill = payment.bill(requiredPrefund(priced));
  return { ...bill, op: { ...priced, callData: encodeCalls(bill.calls) }, parties };
}

export async function signAndSend(bundler: BundlerClient, { op, parties }: Quote): Promise<Hex> {
  return bundler.send(await signUserOp(op, await bundler.domain(), parties));
}
