// The pages of the devnet and the history say what is so, whoever changes it.

import { UNIT } from '../../../harness/base/amount';
import { devKey } from '../../../harness/base/keys';
import { transfer } from '../../../harness/client';
import { devnetClient } from '../../../web/net/devnet-client';
import { saveAndPlay } from '../saved-file';
import { accountOf, fund, pooled, unknownBuildOf } from '../script';
import { card, chain, choose, click, client, createAccount, dave, devnet, dialog } from '../user';
import { inspect, network, open, page, see, startDevnet, story } from '../user';

const openOperation = (hash) => page.goto(`${devnet.console}/#/operation?hash=${hash}`);
const gone = (text) => page.getByText(text).first().waitFor({ state: 'detached' });

export function liveStories() {
  story('says what "Bundle now" has dropped, and saves the ban that did it', async () => {
    const account = await accountOf('ferdie');
    await fund(account.address);
    await open('Devnet');
    await see('Standing still', card('Clock'));
    await click('Bundle now');
    await see('There was nothing to bundle');

    await client.bundler.request('debug_bundler_setBundlingMode', 'manual');
    await (await (await account.prepare({ calls: [] })).sign()).submit();
    await chain.request('dev_setBalance', account.address, '0');
    await click('Bundle now');
    await see('Sent no bundle and dropped 1 operation');
    await see('AA21', page.locator('.toasts'));

    const hash = await pooled('ferdie', []);
    const address = (await client.names()).demoSponsor;
    const counts = { address, opsSeen: '0x2710', opsIncluded: '0x0' } as const;
    await client.bundler.request('debug_bundler_setReputation', [counts]);
    await openOperation(hash);
    await see('Dropped');
    expect(await saveAndPlay()).toContain('rejected: GREP-010');
  });

  story("follows a pending operation's trace, and links its bundle", async () => {
    const { address } = await accountOf('ferdie');
    await fund(address);
    await openOperation(await pooled('ferdie', [transfer(dave, 5n * UNIT)]));
    await see('transfer 5 UNIT to dave', card('Trace'));
    expect(await card('Trace').innerText()).not.toContain('TransferFailed');
    await chain.request('dev_setBalance', address, '1 UNIT');
    await see('transfer 5 UNIT to dave: TransferFailed', card('Trace'));

    await client.bundler.request('debug_bundler_sendBundleNow');
    await see('What ran on chain');
    await card('Details')
      .getByRole('link', { name: /^In block/ })
      .click();
    await see('Earned', card('Details'));
    await see('Send 5 UNIT to dave', card('Operations'));
    await inspect('bundle');
  });

  story('follows a mode that a script sets, and a snapshot that another takes', async () => {
    await open('Devnet');
    const box = (checked) => page.getByRole('checkbox', { name: 'Bundle automatically', checked });
    await box(true).waitFor();
    await client.bundler.request('debug_bundler_setBundlingMode', 'manual');
    await box(false).waitFor();
    const { id } = await devnetClient(devnet.console).call('console_snapshot');
    await see(`Snapshot ${id}`, card('Snapshots'));
  });

  story('claims nothing during an outage, and clears its errors after it', async () => {
    await createAccount({ key: 'ferdie', funds: false });
    await see('No operations yet');
    await network.dropRequests('aa_getHistory');
    await network.dropRequests('debug_bundler_traceUserOperation');
    const { hash } = await (await accountOf('ferdie')).send({ calls: [], sponsor: 'demoSponsor' });
    await see('Cannot reach the bundler', card('Recent activity'));
    await see('Lost the connection to the bundler');
    expect(await page.getByText('No operations yet').count()).toBe(0);
    await openOperation(hash);
    await see('Cannot reach the bundler', card('Trace'));
    network.mend();
    await see('validation', card('Trace'));
    await gone('Lost the connection');
  });

  story("decodes an added contract's error in the trace and in the saved scenario", async () => {
    const bundle = unknownBuildOf('counter');
    const counter = await client.deploy(devKey('alice'), bundle);
    await createAccount({ key: 'ferdie', funds: false });
    await open('Send');
    await choose('Contract call');
    await click('Add a contract from its bundle');
    const buffer = Buffer.from(JSON.stringify(bundle));
    await page
      .getByLabel('Bundle', { exact: true })
      .setInputFiles({ name: 'a.contract', mimeType: 'text/plain', buffer });
    await dialog().getByLabel('Address', { exact: true }).fill(counter.address);
    await click('Add');

    await client.transact(dave, counter.calls.increment());
    const hash = await pooled('ferdie', [counter.calls.decrement()]);
    await client.transact(dave, counter.calls.decrement());
    await client.bundler.request('debug_bundler_sendBundleNow');
    await openOperation(hash);
    await see(/counter\.decrement\(\).*Underflow/, card('Trace'));
    expect(await saveAndPlay()).toContain('reverts: Underflow');
  });
}

export const STAKES = `
name: Entities with stakes that count and that do not
aggregators:
  pairing: { kind: bls, stake: 5 UNIT }
paymasters:
  hasty: { kind: verifying, signer: eve, stake: { amount: 5 UNIT, delay: 1h } }
  poor: { kind: verifying, signer: eve, stake: 0.5 UNIT }
steps:
  - check: { pool: 0 }
`;

/** For a devnet that has played `STAKES`, and keeps its state in a file. */
export function keptDevnetStories() {
  story('lists every entity, with the reason for its standing', async () => {
    const { hasty, poor } = await client.names();
    const row = (name) => card('Reputation and stakes').getByRole('row', { name });
    await open('Devnet');
    await see('5 UNIT for 1 day', row('pairing'));
    await see(/^It needs a delay of 1 day$/, row('hasty'));
    await see(/^It needs a stake of 1 UNIT$/, row('poor'));
    await client.bundler.request('debug_bundler_setConfiguration', {
      block: [hasty],
      allow: [poor],
    });
    await see('Banned on the block list', row('hasty'));
    await see('OK on the allow list', row('poor'));
    await inspect('entities');

    const crowd = Array.from({ length: 30 }, (_, at) => devKey(`entity${at}`).address);
    const counts = { opsSeen: '0x1', opsIncluded: '0x1' } as const;
    const rated = crowd.map((address) => ({ address, ...counts }));
    await client.bundler.request('debug_bundler_setReputation', rated);
    await see('These are 30 of 36');
    await click('Show more');
    await gone('These are 30');
    expect(await card('Reputation and stakes').getByRole('row').count()).toBe(1 + 36);
  });

  story('says why an operation from before a restart has no trace', async () => {
    const { hash, block } = await (
      await accountOf('ferdie')
    ).send({ calls: [], sponsor: 'demoSponsor' });
    await devnet.stop();
    await startDevnet();
    await openOperation(hash);
    await see(`The state before block ${block.number} is no longer kept`, card('Trace'));
    await see('none from before it was restarted', card('Trace'));
    expect(await card('Trace').locator('button, input').count()).toBe(0);
    expect(await page.getByRole('button', { name: 'Try again' }).count()).toBe(0);
    await inspect('no-trace');
    await click('Save as a scenario');
    await see('is no longer kept', page.locator('.toasts'));
  });
}
