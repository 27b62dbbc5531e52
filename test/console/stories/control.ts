// Owners, guardians and session keys: nothing loses the account or its funds without a word.

import { UNIT } from '../../../harness/base/amount';
import { devKey } from '../../../harness/base/keys';
import { parseArtifact, transfer } from '../../../harness/client';
import { unpackNonce } from '../../../harness/protocol/operation';
import { OWNERS_NONCE_KEY } from '../../../harness/signers';
import { DESKTOP } from '../rig';
import { accountOf, guarded, setup, unknownBuildOf } from '../script';
import { acknowledge, balance, card, chain, choose, click, client, createAccount } from '../user';
import { dave, devices, dialog, draftTransfer, fill, inspect, onChain, open } from '../user';
import { draftCall, page, see, seen, select, sign, story } from '../user';

const stranger = devKey('stranger');

/** Waits for the fee, so that only a risk can be what keeps the button off. */
async function expectBlocked() {
  await see('The sponsor pays up to', dialog());
  const button = dialog().getByRole('button', { name: 'Sign and send' });
  expect(await button.getAttribute('aria-disabled')).toBe('true');
}

async function addSession(fields: Record<string, string>, scope = undefined) {
  await open('Security');
  await click('Add a session key');
  if (scope) await select('It may', scope);
  for (const [label, text] of Object.entries(fields)) await fill(label, text);
}

async function callOwn(message: string) {
  await open('Send');
  await choose('Contract call');
  await select('Contract', 'Mine');
  await select('Message', message);
}

/** Over how many lines a word of the dialog is spread, on the narrowest of phones. */
async function linesOnPhone(word: string) {
  await page.setViewportSize({ width: 320, height: 640 });
  const lines = await dialog()
    .getByText(word)
    .evaluate((element, { length }) => {
      const range = new Range();
      range.setStart(element.firstChild, 0);
      range.setEnd(element.firstChild, length);
      return range.getClientRects().length;
    }, word);
  await page.setViewportSize(DESKTOP);
  return lines;
}

export function controlStories() {
  story('warns before too few owners are left that can sign here', async () => {
    await createAccount({ funds: false });
    await open('Security');
    await click('Add an owner');
    await choose('A key');
    await fill('Key', stranger.address);
    await click('Continue');
    await see(`Check that it is ${stranger.address}`);
    await expectBlocked();
    await acknowledge();
    await sign();
    await see('not known to sign in this browser', card('Owners'));

    await click('Change the number');
    await select('Signatures needed', '2 of 2');
    await click('Review');
    await see('This can lock you out of the account');
    await see('will need 2 signatures in one browser, and this one is known to have 1');
    await expectBlocked();
    await inspect('lock-out');
    await click('Back');
    await click('Close');
    await click('Remove First passkey');
    await see('its funds are lost for good');
    await expectBlocked();
    await click('Back');

    await callOwn('set_threshold');
    await fill('threshold', '2');
    await click('Review');
    await see('This can lock you out of the account');
  });

  story('refuses guardians that can never approve, and warns of a short wait', async () => {
    await createAccount({ funds: false });
    await open('Security');
    await click('Set guardians');
    for (const [at, name] of ['demoToken', 'demoCounter', 'entryPoint'].entries()) {
      await fill(`Guardian ${at + 1}`, name);
    }
    await click('Review');
    for (const name of ['demoToken', 'demoCounter', 'entryPoint']) {
      await see(`${name} can never approve a recovery`);
    }
    await expectBlocked();
    expect(await page.getByLabel('I understand the risk').count()).toBe(0);
    await click('Back');
    for (const [at, name] of ['Mine', '', ''].entries()) await fill(`Guardian ${at + 1}`, name);
    await click('Review');
    await see('because an account cannot be its own guardian');
    await click('Back');
    await fill('Guardian 1', 'bob');
    await fill('Time to cancel', '5m');
    await click('Review');
    await see('You would have only 5 minutes to cancel');
  });

  story('says that a change of the guardians cancels a recovery', async () => {
    await createAccount({ key: 'ferdie', funds: false });
    const account = await guarded('ferdie', [dave.address]);
    await client.transact(dave, account.calls.approveRecovery([stranger]));
    await open('Security');
    await click('Change the guardians');
    await fill('Guardian 1', 'bob');
    await click('Review');
    await see('This also cancels the recovery that is under way');
    await click('Back');
    await click('Remove all');
    await see('Nobody could recover the account');
  });

  story("holds a session key's withdrawals to its limit, and says how fees count", async () => {
    await createAccount({ key: 'ferdie' });
    const account = await accountOf('ferdie');
    await account.send({ calls: [account.depositCall(50n * UNIT)], sponsor: 'demoSponsor' });
    await addSession({ Name: 'Till' }, 'Call entryPoint');
    await select('Message', 'withdraw_to');
    expect(await page.getByLabel('Limit in UNIT').inputValue()).toBe('');
    await fill('Limit in UNIT', '1');
    await click('Review');
    await see('Let the session key Till withdraw up to 1 UNIT from the deposit to anyone');
    await sign();

    const withdraw = async (amount) => {
      await open('Wallet');
      await click('Withdraw');
      await fill('Amount in UNIT', amount);
      await click('Review');
      await choose('Till');
    };
    await withdraw('40');
    await see('is over its limit');
    await page.reload();
    await withdraw('0.25');
    await sign();
    await open('Security');
    await see('May still withdraw up to 0.75 UNIT (of 1 UNIT) from the deposit');
    await see(/It has 0\.\d+ UNIT \(of 1 UNIT\) for fees/);
    await see('uses up the most that it could have cost');

    await addSession({}, 'Call entryPoint');
    await select('Message', 'add_stake');
    await click('Review');
    await see('No limit bounds what add_stake on entryPoint does');
    await see('because a session key may not call the account itself or act on its stake');
  });

  story('grants and shows a recipient, a period and fees in tokens', async () => {
    await createAccount({ key: 'ferdie' });
    const fields = { Name: 'Shop', 'Only to': 'dave', 'Limit in DEMO': '10', 'Valid for': '7d' };
    const more = { 'Limits renew every': '1d', 'Fees in UNIT': '5', 'Fees in DEMO': '100' };
    await addSession({ ...fields, ...more }, 'Send DEMO');
    await inspect('session-form');
    await click('Review');
    await see('Let the session key Shop send up to 10 DEMO to dave');
    await see('Its limits renew every 1 day');
    await sign();

    await open('Send');
    await fill('To', 'dave');
    await fill('Amount', '4');
    await select('Asset', 'DEMO');
    await click('Review');
    await choose('Shop');
    await choose('DEMO tokens');
    await sign();
    expect(await client.balanceOf(dave, (await setup()).token.address)).toBe(4n * UNIT);
    await open('Security');
    await see('May still send up to 6 DEMO (of 10 DEMO) to dave');
    await see(/may pay demoTokenPaymaster up to [\d.]+ DEMO \(of 100 DEMO\)/);
    await see('That is next on');
    await inspect('session-limits');
    await chain.request('dev_advanceTime', '1d');
    await see('May still send up to 10 DEMO to dave');
  });

  story('does not offer a session key that the bundler would refuse', async () => {
    await createAccount({ key: 'ferdie' });
    await addSession({ Name: 'Brief', 'Valid for': '20s' });
    await click('Review');
    await see('Enter more than 30 seconds');
    await fill('Valid for', '10m');
    await click('Review');
    await sign();
    await see('nothing ends by waiting', card('Session keys'));
    await draftTransfer('dave', '1');
    const option = dialog().getByRole('radio', { name: 'Brief' });
    expect(await option.isEnabled()).toBe(true);
    await chain.request('dev_advanceTime', '9m 40s');
    await see('Ends too soon for the bundler', dialog());
    expect(await option.isEnabled()).toBe(false);
    expect(await linesOnPhone('Development')).toBe(1);
    await click('Back');
    await open('Security');
    await chain.request('dev_advanceTime', '1m');
    await see('Expired', card('Session keys'));
  });

  story('revokes a session key that has filled the pool', async () => {
    await createAccount({ key: 'ferdie' });
    const account = await accountOf('ferdie');
    const session = { key: dave, feeLimit: 20n * UNIT, permissions: [{ limit: UNIT }] };
    await account.send({ calls: [account.calls.addSession(session)], sponsor: 'demoSponsor' });
    await client.bundler.request('debug_bundler_setBundlingMode', 'manual');
    const leak = async () => {
      const prepared = await account.signingWith(dave).prepare({ calls: [transfer(dave, 1n)] });
      await (await prepared.sign()).submit();
    };
    for (let sent = 0; sent < 4; sent++) await leak();
    await expect(leak()).rejects.toThrow('UREP-010');

    await open('Security');
    await click('Revoke dave');
    await sign('Pending');
    const [last] = await client.bundler.request('aa_getHistory', seen.account, 1);
    expect(unpackNonce(BigInt(last['userOperation'].nonce)).key).toBe(OWNERS_NONCE_KEY);
    await client.bundler.request('debug_bundler_setBundlingMode', 'auto');
    await see('No session keys');
    expect((await onChain()).sessions).toEqual([]);
  });

  story("says beside the session keys that the account does not run today's code", async () => {
    const notice = "This account does not run today's code";
    await createAccount({ key: 'ferdie' });
    await addSession({ Name: 'Coffee' });
    await click('Review');
    await sign();
    await see('May still send', card('Session keys'));
    expect(await page.getByText(notice).count()).toBe(0);

    const build = parseArtifact(unknownBuildOf('modular_account'));
    const args = [(await setup()).entryPoint, [{ Sr25519: dave.publicKey }], 1, null, []];
    await client.deploy(devKey('alice'), build, { args });
    const account = await accountOf('ferdie');
    const { upgrade } = client.contract(build.abi, account.address).calls;
    await account.send({ calls: [upgrade(build.codeHash)], sponsor: 'demoSponsor' });
    await see(notice, card('Session keys'));
    await inspect('old-code');
  });

  story('asks whose a passkey is that the first release kept no note of', async () => {
    await createAccount({ funds: false });
    await open('Security');
    await click('Add an owner');
    await devices.use('phone');
    await click('Create the passkey');
    await see('as an owner', dialog());
    await devices.use('laptop');
    await sign();
    await devices.use('phone');
    await click('Remove First passkey');
    await sign();
    await page.evaluate(() => {
      const key = Object.keys(localStorage).find((it) => /^aa-devnet \w{48}$/.test(it));
      const saved = JSON.parse(localStorage[key]);
      localStorage[key] = JSON.stringify({ ...saved, held: undefined, extensionKeys: undefined });
    });
    await page.reload();
    await see('Which owner of this account is yours?');
    await inspect('unnoted-passkey');
    await draftCall('demoCounter', 'increment');
    await see('The sponsor pays up to', dialog());
    expect(await page.getByText('You no longer own').count()).toBe(0);
    await sign();
    await page.getByRole('button', { name: /^Passkey .* is mine$/ }).click();
    await page.getByText('Which owner').waitFor({ state: 'detached' });
  });

  story("puts the account's own errors in words", async () => {
    await createAccount({ key: 'ferdie', funds: false });
    await callOwn('cancel_recovery');
    await click('Review');
    await see('because no recovery is under way');
    await click('Back');

    const account = await accountOf('ferdie');
    const owners = Array.from({ length: 15 }, (_, at) => devKey(`owner${at}`));
    await account.send({ calls: owners.map(account.calls.addOwner), sponsor: 'demoSponsor' });
    await open('Security');
    await click('Add an owner');
    await choose('A key');
    await fill('Key', 'bob');
    await click('Continue');
    await see('because an account has at most 16 owners');
  });

  story('signs one operation with two authenticators', async () => {
    await createAccount();
    await devices.plugIn('security key', page);
    await open('Security');
    await click('Add an owner');
    await fill('Name', 'Spare');
    await click('Create the passkey');
    await see('Add Spare as an owner');
    await sign();
    await click('Change the number');
    await select('Signatures needed', '2 of 2');
    await click('Review');
    await sign();

    const [before, signed] = [await balance(dave), await devices.signatures()];
    await draftTransfer('dave', '3');
    await sign();
    expect((await balance(dave)) - before).toBe(3n * UNIT);
    expect(await devices.signatures()).toEqual(signed.map((count) => count + 1));
    expect(signed).toHaveLength(2);
    expect(await onChain()).toMatchObject({
      threshold: 2,
      owners: [{ scheme: 'passkey' }, { scheme: 'passkey' }],
    });
  });
}
