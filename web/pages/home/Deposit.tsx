import type { ReactNode } from 'react';
import type { Call } from '../../../harness/client';
import { useApp, useLive } from '../../app/hooks';
import { review } from '../../review/intent';
import { AmountField, type TypedAmount } from '../../ui/AmountField';
import { Card } from '../../ui/Card';
import { DialogButton } from '../../ui/Dialog';
import { Form } from '../../ui/Form';
import { Loaded } from '../../ui/states';
import { useDraft } from '../../ui/use-draft';
import { openAccount } from '../../wallet/accounts';
import { amountText, AS_BALANCE, formatAmount, parsePositiveAmount } from '../../wallet/amounts';
import type { SavedAccount } from '../../wallet/vault';

interface MoveProps {
  account: SavedAccount;
  title: string;
  /** Where the amount comes from, and what that holds. */
  source: 'balance' | 'deposit';
  held: bigint;
  callFor: (amount: bigint) => Call;
}

function Move({ account, title, source, held, callFor }: MoveProps): ReactNode {
  const { native } = useApp().directory;
  const draft = `from the ${source} of ${account.address}`;
  const [typed, setTyped] = useDraft<TypedAmount>(draft, { amount: '' });
  function submit(onSent: () => void): void {
    const calls = [callFor(parsePositiveAmount(typed.amount, native, 'amount'))];
    review({ account, title, calls, max: typed.isMax ? [0] : [], draft, onSent });
  }
  return (
    <DialogButton text={title}>
      {(close) => (
        <Form submit="Review" onSubmit={() => submit(close)}>
          <AmountField
            label={`Amount in ${native.symbol}`}
            name="amount"
            hint={`It moves from the ${source}, which holds ${formatAmount(held, native)}.`}
            most={held > 0n ? amountText(held, native) : undefined}
            value={typed}
            onChange={setTyped}
          />
        </Form>
      )}
    </DialogButton>
  );
}

export function Deposit({ account }: { account: SavedAccount }): ReactNode {
  const app = useApp();
  const funds = useLive(['deposit', account.address], async () => {
    const opened = await openAccount(app, account);
    return { opened, deposit: await opened.deposit(), balance: await opened.balance() };
  });
  return (
    <Card
      title="EntryPoint deposit"
      about="When the account pays a fee, it comes from here first, and any change returns here."
    >
      <Loaded query={funds}>
        {({ opened, deposit, balance }) => (
          <>
            <p className="amount figure">
              {formatAmount(deposit, app.directory.native, AS_BALANCE)}
            </p>
            <div className="cluster">
              <Move
                {...{ account, title: 'Top up', source: 'balance', held: balance }}
                callFor={(amount) => opened.depositCall(amount)}
              />
              <Move
                {...{ account, title: 'Withdraw', source: 'deposit', held: deposit }}
                callFor={(amount) => opened.withdrawCall(amount)}
              />
            </div>
          </>
        )}
      </Loaded>
    </Card>
  );
}
