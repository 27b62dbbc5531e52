// What the review and the receipt say is what the chain does.

import { readFileSync } from 'node:fs';
import { UNIT } from '../../../harness/base/amount';
import { devKey } from '../../../harness/base/keys';
import { packageFile } from '../../../harness/base/package-files';
import { formatAmount, AS_COST } from '../../../web/wallet/amounts';
import { fund } from '../script';
import {
  acknowledge,
  balance,
  canSign,
  card,
  chain,
  choose,
  click,
  client,
  createAccount,
  dave,
} from '../user';
import { dialog, draftCall, draftTransfer, fill, inspect, open, page, see, seen } from '../user';
import { select, setBundling, sign, story } from '../user';

const DEMO = { symbol: 'DEMO', decimals: 12 };

const tokens = async (who) => client.balanceOf(who, (await client.names()).demoToken);
const deposit = async () => (await client.modularAccount({ address: seen.account })).deposit();
const trial = () => dialog().getByRole('status', { name: 'Trial' });

async function sendMax(asset, payer) {
  await open('Send');
  await fill('To', 'dave');
  await select('Asset', asset);
  await click('Max');
  await click('Review');
  await choose(payer);
  await see('At most', trial());
  const promised = await trial().getByRole('listitem').innerText();
  await sign(`Moved: ${promised}`);
}

export function reviewStories() {
  story(
    'refuses the whole balance at its own cost, and sends all but the fee with Max',
    async () => {
      await createAccount();
      const before = await balance(dave);
      await draftTransfer('dave', '100');
      await see('100 UNIT to dave', trial());
      await choose('This account');
      await see('This would fail, so it cannot be sent');
      await see(
        /the account has 100 UNIT\. Up to [\d.]+ UNIT of that is first set aside for the fee/,
      );
      expect(await canSign()).toBe(false);
      await inspect('review-failing');
      await click('Back');
      await sendMax('UNIT', 'This account');
      expect(await client.balanceOf(seen.account)).toBe(0n);
      expect((await balance(dave)) - before).toBeGreaterThan(95n * UNIT);

      // A deposit that covers the fee leaves the whole balance free.
      const account = await client.modularAccount({ address: seen.account });
      await client.transact(devKey('alice'), account.depositCall(UNIT));
      await fund(seen.account, 3n * UNIT);
      await draftTransfer('dave', '3');
      await choose('This account');
      await see('At most');
      await sign('Moved: 3 UNIT to dave');
    },
  );

  story(
    'refuses the whole deposit at its own cost, and withdraws all but the fee with Max',
    async () => {
      await createAccount();
      const account = await client.modularAccount({ address: seen.account });
      await client.transact(devKey('alice'), account.depositCall(10n * UNIT));
      await see('10 UNIT', card('EntryPoint deposit'));
      await click('Withdraw');
      await fill('Amount in UNIT', '10');
      await click('Review');
      await choose('This account');
      await see(/the deposit has 10 UNIT\. Up to [\d.]+ UNIT of that is first set aside/);
      await click('Back');
      await click('Max');
      await inspect('withdraw');
      await click('Review');
      await choose('This account');
      await see('At most');
      await sign();
      expect(await dialog().count()).toBe(0);
      expect(await client.balanceOf(seen.account)).toBeGreaterThan(105n * UNIT);
      expect(await deposit()).toBeLessThan(UNIT);
    },
  );

  story('follows the chain while it is open', async () => {
    await createAccount();
    await draftTransfer('dave', '60');
    await see('60 UNIT to dave', trial());
    await chain.request('dev_setBalance', seen.account, '30 UNIT');
    await see('This takes 60 UNIT, and the account has 30 UNIT');
    expect(await canSign()).toBe(false);
  });

  story(
    'refuses a transfer that would be lost, and warns of one to any other contract',
    async () => {
      await createAccount();
      const lost = {
        entryPoint: 'the EntryPoint',
        demoFactory: 'demoFactory',
        demoTokenPaymaster: 'demoTokenPaymaster',
        demoToken: 'the token contract demoToken',
      };
      await draftCall('demoToken', 'PSP22::transfer', { to: 'dave', value: '5' });
      for (const [to, name] of Object.entries(lost)) {
        await click('Back');
        await fill('to', to);
        await click('Review');
        await see(`A transfer to ${name} would be lost`);
        await see('The sponsor pays');
        expect(await canSign()).toBe(false);
      }
      await click('Back');
      await draftTransfer('demoCounter', '1');
      await see('demoCounter is a contract');
      await see('The sponsor pays');
      expect(await canSign()).toBe(false);
      await inspect('review-warning');
      await acknowledge();
      await sign();
    },
  );

  story('shows a fee in the token that it was taken in, before and after', async () => {
    await createAccount();
    await draftTransfer('dave', '1');
    await choose('DEMO tokens');
    await see(/^about [\d.]+ DEMO$/, trial());
    const foretold = parseFloat((await trial().locator('.figure').innerText()).slice(6));
    await inspect('review-tokens');
    await click('Sign and send');
    await see(/Included in block/);
    const paid = 1000n * UNIT - (await tokens(seen.account));
    const fee = formatAmount(paid, DEMO, AS_COST);
    await see(`Fee: ${fee}`, dialog());
    expect(foretold / parseFloat(fee)).toBeCloseTo(1, 2);
    await click('Done');
    await open('History');
    await see(fee, card('Operations'));

    await sendMax('DEMO', 'DEMO tokens');
    expect(await tokens(seen.account)).toBeLessThan(paid);
  });

  story(
    "gives the contract's error when a call paid in tokens fails, and says who paid",
    async () => {
      await createAccount();
      const counter = await client.devnetContract('demoCounter');
      await client.transact(devKey('alice'), counter.calls.increment());
      await setBundling('manual');
      await draftCall('demoCounter', 'decrement');
      await choose('DEMO tokens');
      await see('At most');
      await click('Sign and send');
      await see('Pending', dialog());
      await client.transact(devKey('alice'), counter.calls.decrement());
      await setBundling('auto');
      await see('the contract answered Underflow', dialog());
      await see(/Fee: none; demoTokenPaymaster paid [\d.]+ UNIT/, dialog());
      expect(await dialog().innerText()).not.toMatch(/could not collect|charged/);
      expect(await tokens(seen.account)).toBe(1000n * UNIT);
    },
  );

  story('shows a string in quotes, and a name only for an address', async () => {
    await createAccount({ funds: false });
    await open('Send');
    await choose('Contract call');
    await click('Add a contract from its bundle');
    await page.getByLabel('Bundle', { exact: true }).setInputFiles(bundleWithNote());
    await choose('Deploy it now');
    await select('Constructor', 'new');
    await click('Deploy and add');
    await select('Message', 'add');
    await fill('to', ` ${dave.address} `);
    await fill('note', dave.address);
    await click('Review');
    await see(`to: dave, note: "${dave.address}"`);
    await click('Back');
    await fill('note', '');
    await click('Review');
    await see('to: dave, note: ""');
  });
}

/** The counter, whose metadata says that `add` takes an address and a string. */
function bundleWithNote() {
  const bundle = JSON.parse(readFileSync(packageFile('fixtures', 'counter.contract'), 'utf8'));
  const add = (type) => bundle.types.push({ id: bundle.types.length, type }) - 1;
  const [text, byte] = ['str', 'u8'].map((primitive) => add({ def: { primitive } }));
  const fields = [{ type: add({ def: { array: { len: 32, type: byte } } }) }];
  const address = add({
    path: ['ink_primitives', 'types', 'AccountId'],
    def: { composite: { fields } },
  });
  bundle.spec.messages.find(({ label }) => label === 'add').args = [
    { label: 'to', type: { type: address, displayName: [] } },
    { label: 'note', type: { type: text, displayName: [] } },
  ];
  return {
    name: 'a.contract',
    mimeType: 'text/plain',
    buffer: Buffer.from(JSON.stringify(bundle)),
  };
}
