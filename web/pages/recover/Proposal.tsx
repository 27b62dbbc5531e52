import type { ReactNode } from 'react';
import { devKey, type Address } from '../../../harness/client';
import { modularMessages, type Guardians } from '../../../harness/signers';
import { useApp, useHead, useSaved } from '../../app/hooks';
import { goTo } from '../../app/routes';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { useCopy } from '../../ui/Copyable';
import { Notice } from '../../ui/Notice';
import { useAction } from '../../ui/toasts';
import { savedAs } from '../../wallet/accounts';
import { fingerprintOf } from '../../wallet/keys';
import type { RecoveryProposal } from '../../wallet/recovery';
import { count, formatDuration, formatTime, listOf, shorten } from '../../wallet/words';
import { GuardianRow } from './GuardianRow';

interface ProposalProps {
  account: Address;
  guardians: Guardians;
  proposal: RecoveryProposal;
}

function NextStep({ account, guardians, proposal }: ProposalProps): ReactNode {
  const app = useApp();
  const saved = useSaved();
  const { readyAt, approvals, isNext } = proposal;
  const wait = Number(readyAt) - (useHead()?.timestamp ?? 0);
  const copyLink = useCopy(location.href, 'link');
  const skip = useAction(async () => {
    await app.chain.request('dev_advanceTime', wait);
    return `Moved the clock by ${formatDuration(wait, 2)}`;
  });
  const finish = useAction(async () => {
    // Anyone may send this.
    await app.client.transact(devKey('alice'), {
      to: account,
      data: modularMessages.finishRecovery(),
    });
    app.vault.open(savedAs(saved, { address: account }));
    goTo('wallet');
    return 'The account is recovered';
  });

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
  return wait > 0 ? (
    <Notice tone="warn" title={`The owners have ${formatDuration(wait, 2)} to cancel`}>
      <p>The recovery can be finished from {formatTime(readyAt)}.</p>
      {app.directory.setup.abilities.clock && (
        <Button icon="clock" {...skip}>
          Advance the clock
        </Button>
      )}
    </Notice>
  ) : (
    <Notice tone="good" title="The wait is over">
      <p>Finishing replaces every owner and ends every session key.</p>
      <Button look="primary" {...finish}>
        Finish the recovery
      </Button>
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
