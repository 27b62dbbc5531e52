import { useState, type ReactNode } from 'react';
import { addressBytes, createPasskey, InputError, type Address } from '../../../harness/client';
import { memberHandle, type Credential, type InjectedAccount } from '../../../harness/signers';
import { AddressField } from '../../app/AddressField';
import { ExtensionKeyField, pickedOwner } from '../../app/ExtensionKeyField';
import { useApp } from '../../app/hooks';
import { MAX_NAME_LENGTH } from '../../app/limits';
import { Button } from '../../ui/Button';
import { Choices } from '../../ui/Choices';
import { Form } from '../../ui/Form';
import { Notice } from '../../ui/Notice';
import { TextField } from '../../ui/fields';
import { useDraft } from '../../ui/use-draft';
import { canSignHere, credentialOf, sameKey } from '../../wallet/keys';
import { credentialFromText, credentialToText } from '../../wallet/vault';

const KINDS = [
  { value: 'passkey', label: 'A new passkey', about: 'On a device or a security key' },
  { value: 'key', label: 'A key', about: 'An sr25519 address' },
  { value: 'extension', label: 'A browser extension', about: 'One of its accounts' },
] as const;

interface NewOwnerFormProps {
  account: Address;
  owners: readonly Credential[];
  /** Whether it replaces those owners. Otherwise it must differ from them. */
  replaces?: boolean;
  onOwner: (owner: Credential) => void;
}

export function NewOwnerForm({ account, owners, replaces, onOwner }: NewOwnerFormProps): ReactNode {
  const { chain, directory, vault } = useApp();
  const [picked, setPicked] = useState<InjectedAccount>();
  const [draft, setDraft] = useDraft(`new owner ${account}`, {
    kind: 'passkey' as (typeof KINDS)[number]['value'],
    label: '',
    key: '',
  });
  // An authenticator does not tell a passkey's public key a second time.
  const [made, setMade] = useDraft(`new passkey ${account}`, '');
  const besides = replaces ? [] : owners;
  const earlier = credentialFromText(made);

  async function passkey(): Promise<Credential> {
    const name = draft.label.trim();
    const created = await createPasskey({
      handle: memberHandle(account),
      name: [directory.nameOf(account), name].filter(Boolean).join(': '),
      besides: besides.filter((owner) => owner.scheme === 'passkey'),
    });
    setMade(credentialToText(created));
    setDraft({ ...draft, label: '' });
    if (name) vault.label(created, name);
    return created;
  }

  async function key(): Promise<Credential> {
    const address = directory.parse(draft.key, 'key');
    const owner = credentialOf({ publicKey: addressBytes(address) });
    const refuse = (message: string): InputError => new InputError(message, { path: ['key'] });
    if (besides.some((other) => sameKey(other, owner))) throw refuse('It is an owner already');
    if (directory.at(address)?.abi || (await chain.codeHashAt(address))) {
      throw refuse('That is a contract, which has no key to sign with');
    }
    return owner;
  }

  async function submit(): Promise<void> {
    const owner = await { passkey, key, extension: () => pickedOwner(picked, vault) }[draft.kind]();
    if (canSignHere(owner, vault.get())) vault.hold(account, owner);
    onOwner(owner);
  }

  return (
    <Form submit={draft.kind === 'passkey' ? 'Create the passkey' : 'Continue'} onSubmit={submit}>
      {earlier && !owners.some((owner) => sameKey(owner, earlier)) && (
        <Notice
          tone="info"
          title={`You have made ${directory.labelOf(earlier)}, which is no owner`}
        >
          <Button onClick={() => onOwner(earlier)}>Use that passkey</Button>
        </Notice>
      )}
      <Choices
        legend="The new owner"
        options={KINDS}
        chosen={[draft.kind]}
        onPick={(kind) => setDraft({ ...draft, kind })}
      />
      {draft.kind === 'extension' && <ExtensionKeyField value={picked} onChange={setPicked} />}
      {draft.kind === 'passkey' && (
        <TextField
          label="Name"
          placeholder="Phone, laptop, spare key…"
          maxLength={MAX_NAME_LENGTH}
          value={draft.label}
          onChange={(label) => setDraft({ ...draft, label })}
        />
      )}
      {draft.kind === 'key' && (
        <AddressField
          label="Key"
          name="key"
          value={draft.key}
          onChange={(typed) => setDraft({ ...draft, key: typed })}
        />
      )}
    </Form>
  );
}
