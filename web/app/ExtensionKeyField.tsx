import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { InputError, parseAddress, printable } from '../../harness/client';
import type { Credential, InjectedAccount } from '../../harness/signers';
import { Button } from '../ui/Button';
import { Choices } from '../ui/Choices';
import type { ValueProps } from '../ui/fields';
import { ErrorNotice } from '../ui/Notice';
import { adopt, connectExtensions } from '../wallet/extensions';
import type { Vault } from '../wallet/vault';
import { shorten } from '../wallet/words';

const idOf = ({ extension, address }: InjectedAccount): string => `${extension} ${address}`;

/** The owner that the field stands for, when its form is submitted. */
export function pickedOwner(
  picked: InjectedAccount | undefined,
  vault: Vault,
): Promise<Credential> {
  if (picked) return adopt(picked, vault);
  throw new InputError('Connect an extension, and choose one of its keys');
}

/** Asks the browser's extensions for their keys when the user says so, and picks one. */
export function ExtensionKeyField(props: ValueProps<InjectedAccount | undefined>): ReactNode {
  const { value, onChange } = props;
  const { data, error, isPending, mutate } = useMutation({
    mutationFn: connectExtensions,
    // Reading them again must not change the choice.
    onSuccess: (all) => onChange(all.find((it) => value && idOf(it) === idOf(value)) ?? all[0]),
  });
  const accounts = data ?? (value ? [value] : []);
  return (
    <>
      <div className="cluster">
        <Button busy={isPending} onClick={() => mutate()}>
          {accounts.length > 0 ? 'Read its keys again' : 'Connect an extension'}
        </Button>
      </div>
      {error && <ErrorNotice error={error} />}
      {accounts.length > 0 && (
        <Choices
          legend="Key in the extension"
          options={accounts.map((account) => ({
            value: idOf(account),
            label: printable(account.name),
            about: `${shorten(parseAddress(account.address) ?? account.address)} in ${printable(account.extension)}`,
          }))}
          chosen={value ? [idOf(value)] : []}
          onPick={(id) => onChange(accounts.find((account) => idOf(account) === id))}
        />
      )}
    </>
  );
}
