import { useQuery } from '@tanstack/react-query';
import { useId, useState, type ReactNode } from 'react';
import { askPasskey, encodeCalls } from '../../harness/client';
import { LIVE, useApp, useLive, useSaved, useTiming } from '../app/hooks';
import { Button } from '../ui/Button';
import { Choices } from '../ui/Choices';
import { Failed } from '../ui/states';
import { openAccount, type AccountState } from '../wallet/accounts';
import type { PayerName } from '../wallet/payers';
import { quote, type Quote } from '../wallet/quote';
import { risksOf } from '../wallet/risks/risks';
import { canSign, defaultSigners, signerOptions } from '../wallet/signers';
import { actionsOf, DEPLOYMENT } from '../wallet/summary';
import { ActionList } from './ActionList';
import type { Intent } from './intent';
import { areAccepted, Risks } from './Risks';
import { Signers, TooFewSigners } from './Signers';
import { Trial } from './Trial';

export interface Choice {
  payer: PayerName;
  /** The ids of those who sign, once the user has picked any. */
  signers?: string[];
}

interface ReviewProps {
  intent: Intent;
  state: AccountState;
  choice: Choice;
  isSigning: boolean;
  onChoose: (choice: Choice) => void;
  onSign: (quote: Quote) => void;
  onBack: () => void;
  /** Stands above the buttons. */
  children: ReactNode;
}

/** Its trial and its risks follow the chain, and what is signed is what it shows. */
export function Review(props: ReviewProps): ReactNode {
  const { intent, state, choice, isSigning, onChoose, onSign, onBack, children } = props;
  const app = useApp();
  const saved = useSaved();
  const id = useId();
  const { directory } = app;
  const { threshold } = state;
  const { payer } = choice;
  const timing = useTiming();
  const options = signerOptions(state, { directory, saved, authenticator: askPasskey, timing });
  const signers =
    choice.signers?.flatMap((picked) => options.filter((option) => option.id === picked)) ??
    defaultSigners(options, threshold);
  const isSignable = canSign(signers, threshold);

  const quoted = useQuery({
    queryKey: [LIVE, 'quote', id, payer, signers.map((it) => it.id)],
    queryFn: () => quote(app, { ...intent, payer, provers: signers.map((it) => it.prover) }),
    enabled: isSignable && !isSigning,
    structuralSharing: false,
    gcTime: 0,
  });
  const risks = useLive(['risks', id, saved.extensionKeys.length], async () => {
    const now = await (await openAccount(app, intent.account)).state();
    return risksOf({ ...app, ...intent, saved, state: now });
  });
  const [acknowledged, setAcknowledged] = useState('');
  // A trial that was on its way when the user chose to sign must not change what is shown.
  const [signed, setSigned] = useState<Quote>();
  const shown = isSigning ? signed : quoted.isSuccess && isSignable ? quoted.data : undefined;
  const isAccepted = risks.isSuccess && areAccepted(risks.data, acknowledged);

  const { op } = shown?.prepared ?? {};
  const deploys = op ? op.factory !== undefined : !state.deployed;
  const callData = op?.callData ?? encodeCalls(intent.calls);
  const actions = actionsOf(callData, intent.account.address, directory);

  function sign(): void {
    setSigned(shown);
    if (shown) onSign(shown);
  }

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
        disabled={isSigning}
        onPick={(next) => onChoose({ ...choice, payer: next })}
      />
      <Signers
        {...{ options, threshold }}
        disabled={isSigning}
        value={signers}
        onChange={(next) => onChoose({ ...choice, signers: next.map((it) => it.id) })}
      />
      {!isSignable && <TooFewSigners threshold={threshold} owners={state.owners} />}
      {isSignable && (quoted.isError ? <Failed query={quoted} /> : <Trial quote={shown} />)}
      {risks.isError && !quoted.isError && <Failed query={risks} />}
      {children}
      <div className="cluster end">
        <Button onClick={onBack}>Back</Button>
        <Button
          look="primary"
          icon={signers.some(({ kind }) => kind === 'Passkey') ? 'passkey' : 'key'}
          busy={isSigning}
          disabled={!shown || !isAccepted}
          onClick={sign}
        >
          Sign and send
        </Button>
      </div>
    </>
  );
}
