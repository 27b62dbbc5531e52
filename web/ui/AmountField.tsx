import { useEffect, type ReactNode } from 'react';
import { Button } from './Button';
import { TextField, type FieldProps, type ValueProps } from './fields';

export interface TypedAmount {
  amount: string;
  /** Whether Max filled it in. The review then lowers it by what the fee needs. */
  isMax?: boolean;
}

/** `most` is what Max fills in, once that is known. */
export function AmountField(
  props: FieldProps & ValueProps<TypedAmount> & { most: string | undefined },
): ReactNode {
  const { value, onChange, most, hint, ...field } = props;
  const isAll = value.isMax && value.amount === most;
  // A draft outlasts the balance that Max read, and is then an amount like any other.
  useEffect(() => {
    if (value.isMax && !isAll && most !== undefined)
      onChange({ amount: value.amount, isMax: false });
  });
  return (
    <TextField
      {...field}
      placeholder="0"
      inputMode="decimal"
      hint={isAll ? 'All of it, less any fee that it must pay' : hint}
      value={value.amount}
      onChange={(amount) => onChange({ amount, isMax: false })}
      beside={
        <Button
          look="quiet"
          disabled={most === undefined}
          onClick={() => onChange({ amount: most ?? '', isMax: true })}
        >
          Max
        </Button>
      }
    />
  );
}
