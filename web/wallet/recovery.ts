import type { Credential, Recovery } from '../../harness/signers';
import type { AccountState } from './accounts';
import { credentialToText } from './vault';

export interface RecoveryProposal extends Recovery {
  id: string;
  /** It is the one that the page's link proposes. */
  isProposed: boolean;
  /** Of those that have their approvals, the account finishes the one that is ready first. */
  isNext: boolean;
}

const idOf = ({ members, threshold }: Recovery['owners']): string =>
  `${threshold} ${members.map(credentialToText).join()}`;

/** The recoveries on chain, and the proposed one if no guardian has approved it yet. */
export function proposalsOf(account: AccountState, proposed?: Credential): RecoveryProposal[] {
  const { recoveries, threshold } = account;
  const owners = proposed && { members: [proposed], threshold: 1 };
  const taken = [{ members: account.owners, threshold }, ...recoveries.map((it) => it.owners)];
  const isNew = owners && !taken.map(idOf).includes(idOf(owners));
  const [next] = recoveries
    .filter(({ readyAt }) => readyAt !== undefined)
    .sort((a, b) => Number(a.readyAt) - Number(b.readyAt));
  return [...(isNew ? [{ owners, approvals: [] }] : []), ...recoveries].map((recovery) => ({
    ...recovery,
    id: idOf(recovery.owners),
    isProposed: owners !== undefined && idOf(owners) === idOf(recovery.owners),
    isNext: recovery === next,
  }));
}
