import { useState, type ReactNode } from 'react';
import { createPasskey, DEV_NAMES, devKey, InputError } from '../../../harness/client';
import { founderHandle, type InjectedAccount } from '../../../harness/signers';
import { ExtensionKeyField, pickedOwner } from '../../app/ExtensionKeyField';
import { useApp, useSaved } from '../../app/hooks';
import { MAX_NAME_LENGTH } from '../../app/limits';
import { goTo } from '../../app/routes';
import { Card } from '../../ui/Card';
import { Choices, toggled } from '../../ui/Choices';
import { Form } from '../../ui/Form';
import { TextField, ThresholdField } from '../../ui/fields';
import { dropDraft, useDraft } from '../../ui/use-draft';
import { newAccount } from '../../wallet/accounts';
import { credentialOf, sameKey } from '../../wallet/keys';
import { reviewJoining } from '../security/MissingOwners';

const [PASSKEY, EXTENSION] = ['passkey', 'extension'];
const KINDS = [
  { value: PASSKEY, label: 'A passkey', about: 'Your fingerprint, face or PIN' },
  { value: EXTENSION, label: 'A browser extension', about: 'A Polkadot wallet that you have' },
  { value: 'key', label: 'A development key', about: 'Public, for testing' },
  { value: 'several', label: 'Several owners', about: 'Some must agree' },
];
const KEYS = DEV_NAMES.map((name) => ({ value: name, label: name }));
const OWNERS = [
  { value: PASSKEY, label: 'A new passkey' },
  { value: EXTENSION, label: 'An extension' },
  ...KEYS,
];

const DRAFT = 'new account';
const BLANK = { name: '', kind: PASSKEY, key: 'alice', several: ['alice', 'bob'], wanted: 2 };

export function CreateAccount(): ReactNode {
  const { directory, vault } = useApp();
  const { accounts, labels } = useSaved();
  const [draft, setDraft] = useDraft(DRAFT, BLANK);
  const [inExtension, setInExtension] = useState<InjectedAccount>();
  const { name, kind, key, several, wanted } = draft;
  const change = (changes: Partial<typeof BLANK>): void => setDraft({ ...draft, ...changes });
  const fallbackName = accounts.length === 0 ? 'My account' : `Account ${accounts.length + 1}`;
  const picked = { several, key: [key] }[kind] ?? [kind];
  const threshold = Math.min(wanted, picked.length);

  async function create(): Promise<void> {
    if (kind === 'several' && picked.length < 2) throw new InputError('Choose two owners or more');
    const shownName = name.trim() || fallbackName;
    // In a fixed order, so that the same owners always give the same address.
    const keys = DEV_NAMES.filter((it) => picked.includes(it));
    const owners = keys.map((it) => credentialOf(devKey(it)));
    if (picked.includes(EXTENSION)) {
      const owner = await pickedOwner(inExtension, vault);
      if (owners.some((other) => sameKey(other, owner))) {
        throw new InputError("The extension's key is one of the development keys that you chose");
      }
      owners.push(owner);
    }
    if (picked.includes(PASSKEY)) {
      const passkey = await createPasskey({ handle: founderHandle(), name: shownName });
      vault.label(passkey, 'First passkey');
      owners.unshift(passkey);
    }
    const account = newAccount(directory.setup, shownName, { owners, threshold });
    const known = accounts.find(({ address }) => address === account.address);
    const earlierName = name.trim() ? undefined : (known?.name ?? labels[account.address]);
    vault.open({ ...known, ...account, name: earlierName ?? shownName });
    dropDraft(DRAFT);
    goTo('wallet');
    if (account.joining) reviewJoining(account);
  }

  return (
    <Card title="Create an account" about="You get its address at once. Nothing is deployed yet.">
      <Form submit="Create account" onSubmit={create}>
        <Choices
          legend="Who owns it"
          options={KINDS}
          chosen={[kind]}
          onPick={(next) => change({ kind: next })}
        />
        {kind === 'key' && (
          <Choices
            legend="Key"
            options={KEYS}
            chosen={[key]}
            onPick={(it) => change({ key: it })}
          />
        )}
        {kind === 'several' && (
          <Choices
            several
            legend="Owners"
            options={OWNERS}
            chosen={several}
            onPick={(owner) => change({ several: toggled(several, owner) })}
          />
        )}
        {picked.includes(EXTENSION) && (
          <ExtensionKeyField value={inExtension} onChange={setInExtension} />
        )}
        {kind === 'several' && (
          <ThresholdField
            label="Signatures needed"
            of={several.length}
            value={threshold}
            onChange={(next) => change({ wanted: next })}
          />
        )}
        <TextField
          label="Name"
          placeholder={fallbackName}
          maxLength={MAX_NAME_LENGTH}
          value={name}
          onChange={(next) => change({ name: next })}
        />
      </Form>
    </Card>
  );
}
