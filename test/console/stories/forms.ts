// Forms keep what was typed, take what they advise, and say what they did.

import { packageFile } from '../../../harness/base/package-files';
import { fund } from '../script';
import { anotherTab, card, choose, click, client, createAccount, devices, dialog } from '../user';
import { draftCall, draftTransfer, fill, inspect, open, page, see, seen } from '../user';
import { select, shownAddress, sign, story, tabTo, turnTo, valueOf } from '../user';

const upload = (fixture) =>
  page
    .getByLabel('Bundle', { exact: true })
    .setInputFiles(packageFile('fixtures', `${fixture}.contract`));

async function deployToken(name) {
  await click('Add a token');
  await upload('psp22_token');
  await fill('Name', name);
  await choose('Deploy it now');
  await select('Constructor', 'new');
  await dialog().getByRole('textbox').last().fill('500');
  await click('Deploy and add');
  await dialog().waitFor({ state: 'detached' });
}

const openAccounts = () => page.getByRole('button', { name: /^Account:/ }).click();

export function formStories() {
  story("keeps a draft through navigation, a reload, Back and another tab's switch", async () => {
    await createAccount({ name: 'First', key: 'bob' });
    await createAccount({ name: 'Second' });
    await draftTransfer('dave', '3');
    await see('The sponsor pays');
    await page.goBack();
    await dialog().waitFor({ state: 'detached' });
    expect([new URL(page.url()).hash, await valueOf('Amount')]).toEqual(['#/send', '3']);
    await page.goBack();
    await see('Recent activity');
    await open('Send');
    await page.reload();
    expect([await valueOf('To'), await valueOf('Amount')]).toEqual(['dave', '3']);

    const first = turnTo(await anotherTab());
    await openAccounts();
    await click('Switch to First');
    await see('First', card('Account'));
    // This change reaches the first tab after the switch.
    await createAccount({ name: 'Third', key: 'eve', funds: false });
    turnTo(first);
    await page.locator('datalist option[value=Third]').waitFor({ state: 'attached' });
    await see('Second', page.getByRole('button', { name: /^Account:/ }));
    expect(await valueOf('Amount')).toBe('3');
  });

  story('stops calling an amount all of it when the balance changes', async () => {
    await createAccount({ key: 'bob' });
    await open('Send');
    await click('Max');
    await see('All of it');
    await fund(seen.account);
    await see('You have 110 UNIT');
    await fill('To', 'dave');
    await click('Review');
    await choose('This account');
    await see('At most');
    await see('Send 100 UNIT to dave', dialog());
  });

  story('offers a new passkey again after Back in its review', async () => {
    await createAccount({ funds: false });
    await open('Security');
    await click('Add an owner');
    await fill('Name', 'Phone');
    await devices.use('phone');
    await click('Create the passkey');
    await see('Add Phone as an owner');
    await click('Back');
    await page.reload();
    await click('Add an owner');
    await click('Use that passkey');
    await devices.use('laptop');
    await sign();
    await see('1 of 2 owners must sign');
  });

  story('adds only a token as a token, and tells what became of a known address', async () => {
    await createAccount();
    await click('Add a token');
    await upload('counter');
    await see('counter is not a PSP22 token');
    await upload('psp22_token');
    await fill('Address', 'demoToken');
    await click('Add');
    await see('The wallet knows it already, as demoToken');
    await click('Close');

    await deployToken('demo');
    await see('500 demo 2', card('Assets'));
    const address = await card('Added contracts').locator('code').innerText();
    expect(await client.balanceOf(seen.account, address)).toBe(500n);
    await see(address.slice(-6), card('Assets'));
    await inspect('wallet-contracts');
    await click('Add a token');
    await upload('psp22_token');
    await fill('Name', 'Gold');
    await fill('Address', address);
    await click('Add');
    await see('Renamed demo 2 to Gold');

    await open('Send');
    await fill('To', 'dave');
    await select('Asset', `Gold (${address.slice(0, 6)}…${address.slice(-6)})`);
    await click('Max');
    await click('Review');
    await sign('Moved: 500 Gold to dave');
    await open('Wallet');
    await click('Remove Gold');
    await card('Assets').getByText('Gold').first().waitFor({ state: 'detached' });
  });

  story('takes what it advises, and keeps an error with its action', async () => {
    await createAccount();
    await draftCall('demoToken', 'PSP22::transfer', {
      to: 'Dave ',
      value: '1,000',
      _data: 'hello',
    });
    await see('A comma could mean two things');
    await fill('value', '1000');
    await click('Review');
    await see('or { text: hello }.');
    await fill('_data', '{ text: hello }');
    await click('Review');
    await see('Send 0.000000001 DEMO to dave');
    await click('Back');

    await click('Add an action');
    await click('Add an action');
    await click('Review');
    await see('Enter an address', card('Action 2'));
    await click('Remove action 2');
    expect(await page.locator('[aria-invalid=true]').count()).toBe(0);
  });

  story('remembers the name of an account that was signed out of', async () => {
    const address = await createAccount({ name: 'Savings', funds: false });
    await openAccounts();
    await click('Sign out');
    await click('Sign in with a passkey');
    await see('Savings', card('Account'));
    expect(await shownAddress()).toBe(address);
  });

  story('sends by keyboard alone, and gives the focus back', async () => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await createAccount();
    await see('1,000 DEMO');
    await tabTo('Top up');
    await press('Enter', '2', 'Enter');
    await see('The sponsor pays');
    await tabTo('Sign and send');
    await press('Enter');
    await see(/Included in block/);
    await tabTo('Done');
    await press('Enter');
    await see('Top up', page.locator('button:focus'));

    await tabTo('Send');
    await press('Enter');
    await see('You have 98 UNIT');
    await press('Tab', 'Tab');
    await page.keyboard.type('dave');
    await tabTo('Max');
    await press('Enter');
    await tabTo('Review');
    await press('Enter');
    await see('The sponsor pays');
    await tabTo('Sign and send');
    await press('Enter');
    await see('Moved: 98 UNIT to dave');
    await press('Escape');
    await see('Review', page.locator('button:focus'));
  });
}
