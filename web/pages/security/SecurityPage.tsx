import type { ReactNode } from 'react';
import { useAccountState } from '../../app/hooks';
import { review } from '../../review/intent';
import { Page } from '../../ui/Page';
import { Loaded } from '../../ui/states';
import type { SavedAccount } from '../../wallet/vault';
import { Guardians } from './Guardians';
import { MissingOwners } from './MissingOwners';
import { Owners } from './Owners';
import { Sessions } from './Sessions';
import type { SettingsProps } from './settings';

export function SecurityPage({ account }: { account: SavedAccount }): ReactNode {
  const change: SettingsProps['change'] = (title, messages, form) => {
    const calls = messages.map((data) => ({ to: account.address, data }));
    review({ account, title, calls, ...form });
  };
  return (
    <Page narrow title="Security" about="Who can use this account, and who can get it back.">
      <MissingOwners account={account} />
      <Loaded query={useAccountState(account)}>
        {(state) => (
          <>
            <Owners account={account} state={state} change={change} />
            <Sessions account={account} state={state} change={change} />
            <Guardians account={account} state={state} change={change} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
