import { saveAndPlay } from '../saved-file';
import { balance, card, chain, click, draftTransfer, fill } from '../user';
import { inspect, open, page, see, seen, sign, step } from '../user';

export function devnetStories() {
  step('moves operations from pending to included, failed and dropped', async () => {
    await open('Devnet');
    await page.getByLabel('Bundle automatically').uncheck();
    await click('Take a snapshot');
    await see('Block', card('Snapshots'));
    const before = await balance(seen.account);
    await draftTransfer('dave', '20');
    await sign('Pending');
    await draftTransfer('eve', '61');
    await sign('Pending');
    await open('Devnet');
    await see('Send 61 UNIT to eve', card('Pool'));
    await inspect('devnet');
    // Enough for the first, and no longer for the second.
    await chain.request('dev_setBalance', seen.account, '30 UNIT');
    await click('Bundle now');
    await see('The pool is empty');
    const row = (text) => card('Operations').getByRole('listitem').filter({ hasText: text });
    await see('Included', row('Send 20 UNIT to dave'));
    await see('the account has too little', row('Send 61 UNIT to eve'));

    await draftTransfer('eve', '3');
    await sign('Pending');
    await open('Devnet');
    await fill('Move it by', '2d');
    await click('Advance time');
    await see('Dropped', row('Send 3 UNIT to eve'));
    await open('History');
    await see('Failed', row('Send 61 UNIT to eve'));
    await inspect('history');

    await row('Send 61 UNIT to eve').getByRole('link').click();
    await see(/Everyday\.execute.*reverted/, card('Trace'));
    await inspect('operation');
    expect(await saveAndPlay()).toContain('reverts: TransferFailed');

    await open('Devnet');
    await click('Restore snapshot 1');
    await row('Send 20 UNIT to dave').waitFor({ state: 'detached' });
    expect(await balance(seen.account)).toBe(before);
    await page.getByLabel('Bundle automatically').check();
  });
}
