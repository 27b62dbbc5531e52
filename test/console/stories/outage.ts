import { packageFile } from '../../../harness/base/package-files';
import { devnetClient } from '../../../web/net/devnet-client';
import { card, choose, click, devnet, dialog, inspect, open } from '../user';
import { page, see, select, shownAddress, sign, startDevnet, step } from '../user';

export function outageStories() {
  step('says when the connection is lost, and carries on when the devnet is back', async () => {
    await open('Wallet');
    await click('Add a token');
    await page
      .getByLabel('Bundle', { exact: true })
      .setInputFiles(packageFile('fixtures', 'psp22_token.contract'));
    await choose('Deploy it now');
    await select('Constructor', 'new');
    await dialog().getByRole('textbox').last().fill('5');
    await click('Deploy and add');
    await see('5 psp22_token', card('Assets'));

    await devnet.stop();
    await see('Lost the connection to the bundler and the chain');
    await click('Get test funds');
    await see('Cannot reach the devnet');
    await inspect('offline');
    await startDevnet();
    await see('Not deployed yet');
    for (const gone of ['Lost the connection', 'Cannot reach']) {
      await page.getByText(gone).first().waitFor({ state: 'detached' });
    }
    await card('Assets').getByText('psp22_token').first().waitFor({ state: 'detached' });
    await see('It is not on the chain now', card('Added contracts'));
    await click('Get test funds');
    await see('1,000 DEMO', card('Assets'));
  });

  step('shows nothing of an account that a restore has taken away', async () => {
    await open('Devnet');
    await click('Take a snapshot');
    await see('Snapshot 1', card('Snapshots'));
    await open('Wallet');
    await click('Add the other owners');
    await sign();
    await page.goto(`${devnet.console}/#/recover?account=${await shownAddress()}`);
    await see('This account has no guardians');
    await devnetClient(devnet.console).call('console_restore', 1);
    await see('There is no account at this address');
    await inspect('error');
  });
}
