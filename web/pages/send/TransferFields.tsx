import type { ReactNode } from 'react';
import type { Address } from '../../../harness/client';
import { AddressField } from '../../app/AddressField';
import { useApp, useBalance } from '../../app/hooks';
import { AmountField } from '../../ui/AmountField';
import { SelectField, type ValueProps } from '../../ui/fields';
import { amountText, AS_BALANCE, formatAmount, type Asset } from '../../wallet/amounts';
import { sentBy, type Draft, type TransferDraft } from '../../wallet/drafts';
import { shorten } from '../../wallet/words';

interface TransferFieldsProps extends ValueProps<TransferDraft> {
  path: string;
  sender: Address;
  /** The rest of the batch. */
  others: readonly Draft[];
}

export function TransferFields(props: TransferFieldsProps): ReactNode {
  const { value: draft, onChange, path, sender, others } = props;
  const { directory } = useApp();
  const chosen = directory.assetAt(draft.token || undefined);
  const asset = chosen ?? directory.native;
  const balance = useBalance(asset, sender).data;
  const left = (balance ?? 0n) - sentBy(others, asset, directory);
  const labelOf = ({ symbol, token }: Asset): string =>
    token && token !== directory.setup.token.address ? `${symbol} (${shorten(token)})` : symbol;
  return (
    <>
      <AddressField
        label="To"
        name={`${path}.to`}
        value={draft.to}
        onChange={(to) => onChange({ ...draft, to })}
      />
      <div className="fields wide">
        <AmountField
          label="Amount"
          name={`${path}.amount`}
          hint={`You have ${balance === undefined ? '…' : formatAmount(balance, asset, AS_BALANCE)}`}
          most={left > 0n ? amountText(left, asset) : undefined}
          value={draft}
          onChange={(typed) => onChange({ ...draft, ...typed })}
        />
        <SelectField
          label="Asset"
          name={`${path}.token`}
          options={[
            // A draft may outlast its token.
            ...(chosen ? [] : [{ value: draft.token, label: 'Choose…' }]),
            ...directory.assets.map((it) => ({ value: it.token ?? '', label: labelOf(it) })),
          ]}
          value={draft.token}
          onChange={(token) =>
            onChange({ ...draft, token, ...(draft.isMax && { amount: '', isMax: false }) })
          }
        />
      </div>
    </>
  );
}
