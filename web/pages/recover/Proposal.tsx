import type { ReactNode } from 'react';
import type { Address } from '../../../harness/client';
import type { Guardians } from '../../../harness/signers';
import { useApp, useHead } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { useCopy } from '../../ui/Copyable';
import { Notice } from '../../ui/Notice';
import { useAction } from '../../ui/toasts';
import { fingerprintOf } from '../../wallet/keys';
import type { RecoveryProposal } from '../../wallet/recovery';
import { count, formatDuration, formatTime, listOf, shorten } from '../../wallet/words';
import { ClockNote, NewBlockButton } from '../devnet/Clock';
import { FinishButton } from './Finish';
import { GuardianRow } from './GuardianRow';

interface ProposalProps {
  account: Address;
  guardians: Guardians;
  proposal: RecoveryProposal;
  /** Whether it is one of this browser's accounts. */
  isSaved: boolean;
}

function Waiting({ readyAt, wait }: { readyAt: bigint; wait: number }): ReactNode {
  const { chain, directory } = useApp();
  const skip = useAction(async () => {
    await chain.request('dev_advanceTime', wait);
    return `Moved the clock by ${formatDuration(wait, 2)}`;
  });
  return (
    <Notice tone="warn" title={`The owners have ${formatDuration(wait, 2)} to cancel`}>
      <p>The recovery can be finished from {formatTime(readyAt)}.</p>
      <ClockNote />
      {directory.setup.abilities.clock ? (
        <Button icon="clock" {...skip}>
          Advance the clock
        </Button>
      ) : (
        <NewBlockButton />
      )}
    </Notice>
  );
}

function NextStep({ account, guardians, proposal, isSaved }: ProposalProps): ReactNode {
  const { readyAt, approvals, owners, isNext } = proposal;
  const head = useHead();
  const copyLink = useCopy(location.href, 'link');
  if (readyAt === undefined) {
    const missing = count(guardians.threshold - approvals.length, 'more approval');
    return (
      <Notice tone="info" title={`It needs ${missing}`}>
        <p>A guardian on another device approves through this page&apos;s link.</p>
        <Button icon="copy" {...copyLink}>
          Copy the link
        </Button>
      </Notice>
    );
  }
  if (!isNext) return <Notice tone="warn" title="Another recovery will be ready before this one" />;
  if (!head) return null;
  const wait = Number(readyAt) - head.timestamp;
  if (wait > 0) return <Waiting readyAt={readyAt} wait={wait} />;
  return (
    <Notice tone={isSaved ? 'warn' : 'good'} title="The wait is over">
      <p>Anyone can finish it now. That replaces every owner and ends every session key.</p>
      <FinishButton {...{ account, owners, isSaved }} />
    </Notice>
  );
}

export function Proposal(props: ProposalProps): ReactNode {
  const { account, guardians, proposal } = props;
  const { directory } = useApp();
  const { members } = proposal.owners;
  const prints = listOf(members.map((owner) => shorten(fingerprintOf(owner))));
  return (
    <Card
      title={`Hand it to ${listOf(members.map((owner) => directory.labelOf(owner)))}`}
      about={`Guardians: check with the owner that the new key is ${prints}.`}
    >
      <ul className="rows">
        {guardians.members.map((guardian) => (
          <GuardianRow key={guardian} {...{ account, guardian, proposal }} />
        ))}
      </ul>
      <NextStep {...props} />
    </Card>
  );
}
