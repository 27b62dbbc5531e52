import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { devKey, type Address, type Artifact } from '../../../harness/client';
import { AddressField } from '../../app/AddressField';
import { useApp, useCurrentAccount } from '../../app/hooks';
import { MAX_NAME_LENGTH } from '../../app/limits';
import { Choices } from '../../ui/Choices';
import { DialogButton } from '../../ui/Dialog';
import { Checkbox, Field, TextField } from '../../ui/fields';
import { Form } from '../../ui/Form';
import { ErrorNotice } from '../../ui/Notice';
import { toast } from '../../ui/toasts';
import {
  checkCode,
  checkIsUnknown,
  DEPLOYER,
  handOverSupply,
  readToken,
  readUpload,
} from '../../wallet/contracts';
import { Directory, isToken } from '../../wallet/directory';
import { encodeInvocation, NO_INVOCATION } from '../../wallet/drafts';
import { InvocationFields } from './InvocationFields';

type OnAdded = (address: Address) => void;

const PLACES = [
  { value: 'existing', label: 'It is deployed', about: 'Give its address' },
  { value: 'new', label: 'Deploy it now', about: `From the key ${DEPLOYER}` },
];

function PlaceForm({ artifact, onAdded }: { artifact: Artifact; onAdded: OnAdded }): ReactNode {
  const { client, directory, vault } = useApp();
  const account = useCurrentAccount();
  const [name, setName] = useState(artifact.name.slice(0, MAX_NAME_LENGTH));
  const [place, setPlace] = useState('existing');
  const [typed, setTyped] = useState('');
  const [construction, setConstruction] = useState(NO_INVOCATION);
  const [takesSupply, setTakesSupply] = useState(true);
  const heir = place === 'new' && isToken(artifact) ? account : undefined;

  async function locate(): Promise<Address> {
    if (place === 'new') {
      const { message, args, value } = encodeInvocation(
        artifact.abi.constructors,
        construction,
        directory,
      );
      const options = { constructorName: message.name, args, value };
      return (await client.deploy(devKey(DEPLOYER), artifact, options)).address;
    }
    const address = directory.parse(typed, 'address');
    await checkCode(client, address, artifact);
    checkIsUnknown(address, directory, vault.get());
    return address;
  }

  async function add(): Promise<void> {
    const address = await locate();
    const before = directory.at(address)?.name;
    vault.addContract({ address, name: name.trim() || 'contract', metadata: artifact.metadata });
    const now = new Directory(directory.setup, vault.get(), directory.native).nameOf(address);
    const done = before && before !== now ? `Renamed ${before} to ${now}` : `Added ${now}`;
    // The contract is there whatever comes of this, so a failure must not lead to a second one.
    const handing = heir && takesSupply && handOverSupply(client, address, heir.address);
    toast(
      await Promise.resolve(handing).then(
        () => ({ done }),
        (error: unknown) => ({ error }),
      ),
    );
    onAdded(address);
  }

  return (
    <Form submit={place === 'new' ? 'Deploy and add' : 'Add'} onSubmit={add}>
      <TextField label="Name" maxLength={MAX_NAME_LENGTH} value={name} onChange={setName} />
      <Choices legend="Where it is" options={PLACES} chosen={[place]} onPick={setPlace} />
      {place === 'new' ? (
        <InvocationFields
          label="Constructor"
          prefix=""
          candidates={artifact.abi.constructors}
          value={construction}
          onChange={setConstruction}
        />
      ) : (
        <AddressField label="Address" name="address" value={typed} onChange={setTyped} />
      )}
      {heir && (
        <Checkbox
          label={`Pass the tokens that ${DEPLOYER} gets on to ${directory.nameOf(heir.address)}`}
          value={takesSupply}
          onChange={setTakesSupply}
        />
      )}
    </Form>
  );
}

interface AddContractProps {
  /** Whether only a token will do. */
  onlyToken?: boolean;
  onAdded: OnAdded;
}

function AddContract({ onlyToken, onAdded }: AddContractProps): ReactNode {
  const {
    data: upload,
    error,
    mutate,
  } = useMutation({ mutationFn: onlyToken ? readToken : readUpload });
  return (
    <>
      <Field
        label="Bundle"
        hint={`A .contract file of ink! 4 or 5, or of Solang. ${onlyToken ? 'It must be a PSP22 token.' : 'A PSP22 token also joins your assets.'}`}
      >
        {(control) => (
          <input
            {...control}
            type="file"
            accept=".contract,.json"
            onChange={({ target }) => target.files?.[0] && mutate(target.files[0])}
          />
        )}
      </Field>
      {error && <ErrorNotice error={error} />}
      {upload && <PlaceForm key={upload.codeHash} artifact={upload} onAdded={onAdded} />}
    </>
  );
}

export function AddContractButton(props: Partial<AddContractProps> & { text: string }): ReactNode {
  return (
    <DialogButton look="quiet" icon="plus" text={props.text}>
      {(close) => (
        <AddContract
          onlyToken={props.onlyToken}
          onAdded={(address) => {
            close();
            props.onAdded?.(address);
          }}
        />
      )}
    </DialogButton>
  );
}
