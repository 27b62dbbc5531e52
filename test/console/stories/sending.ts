import { readFileSync } from 'node:fs';
import { UNIT } from '../../../harness/base/amount';
import { toHex } from '../../../harness/base/bytes';
import { devKey } from '../../../harness/base/keys';
import { packageFile } from '../../../harness/base/package-files';
import { balance, card, choose, click, dave, dialog, draftTransfer, eve, fill } from '../user';
import { inspect, onChain, open, page, see, seen, select, sign, step } from '../user';

export function sendingStories() {
  step('says why an operation would fail, or was refused', async () => {
    await draftTransfer('nobody', '1');
    await see('That is no address or known name');
    await draftTransfer('entryPoint', '1');
    await see('A transfer to the EntryPoint would be lost');
    await click('Back');
    await draftTransfer('dave', '1,5');
    await see('A comma could mean two things');
    await draftTransfer('dave', '1');
    await see('This would fail, so it cannot be sent');
    await see('This takes 1 UNIT, and the account has 0 UNIT');
    await page.keyboard.press('Escape');

    await choose('Contract call');
    await select('Contract', 'demoCounter');
    await select('Message', 'increment');
    await click('Review');
    await choose('This account');
    await see('The account cannot pay the fee');
    await see(/The fee can be up to [\d.]+ UNIT, and the account has 0 UNIT/);
    await inspect('review-refused');
    await click('Back');
  });

  step('makes a sponsored first transfer, which deploys the account', async () => {
    await open('Wallet');
    await click('Get test funds');
    await see('1,000 DEMO', card('Assets'));
    const before = await balance(dave);
    await draftTransfer('dave', '1.5');
    await see('Deploy this account', dialog());
    await see('Send 1.5 UNIT to dave', dialog());
    await see('The sponsor pays up to');
    await inspect('review');
    await sign();
    expect((await balance(dave)) - before).toBe((3n * UNIT) / 2n);
    // Deploying gives the account its existential deposit on top, which it cannot spend.
    expect((await balance(seen.account)) / (UNIT / 10n)).toBe(985n);
    await see('You have 98.5 UNIT');
    expect((await onChain()).owners).toMatchObject([{ scheme: 'passkey' }]);
  });

  step('sends a batch, and pays for it in tokens', async () => {
    const [before, own] = [await balance(eve), await balance(seen.account)];
    await fill('To', 'eve');
    await fill('Amount', '2');
    await click('Add an action');
    await fill('To', 'dave', card('Action 2'));
    await fill('Amount', '40', card('Action 2'));
    await select('Asset', 'DEMO', card('Action 2'));
    await click('Add an action');
    await choose('Contract call', card('Action 3'));
    await select('Contract', 'demoCounter');
    await select('Message', 'add');
    await card('Action 3').getByRole('textbox').fill('seven');
    await click('Review');
    await see('Expected an integer, found "seven"', card('Action 3'));
    await inspect('send');
    await card('Action 3').getByRole('textbox').fill('7');
    await click('Review');
    await choose('DEMO tokens');
    await see('Send 40 DEMO to dave', dialog());
    await see(/Let demoTokenPaymaster take up to [\d.]+ DEMO/);
    await sign();
    expect((await balance(eve)) - before).toBe(2n * UNIT);
    expect(own - (await balance(seen.account))).toBe(2n * UNIT);

    await choose('Contract call');
    await select('Contract', 'demoCounter');
    await select('Message', 'get');
    await click('Read');
    await see(/^7$/);
    await open('Wallet');
    await see(/^95\d\.\d+ DEMO$/, card('Assets'));
  });

  step('tops up the deposit at its own cost, and withdraws from it', async () => {
    await click('Top up');
    await fill('Amount in UNIT', '10');
    await click('Review');
    await choose('This account');
    await see('From the deposit first');
    await sign();
    await see(/^10(\.\d+)? UNIT$/, card('EntryPoint deposit'));
    const before = await balance(seen.account);
    await click('Withdraw');
    await fill('Amount in UNIT', '4');
    await click('Review');
    await sign();
    expect((await balance(seen.account)) - before).toBe(4n * UNIT);
    await see('Withdraw 4 UNIT from the deposit', card('Recent activity'));
    await inspect('wallet');
  });

  step('calls an uploaded contract, whose text stays text', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    const bundle = JSON.parse(readFileSync(packageFile('fixtures', 'counter.contract'), 'utf8'));
    bundle.contract.name = markup;
    for (const message of bundle.spec.messages) message.docs = ['<b>bold</b>'];
    const upload = (text) =>
      page
        .getByLabel('Bundle', { exact: true })
        .setInputFiles({ name: 'a.contract', mimeType: 'text/plain', buffer: Buffer.from(text) });

    await open('Send');
    await click('Clear');
    await choose('Contract call');
    await click('Add a contract from its bundle');
    await upload('not json');
    await see('This file is not a contract bundle');
    await upload(JSON.stringify(bundle));
    await dialog().getByLabel('Address', { exact: true }).fill('demoToken');
    await click('Add');
    await see('does not run this build');
    await choose('Deploy it now');
    await select('Constructor', 'new');
    await inspect('upload');
    await click('Deploy and add');
    await select('Message', 'decrement');
    await see('<b>bold</b>');
    await click('Review');
    await see(`Call decrement on ${markup}`);
    await see('the contract answered Underflow');
    expect(await page.locator('main img, dialog img, b').count()).toBe(0);
    await click('Back');
    await select('Message', 'increment');
    await click('Review');
    await sign();
  });

  step('makes a form for nested arguments', async () => {
    await choose('Contract call');
    await select('Contract', 'Everyday');
    await select('Message', 'set_guardians');
    await page.getByLabel('Give a value').check();
    for (const [at, name] of ['bob', 'bobby'].entries()) {
      await click('Add an item');
      await fill(`Item ${at + 1}`, name);
    }
    await fill('threshold', '1');
    await fill('delay', '3_600_000');
    await click('Review');
    await see('Did you mean "bob"?', page.getByRole('group', { name: 'members' }));
    await inspect('nested-form');
    await fill('Item 2', 'eve');
    await click('Review');
    await see('Make bob and eve the guardians');
    await see('after a wait of 1 hour');
    await click('Back');

    await select('Message', 'add_owner');
    await select('owner', 'Ecdsa');
    await fill('Ecdsa', toHex(devKey('dave', 'ecdsa').publicKey));
    await click('Review');
    await see('Add dave as an owner');
    await click('Back');
  });
}
