import { useState, type ReactNode } from 'react';
import { createPasskey, DEV_NAMES, devKey, InputError } from '../../../harness/client';
import { founderHandle } from '../../../harness/signers';
import { useApp, useSaved } from '../../app/hooks';
import { MAX_NAME_LENGTH } from '../../app/limits';
import { goTo } from '../../app/routes';
import { Card } from '../../ui/Card';
import { Choices, toggled } from '../../ui/Choices';
import { Form } from '../../ui/Form';
import { TextField, ThresholdField } from '../../ui/fields';
import { newAccount } from '../../wallet/accounts';
import { credentialOf } from '../../wallet/keys';
import { reviewJoining } from '../security/MissingOwners';

const PASSKEY = 'passkey';
const KINDS = [
  { value: PASSKEY, label: 'A passkey', about: 'Your fingerprint, face or PIN' },
  { value: 'key', label: 'A development key', about: 'Public, for testing' },
  { value: 'several', label: 'Several owners', about: 'Some must agree' },
];
const KEYS = DEV_NAMES.map((name) => ({ value: name, label: name }));

export function CreateAccount(): ReactNode {
  const { directory, vault } = useApp();
  const { accounts } = useSaved();
  const [name, setName] = useState('');
  const [kind, setKind] = useState(PASSKEY);
  const [key, setKey] = useState('alice');
  const [several, setSeveral] = useState(['alice', 'bob']);
  const [wanted, setWanted] = useState(2);
  const fallbackName = accounts.length === 0 ? 'My account' : `Account ${accounts.length + 1}`;
  const picked = { passkey: [PASSKEY], key: [key] }[kind] ?? several;
  const threshold = Math.min(wanted, picked.length);

  async function create(): Promise<void> {
    if (kind === 'several' && picked.length < 2) throw new InputError('Choose two owners or more');
    const shownName = name.trim() || fallbackName;
    // In a fixed order, so that the same owners always give the same address.
    const keys = DEV_NAMES.filter((it) => picked.includes(it));
    const owners = keys.map((it) => credentialOf(devKey(it)));
    if (picked.includes(PASSKEY)) {
      const passkey = await createPasskey({ handle: founderHandle(), name: shownName });
      vault.label(passkey, 'First passkey');
      owners.unshift(passkey);
    }
    const account = newAccount(directory.setup, shownName, { owners, threshold });
    const known = accounts.find(({ address }) => address === account.address);
    vault.open(known && !name.trim() ? known : account);
    goTo('wallet');
    if (account.joining) reviewJoining(account);
  }

  return (
    <Card title="Create an account" about="You get its address at once. Nothing is deployed yet.">
      <Form submit="Create account" onSubmit={create}>
        <Choices legend="Who owns it" options={KINDS} chosen={[kind]} onPick={setKind} />
        {kind === 'key' && <Choices legend="Key" options={KEYS} chosen={[key]} onPick={setKey} />}
        {kind === 'several' && (
          <>
            <Choices
              several
              legend="Owners"
              options={[{ value: PASSKEY, label: 'A new passkey' }, ...KEYS]}
              chosen={several}
              onPick={(owner) => setSeveral(toggled(several, owner))}
            />
            <ThresholdField
              label="Signatures needed"
              of={several.length}
              value={threshold}
              onChange={setWanted}
            />
          </>
        )}
        <TextField
          label="Name"
          placeholder={fallbackName}
          maxLength={MAX_NAME_LENGTH}
          value={name}
          onChange={setName}
        />
      </Form>
    </Card>
  );
}
