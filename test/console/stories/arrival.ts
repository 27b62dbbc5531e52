import { clearStorage, click, devices, devnet, inspect, onChain } from '../user';
import { page, see, seen, shownAddress, step } from '../user';

export function arrivalStories() {
  step(
    'creates a passkey account by keyboard, and says so when the prompt is cancelled',
    async () => {
      await page.goto(devnet.console.replace('localhost', '127.0.0.1'));
      await click('Create account');
      await see(`Open ${devnet.console} instead`);

      await page.goto(devnet.console);
      await see('Create an account');
      await inspect('welcome');
      await devices.confirms(false);
      await click('Create account');
      await see('The passkey prompt was cancelled');
      await devices.confirms(true);

      await page.getByRole('heading', { level: 1 }).focus();
      for (const key of ['Tab', 'Tab']) await page.keyboard.press(key);
      await page.keyboard.type('Everyday');
      await page.keyboard.press('Enter');
      await see('Not deployed yet');
      seen.account = await shownAddress();
      await expect(onChain()).rejects.toThrow('no account at this address');
      await inspect('wallet-empty');
    },
  );

  step('finds the unused account after a reload, and from the passkey alone', async () => {
    await page.reload();
    expect(await shownAddress()).toBe(seen.account);
    const saved = await page.evaluate(() => ({ ...localStorage }));
    await clearStorage();
    await click('Sign in with a passkey');
    expect(await shownAddress()).toBe(seen.account);
    await page.evaluate((items) => Object.assign(localStorage, items), saved);
    await page.reload();
  });

  step('keeps the chosen theme over a reload', async () => {
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await click('Switch between light and dark');
    await page.reload();
    await see('Wallet');
    expect(await background()).not.toBe(light);
    await click('Switch between light and dark');
    expect(await background()).toBe(light);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
    await page.emulateMedia({ colorScheme: 'light' });
  });
}
