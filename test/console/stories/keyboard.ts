// The settings, a recovery, the devnet and the dialogs, without a pointer.

import { packageFile } from '../../../harness/base/package-files';
import { installExtension } from '../extension';
import { DESKTOP, PHONE, picture } from '../rig';
import { card, createAccount, dialog, focused, onChain, page, see } from '../user';
import { shownAddress, story, tabTo } from '../user';

async function press(name: string, key = 'Enter') {
  await tabTo(name);
  await page.keyboard.press(key);
}

async function enter(name: string, text: string) {
  await tabTo(name);
  await page.keyboard.type(text);
  await page.keyboard.press('Enter');
}

async function sign() {
  await see('The sponsor pays up to', dialog());
  await press('Sign and send');
  await see('Included in block', dialog());
  await press('Done');
}

/** The controls that the next presses of Tab reach. Each must show its focus, and be on screen. */
async function nextStops(count: number) {
  const stops = [];
  while (stops.length < count) {
    await page.keyboard.press('Tab');
    const isOnScreen = await page.evaluate(() => {
      const { x, y, width, height } = document.activeElement.getBoundingClientRect();
      const onTop = document.elementFromPoint(x + width / 2, y + height / 2);
      return document.activeElement.contains(onTop);
    });
    stops.push(isOnScreen ? (await focused())?.split('\n')[0] : 'hidden');
  }
  return stops;
}

async function pickBundle(file: string, key: string) {
  const chooser = page.waitForEvent('filechooser');
  await press('Bundle', key);
  await (await chooser).setFiles(file);
}

const bundleOf = (name: string) => packageFile('fixtures', `${name}.contract`);

function dialogStories(screen: string, size: typeof PHONE) {
  story(`adds a token and a contract by keyboard alone, on a ${screen}`, async () => {
    await createAccount({ key: 'ferdie', funds: false });
    await page.setViewportSize(size);
    await press('Add a token');
    expect(await focused()).toBe('Bundle');
    await page.keyboard.press('Escape');
    await dialog().waitFor({ state: 'detached' });
    expect(await focused()).toBe('Add a token');

    await page.keyboard.press('Enter');
    await pickBundle(bundleOf('counter'), 'Enter');
    await see('counter is not a PSP22 token', page.getByRole('alert'));
    await pickBundle(bundleOf('psp22_token'), 'Space');
    await see('Where it is');
    expect(await nextStops(4)).toEqual(['Name', 'It is deployed', 'Address', 'Add']);
    await page.keyboard.press('Enter');
    await see('Enter an address');
    expect(await focused()).toBe('Address');
    await picture(page, `add-token-${screen}`);
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('ArrowDown');
    expect(await nextStops(1)).toEqual(['Constructor']);
    await page.keyboard.press('ArrowDown');
    expect(await nextStops(1)).toEqual([expect.stringMatching(/supply/)]);
    await page.keyboard.type('500');
    expect(await nextStops(2)).toEqual([expect.stringMatching(/^Pass the/), 'Deploy and add']);
    await picture(page, `deploy-token-${screen}`);
    await page.keyboard.press('Enter');
    await see('500 psp22_token', card('Assets'));
    expect(await focused()).toBe('Add a token');

    await press('Send');
    await press('Transfer', 'ArrowRight');
    await press('Add a contract from its bundle');
    await pickBundle(bundleOf('counter'), 'Enter');
    await see('Where it is');
    await press('It is deployed', 'ArrowDown');
    await press('Constructor', 'ArrowDown');
    await press('Deploy and add');
    await see('Added counter');
    expect(await focused()).toBe('Add a contract from its bundle');
    expect(await nextStops(1)).toEqual(['Message']);
    await picture(page, `added-contract-${screen}`);
  });

  story(`picks the keys of an extension by keyboard alone, on a ${screen}`, async () => {
    const extension = await installExtension(page.context());
    await page.setViewportSize(size);
    await page.reload();
    await see('A browser extension');
    await tabTo('A passkey');
    while (!(await focused()).startsWith('A browser')) await page.keyboard.press('ArrowDown');
    extension.allows = false;
    await press('Connect an extension');
    await see('polkadot-js gave no access', page.getByRole('alert'));
    extension.allows = true;
    await page.keyboard.press('Enter');
    await see('My sr25519');
    expect([await focused(), ...(await nextStops(1))]).toEqual([
      'Read its keys again',
      'My sr25519',
    ]);
    await page.keyboard.press('ArrowDown');
    await picture(page, `extension-${screen}`);
    await page.keyboard.press('Shift+Tab');
    extension.pairs.pop();
    await page.keyboard.press('Enter');
    await page.getByText('My ecdsa').waitFor({ state: 'detached' });
    expect(await nextStops(1)).toEqual(['My ed25519']);
    await press('Create account');
    const address = await shownAddress();

    await press('Security');
    await see('No session keys');
    await press('Add an owner');
    await press('A new passkey', 'ArrowUp');
    expect(await nextStops(1)).toEqual(['Connect an extension']);
    await page.keyboard.press('Enter');
    await see('My sr25519');
    expect(await nextStops(2)).toEqual(['My sr25519', 'Continue']);
    await picture(page, `extension-dialog-${screen}`);
    await page.keyboard.press('Enter');
    await see('The sponsor pays up to', dialog());
    await page.keyboard.press('Escape');
    await page.getByText('Sign and send').waitFor({ state: 'detached' });
    expect(await focused()).toBe('Continue');
    await page.keyboard.press('Enter');
    await sign();
    expect(await focused()).toBe('Add an owner');
    const schemes = (await onChain(address)).owners.map(({ scheme }) => scheme);
    expect(schemes).toEqual(['ed25519', 'sr25519']);
  });
}

export function keyboardStories() {
  dialogStories('desktop', DESKTOP);
  dialogStories('phone', PHONE);

  story('goes through the settings, a recovery and a trace by keyboard alone', async () => {
    await createAccount({ key: 'ferdie', funds: false });
    await press('Security');
    await see('No session keys');
    await press('Add a session key');
    await enter('Name', 'Coffee');
    await sign();
    expect(await focused()).toBe('Add a session key');
    await press('Set guardians');
    await enter('Guardian 1', 'dave');
    await sign();

    await see('A recovery needs 1 of 1');
    await press('start a recovery');
    await see('The new owner replaces');
    await press('A new passkey', 'ArrowDown');
    await enter('Key', 'eve');
    await see('It needs 1 more approval');
    await press('Approve as dave');
    await see('The owners have 2 days to cancel');
    await press('Advance the clock');
    await see('The wait is over');
    await press('Finish the recovery');
    await see('This replaces every owner');
    await press('Hand it to eve');
    await see('The account is recovered');
    expect((await onChain()).sessions).toEqual([]);

    await press('Devnet');
    await see('Make dave the guardian', card('Operations'));
    await press('Bundle automatically', 'Space');
    await press('Take a snapshot');
    await see('Took snapshot');
    await press('Make dave the guardian');
    await see('set_guardians', card('Trace'));
    await press('validation');
    await see('validate_user_op', card('Trace'));
    await press('In block');
    await see('Earned', card('Details'));
  });
}
