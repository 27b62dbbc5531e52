// A recovery, as its owner, its guardians and the one who asks for it see it.

import { devKey } from '../../../harness/base/keys';
import { toHex } from '../../../harness/client';
import { shorten } from '../../../web/wallet/words';
import { accountOf, guarded } from '../script';
import { acknowledge, anotherBrowser, card, chain, choose, click, client } from '../user';
import { createAccount, dave, devnet, dialog, draftTransfer, eve, fill, inspect } from '../user';
import { onChain, open, page, see, shownAddress, sign, story, turnTo } from '../user';

const stranger = devKey('stranger');

const buttons = (name) => page.getByRole('button', { name, exact: true }).count();

/** Gives the link for the guardians. */
async function askFor(account: string, key = undefined) {
  await page.goto(`${devnet.console}/#/recover?account=${account}`);
  if (key) {
    await choose('A key');
    await fill('Key', key);
  }
  await click(key ? 'Continue' : 'Create the passkey');
  await see('more approval');
  return page.url();
}

/** An account of a passkey, whose guardian is dave. */
async function guardedPasskeyAccount() {
  const address = await createAccount();
  await open('Security');
  await click('Set guardians');
  await fill('Guardian 1', 'dave');
  await click('Review');
  await sign();
  return client.modularAccount({ address });
}

export function recoveryStories() {
  story(
    "offers an owner to cancel a stranger's recovery, and not to finish it unwarned",
    async () => {
      await createAccount({ key: 'ferdie', funds: false });
      const account = await guarded('ferdie', [dave.address]);
      await client.transact(dave, account.calls.approveRecovery([stranger]));
      await chain.request('dev_advanceTime', '2d');
      await page.getByRole('link', { name: 'See the recovery' }).click();
      await see('The wait is over');
      expect(await page.locator('main .primary').first().innerText()).toBe('Cancel the recovery');
      expect(await buttons('Finish the recovery')).toBe(0);
      await inspect('recover-owner');
      await click('Finish the recovery…');
      await see('This gives your account away', dialog());
      await inspect('recover-give-away');
      await click('Keep the account');
      await click('Cancel the recovery');
      await sign();
      expect(await onChain()).toMatchObject({
        recoveries: [],
        owners: [{ publicKey: devKey('ferdie').publicKey }],
      });
    },
  );

  story(
    'warns of a recovery on every page, and tells a browser that has lost the account',
    async () => {
      const account = await guardedPasskeyAccount();
      await createAccount({ name: 'Other', key: 'bob', funds: false });
      await client.transact(dave, account.calls.approveRecovery([stranger]));
      for (const section of ['Send', 'History', 'Devnet']) {
        await open(section);
        await see('Someone is recovering Mine');
      }
      await chain.request('dev_advanceTime', '2d');
      await client.transact(dave, account.calls.finishRecovery());
      await see('You no longer own Mine');
      await page.getByRole('button', { name: /^Account:/ }).click();
      await click('Switch to Mine');
      await open('Wallet');
      await inspect('lost');
      await draftTransfer('dave', '1');
      await see('You no longer own this account', dialog());
      await click('Back');
      await click('Sign out of it');
      await page.getByText('You no longer own').waitFor({ state: 'detached' });
    },
  );

  story('guards a saved account whose owners were replaced elsewhere', async () => {
    await createAccount({ key: 'ferdie', funds: false });
    const account = await guarded('ferdie', [dave.address]);
    const { addOwner, removeOwner, approveRecovery } = account.calls;
    const [mine, other] = [devKey('mine'), devKey('other')];
    const sponsor = 'demoSponsor';
    await account.send({ calls: [addOwner(eve), removeOwner(devKey('ferdie'))], sponsor });
    await client.transact(dave, approveRecovery([stranger]));
    await see('Someone is recovering this account');
    expect(await page.getByText('You no longer own').count()).toBe(0);

    const calls = [addOwner(mine), addOwner(other), removeOwner(eve)];
    await account.signingWith(eve).send({ calls, sponsor });
    await client.transact(dave, approveRecovery([stranger]));
    await chain.request('dev_advanceTime', '2d');
    await see('You no longer own this account');
    await page.getByRole('link', { name: 'See the recovery' }).click();
    await see('The wait is over');
    const offers = ['Cancel the recovery', 'Finish the recovery…', 'Finish the recovery'];
    expect(await Promise.all(offers.map(buttons))).toEqual([1, 1, 0]);

    await click(`${shorten(mine.address)} is mine`);
    await see('You own this account');
    const stored = await page.evaluate(() => Object.values(localStorage).join());
    expect([mine, other].map((key) => stored.includes(toHex(key.publicKey)))).toEqual([
      true,
      false,
    ]);
  });

  story("lets a guardian's account in another browser approve and finish", async () => {
    const guardian = await accountOf('bob');
    const { address } = await guarded('ferdie', [guardian.address]);
    const link = await askFor(address);

    const asking = turnTo(await anotherBrowser());
    await createAccount({ name: 'Friend', key: 'bob', funds: false });
    await page.goto(link);
    await click('Approve as Friend');
    await see(/Approve handing 5\w+…\w+ to Passkey/, dialog());
    await see('Check with the owner', dialog());
    await acknowledge();
    await sign();
    await click('Advance the clock');
    await click('Finish the recovery');
    await see('This recovery is finished');
    await open('Wallet');
    expect(await shownAddress()).toBe(guardian.address);
    await see('Approve handing', card('Recent activity'));

    const helping = turnTo(asking);
    await see('The account is recovered');
    await inspect('recovered');
    await click('Open the account');
    expect(await shownAddress()).toBe(address);
    await open('Security');
    await click('Add an owner');
    await choose('A key');
    await fill('Key', 'eve');
    await click('Continue');
    await sign();

    turnTo(helping);
    await page.goto(link);
    await see('This request is out of date');
    expect(await buttons('Approve as Friend')).toBe(0);
  });

  story('says when a link is cancelled, out of date or cut off', async () => {
    const account = await guarded('ferdie', [dave.address, eve.address]);
    const link = await askFor(account.address, 'charlie');
    await page.getByRole('button', { name: 'Approve as dave' }).dblclick({ delay: 150 });
    await see('It needs 1 more approval');
    await page.getByRole('button', { name: 'Approved by dave' }).click({ force: true });
    await inspect('recover-approved');
    expect((await onChain()).recoveries).toMatchObject([{ approvals: [dave.address] }]);
    await click('Withdraw as dave');
    await see('It needs 2 more approvals');
    await click('Approve as dave');
    await see('It needs 1 more approval');

    const send = (call) => account.send({ calls: [call], sponsor: 'demoSponsor' });
    const { block } = await send(account.calls.cancelRecovery());
    await see(`The owners dropped every approval in block ${block.number}`);
    expect(await buttons('Approve as dave')).toBe(0);
    await inspect('recover-cancelled');
    await click('Ask again');
    await see('It needs 2 more approvals');
    await send(account.calls.addOwner(stranger));
    await see('This request is out of date');

    for (const end of ['owner=', 'replaces=', '&since']) {
      await page.goto(`${devnet.console}/#/wallet`);
      await see('Create an account');
      await page.goto(link.slice(0, link.indexOf(end) + (end === '&since' ? -5 : 12)));
      await see('This link is cut off or damaged');
    }
  });
}

/** For a devnet whose clock runs. */
export function wallClockStories() {
  story('ends a delay by waiting', async () => {
    const account = await guarded('ferdie', [dave.address], { delay: 8000 });
    await open('Devnet');
    await see('Running', card('Clock'));
    await see(String(new Date().getUTCFullYear()), card('Clock'));
    await askFor(account.address, 'eve');
    await click('Approve as dave');
    await see('runs with the wall clock');
    await click('Finish the recovery');
    expect(await shownAddress()).toBe(account.address);
  });
}
