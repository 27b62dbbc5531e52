import type { ReactNode } from 'react';
import type { Address } from '../../../harness/client';
import { AddressField } from '../../app/AddressField';
import { useApp, useBalance } from '../../app/hooks';
import { SelectField, TextField, type ValueProps } from '../../ui/fields';
import { AS_BALANCE, formatAmount } from '../../wallet/amounts';
import type { TransferDraft } from '../../wallet/drafts';

export function TransferFields(
  props: ValueProps<TransferDraft> & { path: string; sender: Address },
): ReactNode {
  const { value: draft, onChange, path, sender } = props;
  const { directory } = useApp();
  const asset = directory.assetAt(draft.token) ?? directory.native;
  const balance = useBalance(asset, sender).data;
  const bind = (field: 'to' | 'amount' | 'token'): ValueProps<string> & { name: string } => ({
    name: `${path}.${field}`,
    value: draft[field],
    onChange: (text) => onChange({ ...draft, [field]: text }),
  });
  return (
    <>
      <AddressField label="To" {...bind('to')} />
      <div className="fields">
        <TextField
          label="Amount"
          placeholder="0"
          inputMode="decimal"
          hint={`You have ${balance === undefined ? '…' : formatAmount(balance, asset, AS_BALANCE)}`}
          {...bind('amount')}
        />
        <SelectField
          label="Asset"
          options={directory.assets.map(({ token = '', symbol }) => ({
            value: token,
            label: symbol,
          }))}
          {...bind('token')}
        />
      </div>
    </>
  );
}
