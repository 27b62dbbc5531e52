import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Abi, Address } from '../../../harness/client';
import { useApp } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { SelectField, type ValueProps } from '../../ui/fields';
import { ErrorNotice, Notice } from '../../ui/Notice';
import { inChainPrefix } from '../../wallet/address-prefix';
import { describeValue } from '../../wallet/describe-value';
import { BLANK_DRAFTS, encodeInvocation, type ContractDraft } from '../../wallet/drafts';
import { AddContractButton } from './AddContract';
import { InvocationFields } from './InvocationFields';

function Read(props: { abi: Abi; draft: ContractDraft; sender: Address }): ReactNode {
  const { abi, draft, sender } = props;
  const { client, directory } = useApp();
  const { data, error, isPending, mutate, variables } = useMutation({
    async mutationFn(asked: ContractDraft) {
      const { message, args } = encodeInvocation(abi.messages, asked, directory);
      const { query } = client.contract(abi, asked.contract).with({ from: sender });
      return describeValue(
        (await query[message.name]?.(...args)) ?? null,
        message.returns,
        directory,
      );
    },
  });
  return (
    <>
      <div className="cluster">
        <Button busy={isPending} onClick={() => mutate(draft)}>
          Read
        </Button>
        <span className="muted small">This message changes nothing, so reading it is free.</span>
      </div>
      {variables === draft && error && <ErrorNotice error={error} />}
      {variables === draft && data !== undefined && (
        <Notice tone="info" title="It returned">
          <code>{data}</code>
        </Notice>
      )}
    </>
  );
}

export function ContractFields(
  props: ValueProps<ContractDraft> & { path: string; sender: Address },
): ReactNode {
  const { value: draft, onChange, path, sender } = props;
  const { directory } = useApp();
  const abi = directory.at(draft.contract)?.abi;
  const message = abi?.messages.find(({ selector }) => selector === draft.selector);
  const known = directory.entries.filter((entry) => entry.abi);
  const pick = (contract: Address): void => onChange({ ...BLANK_DRAFTS.contract, contract });
  return (
    <>
      <div className="stack tight">
        <SelectField
          label="Contract"
          name={`${path}.contract`}
          options={[
            { value: '', label: 'Choose…' },
            ...known.map(({ name, address }) => ({ value: address, label: name })),
          ]}
          hint={abi && inChainPrefix(draft.contract)}
          value={abi ? draft.contract : ''}
          onChange={pick}
        />
        <div>
          <AddContractButton text="Add a contract from its bundle" onAdded={pick} />
        </div>
      </div>
      {abi && (
        <InvocationFields
          label="Message"
          prefix={`${path}.`}
          candidates={abi.messages}
          value={draft}
          onChange={(invocation) => onChange({ ...draft, ...invocation })}
        />
      )}
      {abi && message?.mutates === false && <Read abi={abi} draft={draft} sender={sender} />}
    </>
  );
}
