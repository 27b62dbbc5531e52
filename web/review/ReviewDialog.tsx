import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useAccountState, useApp } from '../app/hooks';
import { Dialog } from '../ui/Dialog';
import { ProblemNotice } from '../ui/Notice';
import { Loaded } from '../ui/states';
import { toast } from '../ui/toasts';
import { dropDraft } from '../ui/use-draft';
import { useStore } from '../ui/use-store';
import { explain, type Explanation } from '../wallet/explain';
import type { Quote } from '../wallet/quote';
import { closeReview, inDialog, underReview, type Intent } from './intent';
import { Progress } from './Progress';
import { Review, type Choice } from './Review';

function Steps({ intent }: { intent: Intent }): ReactNode {
  const { sends } = useApp();
  const hash = useStore(inDialog);
  const account = useAccountState(intent.account);
  const [choice, setChoice] = useState<Choice>({ payer: 'sponsor' });
  const [problem, setProblem] = useState<Explanation>();
  const isOpen = (): boolean => underReview.get() === intent;

  const signing = useMutation({
    async mutationFn({ prepared, calls }: Quote) {
      setProblem(undefined);
      const signed = await prepared.sign();
      if (!isOpen()) return;
      // First, since it may dismiss an earlier send of these very bytes.
      intent.onSent?.();
      const ending = sends.add(signed, { ...intent, account: intent.account.address, calls });
      const restoreDraft = intent.draft === undefined ? undefined : dropDraft(intent.draft);
      inDialog.set(signed.hash);
      void ending.then((end) => {
        if (end?.stage !== 'refused' || !isOpen()) return;
        // Nothing has happened, so the user is back where they were.
        restoreDraft?.();
        setProblem(end.problem);
        inDialog.set(undefined);
        sends.dismiss(signed.hash);
      });
    },
    onError: (error) => setProblem(explain(error)),
  });

  function close(): void {
    if (signing.isPending) toast({ done: 'Stopped before it was signed. Nothing was sent.' });
    closeReview();
  }

  function choose(next: Choice): void {
    setChoice(next);
    setProblem(undefined);
  }

  return (
    <Dialog title={hash ? 'Your operation' : intent.title} onClose={close}>
      {hash ? (
        <Progress hash={hash} onClose={close} />
      ) : (
        <Loaded query={account}>
          {(state) => (
            <Review
              {...{ intent, state, choice }}
              isSigning={signing.isPending}
              onChoose={choose}
              onSign={signing.mutate}
              onBack={close}
            >
              {problem && <ProblemNotice problem={problem} />}
            </Review>
          )}
        </Loaded>
      )}
    </Dialog>
  );
}

export function ReviewDialog(): ReactNode {
  const intent = useStore(underReview);
  return intent && <Steps intent={intent} />;
}
