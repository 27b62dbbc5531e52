// The settings, a recovery and the devnet, without a pointer.

import { card, createAccount, dialog, focused, onChain, page, see, story, tabTo } from '../user';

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

export function keyboardStories() {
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
