import type { ReactNode } from 'react';
import { parseAddress, type Address } from '../../../harness/client';
import type { Credential } from '../../../harness/signers';
import { AddressField } from '../../app/AddressField';
import { useApp, useLive, useSaved } from '../../app/hooks';
import { goTo, linkTo } from '../../app/routes';
import { Card } from '../../ui/Card';
import { Form } from '../../ui/Form';
import { Notice } from '../../ui/Notice';
import { Page } from '../../ui/Page';
import { Empty, Loaded } from '../../ui/states';
import { useDraft } from '../../ui/use-draft';
import { inChainPrefix } from '../../wallet/address-prefix';
import { ownershipOf } from '../../wallet/ownership';
import { proposalsOf, readRecovery, requestIn, requestQuery } from '../../wallet/recovery';
import type { RecoveryRequest, RecoveryView } from '../../wallet/recovery';
import { CancelRecoveryButton } from '../security/AccountAlerts';
import { NewOwnerForm } from '../security/NewOwnerForm';
import { Proposal } from './Proposal';
import { RequestEnd } from './RequestEnd';

function AccountForm(): ReactNode {
  const { directory } = useApp();
  const [typed, setTyped] = useDraft('recover', '');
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

interface RecoveryProps {
  account: Address;
  request: RecoveryRequest | undefined;
}

function Recoveries({ account, request, view }: RecoveryProps & { view: RecoveryView }): ReactNode {
  const saved = useSaved();
  const { state, fate } = view;
  const { guardians, owners, recoveries } = state;
  const own = saved.accounts.find(({ address }) => address === account);
  // The browser may have an owner's passkey that it does not know of, so any saved account counts.
  const isSaved = own !== undefined;
  const title =
    ownershipOf(owners, account, saved) === 'kept'
      ? 'You own this account'
      : 'You may still own this account';
  const proposed = fate?.is === 'open' ? request?.owner : undefined;
  const ask = (owner: Credential): void =>
    goTo('recover', { account, ...requestQuery(owner, view) });
  return (
    <>
      {request && fate && !proposed && (
        <RequestEnd
          {...{ account, fate }}
          owner={request.owner}
          onAskAgain={() => ask(request.owner)}
        />
      )}
      {isSaved && recoveries.length > 0 && (
        <Notice tone="warn" title={title}>
          <p>If you did not ask for this recovery, cancel it. Otherwise you lose the account.</p>
          <CancelRecoveryButton account={own} look="primary" />
        </Notice>
      )}
      {!guardians && (
        <Empty icon="people" title="This account has no guardians">
          Only its owners can use it, or give it guardians.
        </Empty>
      )}
      {guardians &&
        proposalsOf(state, proposed).map((proposal) => (
          <Proposal key={proposal.id} {...{ account, guardians, proposal, isSaved }} />
        ))}
      {guardians && !request && (
        <Card title="Start a recovery" about="The new owner replaces all the present ones.">
          <NewOwnerForm replaces {...{ account, owners }} onOwner={ask} />
        </Card>
      )}
    </>
  );
}

function Recovery({ account, request }: RecoveryProps): ReactNode {
  const app = useApp();
  const query = useLive(['recovery', account, request], () => readRecovery(app, account, request));
  return <Loaded query={query}>{(view) => <Recoveries {...{ account, request, view }} />}</Loaded>;
}

/** The link holds the account and its proposed owner, so that it can be sent to the guardians. */
export function RecoverPage({ query }: { query: URLSearchParams }): ReactNode {
  const account = parseAddress(query.get('account') ?? '');
  const request = requestIn(query);
  const isDamaged = request === 'damaged' || (!account && query.size > 0);
  const about = account ? (
    <>
      <code>{inChainPrefix(account)}</code> · <a href={linkTo('recover')}>Choose another</a>
    </>
  ) : (
    'Lost every passkey? Your guardians can hand the account to a new one.'
  );
  return (
    <Page narrow title="Recover an account" about={about}>
      {isDamaged && (
        <Notice tone="bad" title="This link is cut off or damaged">
          <p>Ask whoever sent it for the whole link.</p>
        </Notice>
      )}
      {!account && <AccountForm />}
      {account && request !== 'damaged' && <Recovery {...{ account, request }} />}
    </Page>
  );
}
