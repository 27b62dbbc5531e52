import { useId, type ReactNode } from 'react';
import { useApp } from './hooks';
import { shorten } from '../wallet/words';
import { TextField, type FieldProps, type ValueProps } from '../ui/fields';

/** Takes an address or a name, and suggests the names. */
export function AddressField(
  props: FieldProps & ValueProps<string> & { placeholder?: string },
): ReactNode {
  const list = useId();
  const { entries } = useApp().directory;
  return (
    <>
      <TextField placeholder="A name or an address" {...props} list={list} />
      <datalist id={list}>
        {entries.map(({ name, address }) => (
          <option key={address} value={name} label={shorten(address)} />
        ))}
      </datalist>
    </>
  );
}
