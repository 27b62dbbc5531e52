import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Credential } from '../../harness/signers';
import { useApp } from '../app/hooks';
import { Button } from '../ui/Button';
import { Choices } from '../ui/Choices';
import type { ValueProps } from '../ui/fields';
import { ErrorNotice, Notice } from '../ui/Notice';
import { findInExtensions } from '../wallet/extensions';
import { afterPicking, type SignerOption } from '../wallet/signers';
import { count } from '../wallet/words';

interface SignersProps extends ValueProps<SignerOption[]> {
  options: SignerOption[];
  threshold: number;
  disabled: boolean;
}

export function Signers(props: SignersProps): ReactNode {
  const { options, threshold, disabled, value: chosen, onChange } = props;
  if (options.length <= 1 && !options[0]?.problem) return null;
  return (
    <Choices
      legend={threshold > 1 ? `Sign with ${threshold} owners` : 'Sign with'}
      options={options.map(({ id, label, kind, problem }) => ({
        ...{ value: id, label, about: problem ?? kind },
        disabled: Boolean(problem),
      }))}
      several={threshold > 1}
      chosen={chosen.map(({ id }) => id)}
      disabled={disabled}
      onPick={(id) => {
        const option = options.find((it) => it.id === id);
        if (option) onChange(afterPicking(chosen, option, threshold));
      }}
    />
  );
}

export function TooFewSigners(props: {
  threshold: number;
  owners: readonly Credential[];
}): ReactNode {
  const { vault } = useApp();
  const search = useMutation({ mutationFn: () => findInExtensions(props.owners, vault) });
  return (
    <>
      <Notice tone="warn" title={`This account needs ${count(props.threshold, 'signature')}`}>
        <p>
          Choose enough owners. This browser can sign with passkeys, development keys and the keys
          of a Polkadot extension.
        </p>
        <Button busy={search.isPending} onClick={() => search.mutate()}>
          Look in my extensions
        </Button>
      </Notice>
      {search.error && <ErrorNotice error={search.error} />}
    </>
  );
}
