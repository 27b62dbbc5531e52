import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toHex } from '../../../harness/base/bytes';
import { devKey } from '../../../harness/base/keys';
import { packageFile } from '../../../harness/base/package-files';
import { balance, card, choose, click, createAccount, cwd, dave, dialog } from '../user';
import { draftCall, draftTransfer, page, see, sign, story } from '../user';

const WHOLE = 10n ** 14n;

/** Our own runtime, with a currency of another name and size. */
export function otherChainFlags() {
  const code = toHex(readFileSync(packageFile('fixtures', 'runtime.wasm')));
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
}
