import type { ReactNode } from 'react';
import { fromHex } from '../../harness/client';
import { useApp, useSaved } from '../app/hooks';
import { linkTo } from '../app/routes';
import { Button, IconButton } from '../ui/Button';
import { ProblemNotice } from '../ui/Notice';
import { useStore } from '../ui/use-store';
import { callsOf } from '../wallet/describe-call';
import { isEnd, type Send } from '../wallet/sends';
import { actionsOf, headlineOf } from '../wallet/summary';
import { inDialog, review } from './intent';
import { StatusNotice } from './status';
import { useStanding } from './use-standing';

/** Ends after which it is certain that none of the calls took effect. */
const WITHOUT_EFFECT = ['refused', 'dropped', 'failed'];

function SendNotice({ send }: { send: Send }): ReactNode {
  const { directory, sends } = useApp();
  const account = useSaved().accounts.find(({ address }) => address === send.account);
  const standing = useStanding(send);
  const { title, operation, problem } = send;
  const { hash } = operation;
  const status = standing?.status ?? send.stage;
  const callData = fromHex(send.calls);
  const headline = headlineOf(actionsOf(callData, send.account, directory)) ?? title;
  const dismiss = (): void => sends.dismiss(hash);
  const again = account && WITHOUT_EFFECT.includes(status) && (
    <Button
      onClick={() => review({ account, title, calls: callsOf(callData) ?? [], onSent: dismiss })}
    >
      Review it again
    </Button>
  );

  const subject = (
    <p>
      {directory.nameOf(send.account)}:{' '}
      {standing?.hash ? <a href={linkTo('operation', { hash })}>{headline}</a> : headline}
    </p>
  );
  const end = (isEnd(status) || isEnd(send.stage)) && (
    <IconButton icon="close" label={`Dismiss: ${headline}`} onClick={dismiss} />
  );
  return problem ? (
    <ProblemNotice problem={problem} subject={subject} end={end}>
      {again}
    </ProblemNotice>
  ) : (
    standing && (
      <StatusNotice summary={standing} subject={subject} end={end}>
        {again}
      </StatusNotice>
    )
  );
}

/** On every page: each send that is on its way, and how it ended until that is dismissed. */
export function SendNotices(): ReactNode {
  const shownElsewhere = useStore(inDialog);
  const sends = useStore(useApp().sends).filter((it) => it.operation.hash !== shownElsewhere);
  if (sends.length === 0) return null;
  return (
    <section className="stack tight" aria-label="Your sends">
      {sends.map((send) => (
        <SendNotice key={send.operation.hash} send={send} />
      ))}
    </section>
  );
}
