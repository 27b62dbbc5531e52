import { useMutation, useQuery } from '@tanstack/react-query';
import { useId, useState, type ReactNode } from 'react';
import { askPasskey, encodeCalls, RejectedError, type Hex } from '../../harness/client';
import { useApp, useLive, useSaved } from '../app/hooks';
import { Button } from '../ui/Button';
import { Choices } from '../ui/Choices';
import { ErrorNotice, Notice } from '../ui/Notice';
import type { PayerName } from '../wallet/payers';
import { quote, signAndSend } from '../wallet/quote';
import { openAccount, type AccountState } from '../wallet/accounts';
import { afterPicking, canSign, defaultSigners, signerOptions } from '../wallet/signers';
import { risksOf } from '../wallet/risks/risks';
import { actionsOf, DEPLOYMENT } from '../wallet/summary';
import { count } from '../wallet/words';
import { ActionList } from './ActionList';
import { Cost } from './Cost';
import type { Intent } from './intent';
import { areAccepted, Risks } from './Risks';

interface ReviewProps {
  intent: Intent;
  account: AccountState;
  onSent: (hash: Hex) => void;
  onBack: () => void;
}

export function Review({ intent, account, onSent, onBack }: ReviewProps): ReactNode {
  const app = useApp();
  const { directory } = app;
  const { threshold } = account;
  const saved = useSaved();
  const options = signerOptions(account, {
    directory,
    saved,
    authenticator: askPasskey,
  });
  const [payer, setPayer] = useState<PayerName>('sponsor');
  const [picked, setPicked] = useState<string[]>();
  const signers =
    picked?.flatMap((id) => options.filter((option) => option.id === id)) ??
    defaultSigners(options, threshold);
  const ids = signers.map(({ id }) => id);
  const isSignable = canSign(signers, threshold);

  const quoted = useQuery({
    queryKey: ['quote', useId(), payer, ids],
    queryFn: () => quote(app, { ...intent, payer, provers: signers.map((it) => it.prover) }),
    enabled: isSignable,
    structuralSharing: false,
    gcTime: 0,
  });
  const sending = useMutation({
    mutationFn: signAndSend,
    onSuccess: onSent,
    // The nonce or the fees may be why it was refused. Any other retry sends the same operation.
    onError: (error) => void (error instanceof RejectedError && quoted.refetch()),
  });
  const [acknowledged, setAcknowledged] = useState('');
  const risks = useLive(['risks', useId()], async () =>
    risksOf({
      ...app,
      ...intent,
      saved,
      state: await (await openAccount(app, intent.account)).state(),
    }),
  );
  const isAccepted = risks.data && areAccepted(risks.data, acknowledged);
  const ready = isAccepted && quoted.isSuccess && !quoted.isFetching ? quoted.data : undefined;
  const { op } = quoted.data?.prepared ?? {};
  const callData = op?.callData ?? encodeCalls(intent.calls);
  const deploys = op ? op.factory !== undefined : !account.deployed;
  const actions = actionsOf(callData, intent.account.address, directory);

  return (
    <>
      <section className="well stack tight">
        <h3>What {directory.nameOf(intent.account.address)} will do</h3>
        <ActionList actions={deploys ? [DEPLOYMENT, ...actions] : actions} />
      </section>
      <Risks risks={risks.data ?? []} value={acknowledged} onChange={setAcknowledged} />
      <Choices<PayerName>
        legend="Who pays the fee"
        options={[
          { value: 'sponsor', label: 'A sponsor' },
          { value: 'account', label: 'This account' },
          { value: 'token', label: `${directory.setup.token.symbol} tokens` },
        ]}
        chosen={[payer]}
        disabled={sending.isPending}
        onPick={(next) => {
          setPayer(next);
          sending.reset();
        }}
      />
      {options.length > 1 && (
        <Choices
          legend={threshold > 1 ? `Sign with ${threshold} owners` : 'Sign with'}
          options={options.map(({ id, label, kind, problem }) => ({
            value: id,
            label,
            about: problem ?? kind,
            disabled: Boolean(problem),
          }))}
          several={threshold > 1}
          chosen={ids}
          disabled={sending.isPending}
          onPick={(id) => {
            const option = options.find((it) => it.id === id);
            if (option) setPicked(afterPicking(signers, option, threshold).map((it) => it.id));
            sending.reset();
          }}
        />
      )}
      {isSignable ? (
        <Cost query={quoted} />
      ) : (
        <Notice tone="warn" title={`This account needs ${count(threshold, 'signature')}`}>
          <p>Choose enough owners. This browser can sign with passkeys and development keys.</p>
        </Notice>
      )}
      {sending.error && <ErrorNotice error={sending.error} />}
      <div className="cluster end">
        <Button onClick={onBack}>Back</Button>
        <Button
          look="primary"
          icon={signers.some(({ kind }) => kind === 'Passkey') ? 'passkey' : 'key'}
          busy={sending.isPending}
          disabled={!ready}
          onClick={() => ready && sending.mutate(ready)}
        >
          Sign and send
        </Button>
      </div>
    </>
  );
}
