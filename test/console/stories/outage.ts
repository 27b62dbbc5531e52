import { card, click, devnet, inspect, open } from '../user';
import { page, see, startDevnet, story } from '../user';

export function outageStories() {
  story('says when the connection is lost, and carries on when the devnet is back', async () => {
    await open('Wallet');
    await devnet.stop();
    await see('Lost the connection to the bundler and the chain');
    await click('Get test funds');
    await see('Cannot reach the devnet');
    await inspect('offline');
    await startDevnet();
    await see('Not deployed yet');
    await page.getByText('Lost the connection').waitFor({ state: 'detached' });
    await click('Get test funds');
    await see('1,000 DEMO', card('Assets'));
  });
}
