// The console on a node that it does not run itself, and on a fork of that node.

import { UNIT } from '../../harness/base/amount';
import { connect, transfer } from '../../harness/client';
import { findNodeBinary } from '../../harness/launch/binary';
import { describeWithBrowser } from '../browser';
import { NODE, NODE_FLAGS, nodeBinary } from '../node/real-node';
import { testWith } from '../tools';
import { up } from './rig';
import { saveAndPlay } from './saved-file';
import { pooled } from './script';
import { atTheConsole, balance, card, click, client, createAccount, cwd, dave } from './user';
import { devnet, draftTransfer, fill, inspect, open, page, see, sign, story } from './user';

function operationStories() {
  story('sends by passkey, traces, and saves a scenario that plays by itself', async () => {
    await createAccount();
    const before = await balance(dave);
    await draftTransfer('dave', '2');
    await sign();
    expect((await balance(dave)) - before).toBe(2n * UNIT);
    await open('History');
    await page.getByRole('link', { name: 'Send 2 UNIT to dave' }).click();
    await see('transfer 2 UNIT to dave', card('Trace'));
    await saveAndPlay();
  });

  story('traces and saves an operation that fails', async () => {
    const counter = await client.devnetContract('demoCounter');
    await client.transact(dave, counter.calls.increment());
    const hash = await pooled('ferdie', [counter.calls.decrement()]);
    await client.transact(dave, counter.calls.decrement());
    await page.goto(`${devnet.console}/#/operation?hash=${hash}`);
    await see(/demoCounter\.decrement\(\).*Underflow/, card('Trace'));
    await client.bundler.request('debug_bundler_setBundlingMode', 'auto');
    await see('What ran on chain');
    await see(/demoCounter\.decrement\(\).*Underflow/, card('Trace'));
    expect(await saveAndPlay()).toContain('reverts: Underflow');
  });
}

function nodeStories() {
  operationStories();

  story('offers neither a clock nor snapshots, but can make a block', async () => {
    await open('Devnet');
    await see("A real node's clock cannot be moved", card('Clock'));
    await see('A real node has none', card('Snapshots'));
    expect(await page.getByRole('button', { name: /Advance|snapshot/ }).count()).toBe(0);
    await inspect('devnet-on-a-node');
    const { number } = (await client.chain.state()).block;
    await click('Make a block');
    await see(`Block ${number + 1}`, page.getByRole('banner'));
  });
}

describeWithBrowser('with another devnet as the node', () => {
  let node;
  beforeAll(async () => void (node = await up(cwd)));
  afterAll(() => node?.stop());

  describe('the console on that node', () => {
    atTheConsole({ args: () => ['--backend', node.chain] });
    nodeStories();
  });

  describe('the console on a fork of it', () => {
    atTheConsole({ args: () => ['--fork', node.chain] });
    operationStories();

    story('has a clock and snapshots, and leaves the node as it is', async () => {
      const origin = await connect({ bundler: node.bundler, chain: node.chain });
      const head = async () => (await origin.chain.state()).block.hash;
      const [before, start] = [await head(), await client.now()];
      await open('Devnet');
      await click('Take a snapshot');
      await see('Took snapshot');
      await fill('Move it by', '2d');
      await click('Advance time');
      await see('Moved the clock by 2 days');
      await client.transact(dave, transfer(dave, 1n));
      await card('Snapshots')
        .getByRole('button', { name: /^Restore/ })
        .first()
        .click();
      await see('Restored snapshot');
      expect([await head(), await client.now()]).toEqual([before, start]);
      origin.close();
    });
  });
});

if (nodeBinary) {
  describeWithBrowser('the console on a real node', () => {
    atTheConsole({ args: ['--backend', 'binary', ...NODE_FLAGS] });
    nodeStories();
  });
} else {
  // It says why this is skipped, or fails where the node is required.
  testWith([NODE], 'the console on a real node', findNodeBinary);
}
