import type { ReactNode } from 'react';
import { useApp, useSaved } from '../../app/hooks';
import { goTo, linkTo } from '../../app/routes';
import { Card } from '../../ui/Card';
import { Form } from '../../ui/Form';
import { Page } from '../../ui/Page';
import { savedAs, signIn } from '../../wallet/accounts';
import { CreateAccount } from './CreateAccount';

export function WelcomePage(): ReactNode {
  const { client, directory, vault } = useApp();
  const saved = useSaved();

  async function enter(): Promise<void> {
    const found = await signIn(client, directory, vault);
    vault.open(savedAs(saved, found));
    goTo('wallet');
  }

  return (
    <Page
      narrow
      title="A smart account, with no seed phrase"
      about="Sign with a passkey, let a sponsor pay your fees, and have friends get you back in."
    >
      <CreateAccount />
      <Card
        title="Already have an account?"
        about="Your passkey alone finds it, in any browser that has the passkey. For one that was created with keys, create it again with the same keys and number."
      >
        <Form
          submit="Sign in with a passkey"
          look="plain"
          onSubmit={enter}
          beside={<a href={linkTo('recover')}>Recover an account</a>}
        />
      </Card>
    </Page>
  );
}
