import { useState, type ReactNode } from 'react';
import { deriveKey } from '../../../harness/client';
import type { Session } from '../../../harness/signers';
import { AddressField } from '../../app/AddressField';
import { useApp } from '../../app/hooks';
import { MAX_NAME_LENGTH } from '../../app/limits';
import { Form } from '../../ui/Form';
import { SelectField, TextField, type ValueProps } from '../../ui/fields';
import { shortName } from '../../wallet/describe-call';
import { credentialOf } from '../../wallet/keys';
import { sessionTerms, type SessionDraft } from '../../wallet/sessions';

const BLANK = {
  label: '',
  scope: 'transfer',
  recipient: '',
  selector: '',
  limit: '5',
  feeLimit: '1',
  lifetime: '1d',
} satisfies SessionDraft & { label: string };

export function SessionForm({ onSession }: { onSession: (session: Session) => void }): ReactNode {
  const { chain, directory, vault } = useApp();
  const [draft, setDraft] = useState(BLANK);
  const bind = (name: keyof typeof BLANK): ValueProps<string> & { name: string } => ({
    name,
    value: draft[name],
    onChange: (text) => setDraft({ ...draft, [name]: text }),
  });
  const token = directory.assetAt(draft.scope);
  const messages = token ? undefined : directory.at(draft.scope)?.abi?.messages;
  const contracts = directory.entries.filter(
    ({ abi, address }) => abi && abi !== directory.accountAbi && !directory.assetAt(address),
  );

  async function create(): Promise<void> {
    const terms = sessionTerms(draft, directory, (await chain.state()).block.timestamp);
    const seed = crypto.getRandomValues(new Uint8Array(32));
    const key = credentialOf(deriveKey(seed));
    vault.addSessionSeed(seed);
    if (draft.label.trim()) vault.label(key, draft.label.trim());
    onSession({ ...terms, key });
  }

  return (
    <Form submit="Review" onSubmit={create}>
      <TextField
        label="Name"
        hint="The key is made in this browser, and stays in it."
        maxLength={MAX_NAME_LENGTH}
        {...bind('label')}
      />
      <div className="fields">
        <SelectField
          label="It may"
          options={[
            ...directory.assets.map(({ token = 'transfer', symbol }) => ({
              value: token,
              label: `Send ${symbol}`,
            })),
            ...contracts.map(({ address, name }) => ({ value: address, label: `Call ${name}` })),
          ]}
          {...bind('scope')}
        />
        {draft.scope === 'transfer' && (
          <AddressField label="Only to" placeholder="Anyone" {...bind('recipient')} />
        )}
        {messages && (
          <SelectField
            label="Message"
            options={[
              { value: '', label: 'Choose…' },
              ...messages.map((it) => ({ value: it.selector, label: shortName(it) })),
            ]}
            {...bind('selector')}
          />
        )}
      </div>
      <div className="fields">
        <TextField
          label={`Limit in ${(token ?? directory.native).symbol}`}
          hint="For all its calls"
          inputMode="decimal"
          {...bind('limit')}
        />
        <TextField
          label={`Fees in ${directory.native.symbol}`}
          hint="Whoever pays them"
          inputMode="decimal"
          {...bind('feeLimit')}
        />
        <TextField label="Valid for" hint="Such as 30m, 12h or 7d" {...bind('lifetime')} />
      </div>
    </Form>
  );
}
