import { useState, type ReactNode } from 'react';
import type { Call } from '../../../harness/protocol/calls';
import { encodeDepositTo, encodeWithdrawTo } from '../../../harness/protocol/entry-point';
import { readDeposit } from '../../../harness/protocol/ledger';
import { useApp, useChain } from '../../app/hooks';
import { review } from '../../review/intent';
import { Card } from '../../ui/Card';
import { DialogButton } from '../../ui/Dialog';
import { Form } from '../../ui/Form';
import { TextField } from '../../ui/fields';
import { Loaded } from '../../ui/states';
import { AS_BALANCE, formatAmount, NATIVE, parsePositiveAmount } from '../../wallet/amounts';
import { storageOf } from '../../wallet/reads';
import type { SavedAccount } from '../../wallet/vault';

function AmountForm(props: { hint: string; onAmount: (amount: bigint) => void }): ReactNode {
  const [text, setText] = useState('');
  return (
    <Form
      submit="Review"
      onSubmit={() => props.onAmount(parsePositiveAmount(text, NATIVE, 'amount'))}
    >
      <TextField
        label="Amount in UNIT"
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
  const { entryPoint: to } = useApp().directory.setup;
  const { address } = account;
  const deposit = useChain(['deposit', address], (state) =>
    readDeposit(storageOf(state, to), address),
  );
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
        {(held) => (
          <>
            <p className="amount figure">{formatAmount(held, NATIVE, AS_BALANCE)}</p>
            <div className="cluster">
              {action('Top up', "It moves from the account's balance.", (value) => ({
                to,
                value,
                data: encodeDepositTo(address),
              }))}
              {action('Withdraw', `The deposit holds ${formatAmount(held)}.`, (amount) => ({
                to,
                data: encodeWithdrawTo(address, amount),
              }))}
            </div>
          </>
        )}
      </Loaded>
    </Card>
  );
}
