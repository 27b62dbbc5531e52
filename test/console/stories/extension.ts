import { UNIT } from '../../../harness/base/amount';
import { toHex } from '../../../harness/base/bytes';
import { installExtension } from '../extension';
import {
  acknowledge,
  addAccount,
  balance,
  choose,
  clearStorage,
  click,
  createAccount,
  dave,
} from '../user';
import { dialog, draftCall, draftTransfer, inspect, onChain, open } from '../user';
import { page, see, shownAddress, sign, story } from '../user';

async function createWith(key) {
  await choose('A browser extension');
  await click('Connect an extension');
  await choose(key);
  await click('Create account');
  return shownAddress();
}

export function extensionStories() {
  story('lets a key in a browser extension own an account', async () => {
    await choose('A browser extension');
    await click('Connect an extension');
    await see('This browser has no Polkadot extension');
    const extension = await installExtension(page.context());
    await page.reload();
    extension.allows = false;
    await click('Connect an extension');
    await see('polkadot-js gave no access');
    extension.allows = true;
    await click('Connect an extension');
    await see('My sr25519');
    expect(await page.getByText('My Ethereum').count()).toBe(0);
    await inspect('welcome-extension');
    await click('Create account');
    const address = await shownAddress();
    await click('Get test funds');
    await see('1,000 DEMO');

    const before = await balance(dave);
    await draftTransfer('dave', '2');
    extension.confirms = false;
    await click('Sign and send');
    await see('polkadot-js did not sign');
    extension.confirms = true;
    await sign();
    expect((await balance(dave)) - before).toBe(2n * UNIT);
    expect(extension.prompts.at(-1)).toMatch(/^Let my smart account act and spend: operation 0x/);

    await open('Security');
    await click('Add an owner');
    await choose('A browser extension');
    await click('Connect an extension');
    await choose('My ed25519');
    await click('Continue');
    await see('Add My ed25519 as an owner');
    await sign();
    await see('1 of 2 owners must sign');

    await clearStorage();
    expect(await createWith('My sr25519')).toBe(address);
  });

  story('signs with the ed25519 and ecdsa keys of an extension', async () => {
    const { pairs } = await installExtension(page.context());
    await page.reload();
    for (const { type, publicKey } of pairs.slice(1)) {
      const address = await createWith(`My ${type}`);
      await draftCall('demoCounter', 'increment');
      await sign();
      const [owner] = (await onChain(address)).owners;
      expect([owner.scheme, [...owner.publicKey]]).toEqual([type, [...publicKey]]);
      await addAccount();
    }
  });

  story('finds in an extension an owner that was added by its address', async () => {
    const { pairs, prompts } = await installExtension(page.context());
    await page.reload();
    await createAccount({ name: 'Shared', key: 'bob', funds: false });
    await draftCall('Shared', 'add_owner', { Sr25519: toHex(pairs[0].publicKey) });
    await acknowledge();
    await sign();
    await draftCall('Shared', 'set_threshold', { threshold: '2' });
    await acknowledge();
    await sign();
    await draftCall('demoCounter', 'increment');
    await see('This account needs 2 signatures');
    await click('Look in my extensions');
    await see('My sr25519', dialog());
    await sign();
    expect(prompts).toHaveLength(1);
  });
}
