import type { ReactNode } from 'react';
import { deriveKey, type Address } from '../../../harness/client';
import type { Session } from '../../../harness/signers';
import { AddressField } from '../../app/AddressField';
import { useApp } from '../../app/hooks';
import { MAX_NAME_LENGTH } from '../../app/limits';
import { Form } from '../../ui/Form';
import { SelectField, TextField, type ValueProps } from '../../ui/fields';
import { useDraft } from '../../ui/use-draft';
import { shortName } from '../../wallet/describe-session';
import { credentialOf } from '../../wallet/keys';
import { readTiming, sessionTerms, type SessionDraft } from '../../wallet/sessions';

const BLANK = {
  label: '',
  scope: 'transfer',
  recipient: '',
  selector: '',
  limit: '5',
  feeLimit: '1',
  tokenFeeLimit: '',
  lifetime: '1d',
  period: '',
} satisfies SessionDraft & { label: string };

interface SessionFormProps {
  account: Address;
  onSession: (session: Session, draftKey: string) => void;
}

export function SessionForm({ account, onSession }: SessionFormProps): ReactNode {
  const { client, directory, vault } = useApp();
  const { native, setup } = directory;
  const draftKey = `session ${account}`;
  const [draft, setDraft] = useDraft(draftKey, BLANK);
  const bind = (name: keyof typeof BLANK): ValueProps<string> & { name: string } => ({
    name,
    value: draft[name],
    onChange: (text) => setDraft({ ...draft, [name]: text }),
  });
  const isAsset = (scope: string): boolean => scope === 'transfer' || !!directory.assetAt(scope);
  const sends = isAsset(draft.scope);
  const contracts = directory.entries.filter(
    ({ abi, address }) => abi && abi !== directory.accountAbi && !isAsset(address),
  );

  function pickScope(scope: string): void {
    // A key for a message gets no funds unless it is told to.
    const limit = isAsset(scope) ? draft.limit || BLANK.limit : '';
    setDraft({ ...draft, scope, limit, selector: '' });
  }

  async function create(): Promise<void> {
    const terms = sessionTerms(draft, directory, await readTiming(client));
    const seed = crypto.getRandomValues(new Uint8Array(32));
    const key = credentialOf(deriveKey(seed));
    vault.addSessionSeed(seed);
    if (draft.label.trim()) vault.label(key, draft.label.trim());
    onSession({ ...terms, key }, draftKey);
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
          onChange={pickScope}
        />
        {sends ? (
          <AddressField label="Only to" placeholder="Anyone" {...bind('recipient')} />
        ) : (
          <SelectField
            label="Message"
            options={[
              { value: '', label: 'Choose…' },
              ...(directory.at(draft.scope)?.abi?.messages ?? []).map((message) => ({
                value: message.selector,
                label: shortName(message),
              })),
            ]}
            {...bind('selector')}
          />
        )}
      </div>
      <div className="fields">
        <TextField
          label={`Limit in ${(directory.assetAt(draft.scope) ?? native).symbol}`}
          hint="For all its calls"
          placeholder="0"
          inputMode="decimal"
          {...bind('limit')}
        />
        <TextField
          label={`Fees in ${native.symbol}`}
          hint="Whoever pays them"
          inputMode="decimal"
          {...bind('feeLimit')}
        />
        <TextField
          label={`Fees in ${setup.token.symbol}`}
          hint="If it may pay in tokens"
          placeholder="None"
          inputMode="decimal"
          {...bind('tokenFeeLimit')}
        />
      </div>
      <div className="fields">
        <TextField label="Valid for" hint="Such as 30m, 12h or 7d" {...bind('lifetime')} />
        <TextField
          label="Limits renew every"
          placeholder="Never"
          hint="Such as 1d"
          {...bind('period')}
        />
      </div>
    </Form>
  );
}
