import { useState, type ReactNode } from 'react';
import { addressBytes, createPasskey, InputError, type Address } from '../../../harness/client';
import { memberHandle, type Credential } from '../../../harness/signers';
import { AddressField } from '../../app/AddressField';
import { useApp } from '../../app/hooks';
import { MAX_NAME_LENGTH } from '../../app/limits';
import { Choices } from '../../ui/Choices';
import { Form } from '../../ui/Form';
import { TextField } from '../../ui/fields';
import { credentialOf, sameKey } from '../../wallet/keys';

const KINDS = [
  { value: 'passkey', label: 'A new passkey', about: 'On a device or a security key' },
  { value: 'key', label: 'A key', about: 'An sr25519 address' },
];

interface NewOwnerFormProps {
  account: Address;
  /** The owners that it must differ from. */
  besides: readonly Credential[];
  onOwner: (owner: Credential) => void;
}

export function NewOwnerForm({ account, besides, onOwner }: NewOwnerFormProps): ReactNode {
  const { chain, directory, vault } = useApp();
  const [kind, setKind] = useState('passkey');
  const [label, setLabel] = useState('');
  const [typed, setTyped] = useState('');

  async function passkey(): Promise<Credential> {
    const name = label.trim();
    const created = await createPasskey({
      handle: memberHandle(account),
      name: [directory.nameOf(account), name].filter(Boolean).join(': '),
      besides: besides.filter((owner) => owner.scheme === 'passkey'),
    });
    if (name) vault.label(created, name);
    return created;
  }

  async function key(): Promise<Credential> {
    const address = directory.parse(typed, 'key');
    const owner = credentialOf({ publicKey: addressBytes(address) });
    const refuse = (message: string): InputError => new InputError(message, { path: ['key'] });
    if (besides.some((other) => sameKey(other, owner))) throw refuse('It is an owner already');
    if (directory.at(address)?.abi || (await chain.codeHashAt(address))) {
      throw refuse('That is a contract, which has no key to sign with');
    }
    return owner;
  }

  return (
    <Form
      submit={kind === 'passkey' ? 'Create the passkey' : 'Continue'}
      onSubmit={async () => onOwner(await (kind === 'passkey' ? passkey() : key()))}
    >
      <Choices legend="The new owner" options={KINDS} chosen={[kind]} onPick={setKind} />
      {kind === 'passkey' ? (
        <TextField
          label="Name"
          placeholder="Phone, laptop, spare key…"
          maxLength={MAX_NAME_LENGTH}
          value={label}
          onChange={setLabel}
        />
      ) : (
        <AddressField label="Key" name="key" value={typed} onChange={setTyped} />
      )}
    </Form>
  );
}
