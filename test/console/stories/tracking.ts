// A send is one tracked thing, whatever becomes of its dialog, its page or its requests.

import { UNIT } from '../../../harness/base/amount';
import { setup } from '../script';
import {
  anotherTab,
  balance,
  canSign,
  card,
  chain,
  click,
  client,
  createAccount,
  dave,
} from '../user';
import {
  devnet,
  dialog,
  draftCall,
  draftTransfer,
  fill,
  inspect,
  network,
  open,
  page,
} from '../user';
import { see, seen, setBundling, sign, startDevnet, story, turnTo, valueOf } from '../user';

const SEND = 'eth_sendUserOperation';
const STATUS = 'getUserOpStatus';

const sends = () => card('Your sends');
const history = () => client.bundler.request('aa_getHistory', seen.account);

/** Gives a function for what dave has received since. */
async function startPayingDave() {
  await createAccount();
  const before = await balance(dave);
  await draftTransfer('dave', '7');
  return async () => (await balance(dave)) - before;
}

export function trackingStories() {
  story('pays once when the reply to a send is lost, even across a reload', async () => {
    const received = await startPayingDave();
    await network.dropReplies(SEND);
    await network.dropRequests(STATUS);
    await click('Sign and send');
    await see('The bundler does not answer', dialog());
    expect(await page.getByRole('button', { name: 'Sign and send' }).count()).toBe(0);
    await inspect('send-unanswered');
    await page.reload();
    await see('Send 7 UNIT to dave', sends());
    expect(await valueOf('Amount')).toBe('');
    network.mend();
    await see(/Included in block/, sends());
    await see('Moved: 7 UNIT to dave', sends());
    expect([await received(), (await history()).length]).toEqual([7n * UNIT, 1]);
    await click('Dismiss: Send 7 UNIT to dave');
    await page.reload();
    await see('Action 1');
    expect(await sends().count()).toBe(0);
  });

  story('reports a send whose reply hangs, and leaves no form to send it from again', async () => {
    const received = await startPayingDave();
    await network.holdReplies(SEND);
    await sign();
    expect([await valueOf('Amount'), await received()]).toEqual(['', 7n * UNIT]);
  });

  story('does not take the refusal of a second copy for the end of a send', async () => {
    const received = await startPayingDave();
    const mined = async () => client.bundler.waitForReceipt((await history())[0].userOpHash);
    await network.repeatRequests(SEND, mined);
    const reply = page.waitForResponse((it) => it.request().postData()?.includes(SEND));
    await click('Sign and send');
    expect(await (await reply).json()).toHaveProperty('error');
    const stage = () =>
      Object.values(localStorage)
        .join()
        .match(/"stage":"(?!signed)(\w+)"/)?.[1];
    expect(await (await page.waitForFunction(stage)).jsonValue()).toBe('included');
    await see(/Included in block/, dialog());
    expect(await received()).toBe(7n * UNIT);
  });

  story('sends a lost request again, and lets no other operation take its place', async () => {
    const received = await startPayingDave();
    await setBundling('manual');
    await network.dropRequests(SEND);
    await sign('The bundler does not answer');
    await draftTransfer('dave', '7');
    await see('An earlier operation has not reached the bundler yet');
    expect(await canSign()).toBe(false);
    network.mend();
    await see('You have sent the same before');
    await see('The sponsor pays');
    expect(await canSign()).toBe(false);
    await click('Back');
    await setBundling('auto');
    await see(/Included in block/, sends());
    expect([await received(), (await history()).length]).toEqual([7n * UNIT, 1]);
  });

  story('still warns of a repeat when the first send is mined behind the review', async () => {
    const received = await startPayingDave();
    await network.dropRequests(SEND);
    await sign('The bundler does not answer');
    await draftTransfer('dave', '7');
    await see('An earlier operation has not reached the bundler yet');
    network.mend();
    await see(/Included in block/);
    // The trial without the deployment is from after that block.
    await dialog().getByText('Deploy this account').waitFor({ state: 'detached' });
    await see('The sponsor pays');
    await see('You have sent the same before');
    expect([await canSign(), await received()]).toEqual([false, 7n * UNIT]);
    await click('Back');
    await click('Dismiss: Send 7 UNIT to dave');
    await click('Review');
    await sign();
    expect(await received()).toBe(14n * UNIT);
  });

  story('stops a send that is left before its signature', async () => {
    await startPayingDave();
    const { held, release } = await network.holdRequests('pm_getPaymasterData');
    await click('Sign and send');
    await held;
    await click('Back');
    await see('Nothing was sent');
    release();
    // The next one would come second, had the first been sent.
    expect(await valueOf('Amount')).toBe('7');
    await draftTransfer('dave', '1');
    await sign();
    expect([(await history()).length, await sends().count()]).toEqual([1, 0]);
  });

  story(
    'reports the end of a send whose dialog was closed, and keeps what was typed since',
    async () => {
      const received = await startPayingDave();
      const { held, release } = await network.holdRequests(SEND);
      await click('Sign and send');
      await held;
      await page.keyboard.press('Escape');
      await see('Sending', sends());
      expect(await valueOf('To')).toBe('');
      await fill('To', 'eve');
      release();
      await see(/Included in block/, sends());
      expect([await valueOf('To'), await received()]).toEqual(['eve', 7n * UNIT]);
      await inspect('send-ended');
    },
  );

  story(
    'reports a refusal and a failure on another page, and offers the review again',
    async () => {
      const received = await startPayingDave();
      const { held, release } = await network.holdRequests(SEND);
      await page.getByRole('radio', { name: 'This account' }).check();
      await click('Sign and send');
      await held;
      await click('Done');
      await open('Wallet');
      await chain.request('dev_setBalance', seen.account, '0');
      release();
      await see('The account cannot pay the fee', sends());
      await chain.request('dev_setBalance', seen.account, '50 UNIT');
      // What was reported as refused is not sent again, though it would now pass.
      await page.reload();
      await see('The account cannot pay the fee', sends());
      await inspect('send-refused');

      await setBundling('manual');
      await click('Review it again');
      await sign('Pending');
      await chain.request('dev_setBalance', seen.account, '5 UNIT');
      await setBundling('auto');
      await see('the account has too little to send 7 UNIT', sends());
      expect([await received(), (await history()).length]).toEqual([0n, 1]);
    },
  );

  story('finishes in another tab a send whose own tab was closed', async () => {
    const received = await startPayingDave();
    await network.dropRequests(SEND);
    await sign('The bundler does not answer');
    const first = turnTo(await anotherTab());
    await see('Send 7 UNIT to dave', sends());
    await first.close();
    network.mend();
    await see(/Included in block/, sends());
    expect(await received()).toBe(7n * UNIT);
  });

  story('sends a pending operation again to a devnet that has restarted', async () => {
    await createAccount({ funds: false });
    await setBundling('manual');
    await draftCall('demoCounter', 'increment');
    await sign('Pending');
    // Until the wallet's contracts are there again, the new bundler would refuse it.
    await network.dropRequests(SEND);
    await devnet.stop();
    await see('The bundler does not answer', sends());
    await startDevnet();
    await setup();
    network.mend();
    await see(/Included in block/, sends());
    expect(await (await client.devnetContract('demoCounter')).query.get()).toBe(1n);
  });
}
