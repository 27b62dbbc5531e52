import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decompress } from 'fzstd';
import { formatAddress } from '../../../harness/base/address';
import { toHex } from '../../../harness/base/bytes';
import { devKey } from '../../../harness/base/keys';
import { packageFile } from '../../../harness/base/package-files';
import { acknowledge, balance, card, choose, click, client, createAccount, cwd } from '../user';
import { dave, devnet, dialog, draftCall, draftTransfer, fill, inspect, open } from '../user';
import { page, see, sign, story, valueOf } from '../user';

const WHOLE = 10n ** 14n;

const PREFIX = 2;
const WITH_PREFIX_42 = /\b5[1-9A-HJ-NP-Za-km-z]{5}(\w{42}|\w{0,4}…)/;

/** The runtime writes its prefix into its metadata by `i32.const 42` and `i32.store16`. */
function runtimeWithPrefix() {
  const compressed = readFileSync(packageFile('fixtures', 'runtime.wasm'));
  const wasm = Buffer.from(decompress(compressed.subarray(8)));
  wasm[wasm.indexOf(Uint8Array.of(0x41, 42, 0x3b, 0, 0)) + 1] = PREFIX;
  return wasm;
}

/** Our own runtime, with another address prefix and a currency of another name and size. */
export function otherChainFlags() {
  const code = toHex(runtimeWithPrefix());
  const balances = ['alice', 'bob', 'charlie', 'dave', 'eve', 'ferdie'].map((name) => [
    devKey(name).address,
    'FUNDS',
  ]);
  const spec = {
    properties: { tokenSymbol: 'ROC', tokenDecimals: 14 },
    genesis: { runtimeGenesis: { code, patch: { balances: { balances } } } },
  };
  const text = JSON.stringify(spec).replaceAll('"FUNDS"', String(10n ** 9n * WHOLE));
  writeFileSync(join(cwd, 'spec.json'), text);
  return ['--chain-spec', 'spec.json'];
}

export function otherChainStories() {
  story("reads and shows amounts in the chain's own symbol and decimals", async () => {
    await createAccount();
    await see(/^[1-9][\d,.]* ROC$/, card('Assets'));
    const before = await balance(dave);
    await draftTransfer('dave', '0.25');
    await choose('This account');
    await see(/^about [\d.]+ ROC$/, dialog());
    await sign('Moved: 0.25 ROC to dave');
    expect((await balance(dave)) - before).toBe(WHOLE / 4n);

    await draftCall('entryPoint', 'StakeManager::withdraw_to', { to: 'dave', amount: '2 UNIT' });
    await see('Withdraw 2 ROC from the deposit');
    await click('Back');
    await see(`1 ROC is ${WHOLE}`);
    expect(await page.locator('main').innerText()).not.toContain('UNIT');
  });

  story("shows addresses with the chain's own prefix, and reads any", async () => {
    expect((await client.chain.info()).ss58Prefix).toBe(PREFIX);
    const stranger = devKey('stranger').address;
    const spelt = formatAddress(stranger, PREFIX);
    const seeOnly = async (text, within = page) => {
      await see(text, within);
      expect(await page.locator('body').innerText()).not.toMatch(WITH_PREFIX_42);
    };
    const mine = await createAccount();
    expect(mine).toBe(formatAddress(mine, PREFIX));
    await seeOnly('1,000 DEMO');
    for (const typed of [stranger, spelt]) {
      await draftTransfer(typed, '1');
      await see(spelt, dialog());
      await sign();
    }
    expect(await balance(stranger)).toBe(2n * WHOLE);
    await draftCall('demoToken', 'PSP22::transfer', { to: spelt, value: '1' });
    await see('The sponsor pays', dialog());
    await seeOnly(spelt.slice(-6), dialog());
    await sign();
    await open('History');
    await page.getByRole('link', { name: /^Send .* DEMO/ }).click();
    await seeOnly(spelt.slice(0, 10), card('Trace'));
    await inspect('other-prefix');

    await open('Security');
    await click('Add an owner');
    await choose('A key');
    await fill('Key', spelt);
    await click('Continue');
    await see(`Check that it is ${spelt}`);
    await acknowledge();
    await sign();
    await click('Set guardians');
    await fill('Guardian 1', stranger);
    await click('Review');
    await sign();
    await click('Change the guardians');
    expect(await valueOf('Guardian 1')).toBe(spelt);
    await click('Close');
    await seeOnly(spelt.slice(-6), card('Guardians'));
    await page.goto(`${devnet.console}/#/recover?account=${mine}`);
    await see('Start a recovery');
    await seeOnly(mine);
    await open('Devnet');
    await seeOnly(formatAddress(devnet.entryPoint, PREFIX));
  });
}
