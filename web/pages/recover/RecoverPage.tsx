import { useState, type ReactNode } from 'react';
import { parseAddress, type Address } from '../../../harness/client';
import type { Credential } from '../../../harness/signers';
import { AddressField } from '../../app/AddressField';
import { useAccountState, useApp } from '../../app/hooks';
import { goTo, linkTo } from '../../app/routes';
import { Card } from '../../ui/Card';
import { Form } from '../../ui/Form';
import { Page } from '../../ui/Page';
import { Empty, Loaded } from '../../ui/states';
import { proposalsOf } from '../../wallet/recovery';
import { credentialFromText, credentialToText } from '../../wallet/vault';
import { NewOwnerForm } from '../security/NewOwnerForm';
import { Proposal } from './Proposal';

function AccountForm(): ReactNode {
  const { directory } = useApp();
  const [typed, setTyped] = useState('');
  return (
    <Card title="Which account?">
      <Form
        submit="Continue"
        onSubmit={() => goTo('recover', { account: directory.parse(typed, 'account') })}
      >
        <AddressField label="Account address" name="account" value={typed} onChange={setTyped} />
      </Form>
    </Card>
  );
}

function Recovery(props: { account: Address; proposed: Credential | undefined }): ReactNode {
  const { account, proposed } = props;
  return (
    <Loaded query={useAccountState({ address: account })}>
      {(state) => {
        const { guardians } = state;
        if (!guardians) {
          return (
            <Empty icon="people" title="This account has no guardians">
              Only its owners can use it, or give it guardians.
            </Empty>
          );
        }
        const proposals = proposalsOf(state, proposed);
        return (
          <>
            {proposals.map((proposal) => (
              <Proposal key={proposal.id} {...{ account, guardians, proposal }} />
            ))}
            {!proposals.some(({ isProposed }) => isProposed) && (
              <Card title="Start a recovery" about="The new owner replaces all the present ones.">
                <NewOwnerForm
                  account={account}
                  besides={[]}
                  onOwner={(owner) => goTo('recover', { account, owner: credentialToText(owner) })}
                />
              </Card>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

/** The link holds the account and its proposed owner, so that it can be sent to the guardians. */
export function RecoverPage({ query }: { query: URLSearchParams }): ReactNode {
  const account = parseAddress(query.get('account') ?? '');
  const about = account ? (
    <>
      <code>{account}</code> · <a href={linkTo('recover')}>Choose another</a>
    </>
  ) : (
    'Lost every passkey? Your guardians can hand the account to a new one.'
  );
  return (
    <Page narrow title="Recover an account" about={about}>
      {account ? (
        <Recovery account={account} proposed={credentialFromText(query.get('owner') ?? '')} />
      ) : (
        <AccountForm />
      )}
    </Page>
  );
}
