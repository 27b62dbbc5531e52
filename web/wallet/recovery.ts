// A recovery: the request that its link holds, and what the chain says of it.

import { ContractError, DevnetError, devKey, selectorOf } from '../../harness/client';
import type { Address, Client } from '../../harness/client';
import type { Credential, Recovery } from '../../harness/signers';
import { describeAccountError } from './account-errors';
import { openAccount, type AccountState } from './accounts';
import type { Directory } from './directory';
import { sameKey } from './keys';
import { credentialFromText, credentialToText } from './vault';

/** How far back the account's operations are searched for a cancellation. */
const MAX_OPERATIONS = 1000;

/** The account forgets a recovery that has ended, so the link says when the request was made. */
export interface RecoveryRequest {
  owner: Credential;
  /** The latest block at that time. */
  since: number;
  /** A digest of the owners at that time. Links of earlier releases lack it. */
  replaces: string | undefined;
}

export type RequestFate =
  { is: 'open' | 'finished' | 'outdated' } | { is: 'cancelled'; block: number };

export interface RecoveryView {
  state: AccountState;
  /** The latest block. */
  block: number;
  fate: RequestFate | undefined;
}

export interface RecoveryProposal extends Recovery {
  id: string;
  /** Of those that have their approvals, the account finishes the one that is ready first. */
  isNext: boolean;
}

const idOf = ({ members, threshold }: Recovery['owners']): string =>
  `${threshold} ${members.map(credentialToText).join()}`;

const digestOf = ({ owners: members, threshold }: AccountState): string =>
  selectorOf(idOf({ members, threshold }));

const soleOwner = (owner: Credential): Recovery['owners'] => ({ members: [owner], threshold: 1 });

/** The owner comes last, so that a link which is cut off anywhere cannot be read. */
export function requestQuery(
  owner: Credential,
  { state, block }: RecoveryView,
): Record<string, string> {
  return { since: String(block), replaces: digestOf(state), owner: credentialToText(owner) };
}

export function requestIn(query: URLSearchParams): RecoveryRequest | 'damaged' | undefined {
  if ([...query.keys()].every((key) => key === 'account')) return undefined;
  const owner = credentialFromText(query.get('owner') ?? '');
  const since = Number(query.get('since') ?? 0);
  if (!owner || !Number.isInteger(since)) return 'damaged';
  return { owner, since, replaces: query.get('replaces') ?? undefined };
}

/** Only the account's own operations can cancel a recovery, so the bundler has seen them all. */
async function fateOf(
  { owner, since, replaces }: RecoveryRequest,
  { address, state }: { address: Address; state: AccountState },
  { client, directory }: { client: Client; directory: Directory },
): Promise<RequestFate> {
  const id = idOf(soleOwner(owner));
  if (state.recoveries.some(({ owners }) => idOf(owners) === id)) return { is: 'open' };
  const isSoleOwner = state.owners.length === 1 && state.owners.every((it) => sameKey(it, owner));
  if (isSoleOwner) return { is: 'finished' };
  if (replaces !== undefined && replaces !== digestOf(state)) return { is: 'outdated' };

  const history = await client.bundler.request('aa_getHistory', address, MAX_OPERATIONS);
  const receipts = history.flatMap((status) => ('receipt' in status ? status.receipt : []));
  const lastBlockWith = (event: string): number => {
    const topic = directory.accountAbi.events.find(({ name }) => name === event)?.signatureTopic;
    const found = receipts.find(({ logs }) =>
      logs.some((log) => log.address === address && log.topics[0] === topic),
    );
    return Number(found?.receipt.blockNumber ?? 0);
  };
  const block = lastBlockWith('RecoveryCancelled');
  if (block > since) return { is: 'cancelled', block };
  return { is: replaces && lastBlockWith('OwnerRemoved') > since ? 'outdated' : 'open' };
}

export async function readRecovery(
  context: { client: Client; directory: Directory },
  address: Address,
  request: RecoveryRequest | undefined,
): Promise<RecoveryView> {
  const { block } = await context.client.chain.state();
  const state = await (await openAccount(context, { address })).state();
  const fate = request && (await fateOf(request, { address, state }, context));
  return { state, block: block.number, fate };
}

/** The recoveries on chain, and the proposed one if no guardian has approved it yet. */
export function proposalsOf(
  { recoveries }: AccountState,
  proposed?: Credential,
): RecoveryProposal[] {
  const owners = proposed && soleOwner(proposed);
  const isNew = owners && !recoveries.some((it) => idOf(it.owners) === idOf(owners));
  const [next] = recoveries
    .filter(({ readyAt }) => readyAt !== undefined)
    .sort((a, b) => Number(a.readyAt) - Number(b.readyAt));
  return [...(isNew ? [{ owners, approvals: [] }] : []), ...recoveries].map((recovery) => ({
    ...recovery,
    id: idOf(recovery.owners),
    isNext: recovery === next,
  }));
}

/** Sends the account a message as a development key, which needs no operation. */
export async function sendAsKey(
  client: Client,
  name: string,
  call: { to: Address; data: Uint8Array },
): Promise<void> {
  await client.transact(devKey(name), call).catch((cause: unknown) => {
    const reason = cause instanceof ContractError && describeAccountError(cause.error);
    throw reason ? new DevnetError(`The account refused, because ${reason}`, { cause }) : cause;
  });
}
