import { UNIT } from '../../../harness/base/amount';
import { devKey } from '../../../harness/base/keys';
import {
  acknowledge,
  addAccount,
  balance,
  card,
  choose,
  clearStorage,
  click,
  dave,
  devices,
  draftTransfer,
  fill,
} from '../user';
import { inspect, onChain, open, page, see, seen, select, shownAddress, sign, step } from '../user';

export function securityStories() {
  step('signs with a session key, within its limit only', async () => {
    await open('Security');
    await click('Add a session key');
    await fill('Name', 'Coffee');
    await inspect('session');
    await click('Review');
    await see('Let the session key Coffee send up to 5 UNIT to anyone');
    await sign();
    await devices.confirms(false);
    await draftTransfer('dave', '6');
    await choose('Coffee');
    await see('is over its limit');
    await click('Back');
    await draftTransfer('dave', '2');
    await choose('Coffee');
    await sign();
    await devices.confirms(true);
    await open('Security');
    await see('May still send up to 3 UNIT (of 5 UNIT) to anyone');
  });

  step('adds a second passkey, which then signs', async () => {
    await click('Add an owner');
    await fill('Name', 'Phone');
    await click('Create the passkey');
    await see('This device already has a passkey');
    await devices.use('phone');
    await click('Create the passkey');
    await see('Add Phone as an owner');
    await devices.use('laptop');
    await sign();
    await see('1 of 2 owners must sign');
    expect((await onChain()).owners).toHaveLength(2);

    await devices.use('phone');
    await click('Set guardians');
    await fill('Guardian 1', 'bob');
    await fill('Guardian 2', 'charlie');
    await fill('Guardian 3', 'ferdie');
    await click('Review');
    await see('2 of them can replace the owners, after a wait of 2 days');
    await sign();
    await see('A recovery needs 2 of 3');
    await inspect('security');
    await click('Revoke Coffee');
    await sign();
    await see('No session keys');
  });

  step('refuses a wrong passkey', async () => {
    const before = await balance(dave);
    await devices.useWrongKeyFor('phone');
    await draftTransfer('dave', '1');
    await click('Sign and send');
    await see('The account did not accept the signature');
    await see('AA24');
    await click('Back');
    expect(await balance(dave)).toBe(before);
  });

  step('lets an owner cancel a recovery', async () => {
    await devices.use('phone');
    await open('Security');
    await page.getByRole('link', { name: 'start a recovery' }).click();
    await choose('A key');
    await fill('Key', 'eve');
    await click('Continue');
    await click('Approve as bob');
    await see('It needs 1 more approval');
    await open('Wallet');
    await see('bob approved handing it to eve');
    await click('Cancel the recovery');
    await sign();
    expect((await onChain()).recoveries).toEqual([]);
  });

  step('recovers through guardians when both passkeys are lost', async () => {
    await devices.use('new phone');
    await clearStorage();
    await page.getByRole('link', { name: 'Recover an account' }).click();
    await fill('Account address', seen.account);
    await click('Continue');
    await fill('Name', 'New phone');
    await click('Create the passkey');
    await click('Approve as bob');
    await see('It needs 1 more approval');
    await click('Approve as ferdie');
    await see('The owners have 2 days to cancel');
    await inspect('recover');
    await click('Advance the clock');
    await click('Finish the recovery');
    expect(await shownAddress()).toBe(seen.account);
    expect((await onChain()).owners).toHaveLength(1);

    await clearStorage();
    for (const lost of ['laptop', 'phone']) {
      await devices.use(lost);
      await page.reload();
      await click('Sign in with a passkey');
      await see('This passkey is not an owner');
    }
    await devices.use('new phone');
    await click('Sign in with a passkey');
    await see('Cancel the recovery', card('Recent activity'));
    const before = await balance(dave);
    await draftTransfer('dave', '1');
    await sign();
    expect((await balance(dave)) - before).toBe(UNIT);
  });

  step('creates accounts of a development key and of several owners', async () => {
    await addAccount();
    await choose('A development key');
    await choose('charlie');
    await click('Create account');
    await open('Security');
    await click('Add an owner');
    await choose('A key');
    await fill('Key', 'dave');
    await click('Continue');
    await sign();
    await click('Remove charlie');
    await sign();
    await open('Wallet');
    expect((await onChain(await shownAddress())).owners).toMatchObject([
      { publicKey: dave.publicKey },
    ]);

    await addAccount();
    await choose('Several owners');
    await page.getByRole('checkbox', { name: 'A new passkey' }).check();
    await click('Create account');
    await see('Require 2 owners to sign');
    await click('Back');
    await page.reload();
    await see('It takes an operation to add alice and bob');
    await inspect('missing-owners');
    await click('Add the other owners');
    await sign();
    await page.getByText('The passkey is the only owner').waitFor({ state: 'detached' });
    const shared = await shownAddress();
    await open('Security');
    await click('Remove bob');
    await page.getByRole('checkbox', { name: 'alice' }).uncheck();
    await see('This account needs 2 signatures');
    await page.getByRole('checkbox', { name: 'bob' }).check();
    await sign();
    expect(await onChain(shared)).toMatchObject({
      threshold: 2,
      owners: [{ scheme: 'passkey' }, { publicKey: devKey('alice').publicKey }],
    });
  });

  step('changes the threshold, and lets one account guard another', async () => {
    await click('Change the number');
    await select('Signatures needed', '1 of 2');
    await click('Review');
    await sign();
    await see('1 of 2 owners must sign');
    await click('Set guardians');
    await fill('Guardian 1', 'Account 2');
    await click('Review');
    await sign();
    await page.getByRole('link', { name: 'start a recovery' }).click();
    await choose('A key');
    await fill('Key', 'eve');
    await click('Continue');
    await click('Approve as Account 2');
    await see('Approve handing Account 3 to eve');
    await acknowledge();
    await sign();
    await see('The owners have 2 days to cancel');
    await open('Wallet');
    await see('Someone is recovering this account');
    await page.getByRole('button', { name: /^Account:/ }).click();
    await inspect('accounts');
    await page.keyboard.press('Escape');
    await see('Account 3', page.locator('button:focus'));
  });
}
