import { useState, type ReactNode } from 'react';
import type { Call } from '../../../harness/client';
import { useApp, useLive } from '../../app/hooks';
import { review } from '../../review/intent';
import { Card } from '../../ui/Card';
import { DialogButton } from '../../ui/Dialog';
import { Form } from '../../ui/Form';
import { TextField } from '../../ui/fields';
import { Loaded } from '../../ui/states';
import { openAccount } from '../../wallet/accounts';
import { AS_BALANCE, formatAmount, parsePositiveAmount } from '../../wallet/amounts';
import type { SavedAccount } from '../../wallet/vault';

function AmountForm(props: { hint: string; onAmount: (amount: bigint) => void }): ReactNode {
  const [text, setText] = useState('');
  const { directory } = useApp();
  return (
    <Form
      submit="Review"
      onSubmit={() => props.onAmount(parsePositiveAmount(text, directory.native, 'amount'))}
    >
      <TextField
        label={`Amount in ${directory.native.symbol}`}
        name="amount"
        inputMode="decimal"
        hint={props.hint}
        value={text}
        onChange={setText}
      />
    </Form>
  );
}

export function Deposit({ account }: { account: SavedAccount }): ReactNode {
  const app = useApp();
  const { directory } = app;
  const deposit = useLive(['deposit', account.address], async () => {
    const opened = await openAccount(app, account);
    return { opened, held: await opened.deposit() };
  });
  const action = (text: string, hint: string, callFor: (amount: bigint) => Call): ReactNode => (
    <DialogButton text={text}>
      {(close) => (
        <AmountForm
          hint={hint}
          onAmount={(amount) => {
            close();
            review({ account, title: text, calls: [callFor(amount)] });
          }}
        />
      )}
    </DialogButton>
  );
  return (
    <Card
      title="EntryPoint deposit"
      about="When the account pays a fee, it comes from here first, and any change returns here."
    >
      <Loaded query={deposit}>
        {({ opened, held }) => (
          <>
            <p className="amount figure">{formatAmount(held, directory.native, AS_BALANCE)}</p>
            <div className="cluster">
              {action('Top up', "It moves from the account's balance.", (amount) =>
                opened.depositCall(amount),
              )}
              {action(
                'Withdraw',
                `The deposit holds ${formatAmount(held, directory.native)}.`,
                (amount) => opened.withdrawCall(amount),
              )}
            </div>
          </>
        )}
      </Loaded>
    </Card>
  );
}
