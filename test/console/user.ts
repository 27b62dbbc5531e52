// A user at the console, and a view of the chain to check what the page says.

import type { Page } from 'playwright-core';
import { devKey } from '../../harness/base/keys';
import { balanceOf } from '../../harness/chain/accounts';
import { connect, type Client } from '../../harness/client';
import { launchBrowser } from '../browser';
import { tempProject } from '../cli/helpers';
import { Devices } from './devices';
import { buildIfStale, DESKTOP, faultsOf, picture, up } from './rig';

const TIMEOUT_MS = 600_000;

export const { cwd } = tempProject();
export const [dave, eve] = [devKey('dave'), devKey('eve')];
/** What the stories leave behind, for one another and for the checks at the end. */
export const seen = {
  account: '',
  brokenAt: undefined,
  faults: [],
  complaints: [],
  origins: new Set(),
};
export let page: Page, devices: Devices, devnet, chain: Client['chain'];
let browser, client: Client;

/** One browser and one devnet serve all the stories. */
export function atTheConsole() {
  beforeAll(async () => {
    buildIfStale();
    await startDevnet();
    browser = await launchBrowser();
    page = await browser.newPage({ viewport: DESKTOP, colorScheme: 'light' });
    page.setDefaultTimeout(60_000);
    page.on('request', (request) => seen.origins.add(new URL(request.url()).origin));
    page.on('websocket', (socket) => seen.origins.add(new URL(socket.url()).origin));
    page.on('pageerror', (error) => seen.complaints.push(error.message));
    page.on('console', (message) => {
      // One story stops the devnet, which the browser logs as network errors.
      const isOutage = /net::ERR_|^WebSocket connection to \S+ failed/.test(message.text());
      if (message.type() === 'error' && !isOutage) seen.complaints.push(message.text());
    });
    devices = new Devices(await page.context().newCDPSession(page));
    await devices.use('laptop');
  }, TIMEOUT_MS);

  afterAll(async () => {
    client?.close();
    await browser?.close();
    await devnet?.stop();
  });
}

/** On the same ports as the last one. */
export async function startDevnet() {
  devnet = await up(cwd, devnet);
  client?.close();
  client = await connect({ bundler: devnet.bundler, chain: devnet.chain });
  chain = client.chain;
}

/** A test that starts where the last one ended. */
export function story(title, play) {
  const run = async () => {
    if (seen.brokenAt) throw new Error(`It needs "${seen.brokenAt}", which failed`);
    seen.brokenAt = title;
    await play().catch(async (cause) => {
      await picture(page, 'failure');
      const text = (await page.locator('body').innerText()).replace(/\n+/g, ' | ');
      throw new Error(`${cause.message}\nThe page says: ${text}`, { cause });
    });
    seen.brokenAt = undefined;
  };
  test(title, run, TIMEOUT_MS);
}

export const dialog = () => page.getByRole('dialog');
export const card = (name) => page.getByRole('region', { name, exact: true });
export const click = (name, within = page) =>
  within.getByRole('button', { name, exact: true }).click();
export const fill = (label, text, within = page) =>
  within.getByLabel(label, { exact: true }).fill(text);
export const select = (name, label, within = page) =>
  within.getByRole('combobox', { name, exact: true }).selectOption({ label });
export const choose = (name, within = page) => within.getByRole('radio', { name }).check();
export const see = (text, within = page) => within.getByText(text).first().waitFor();
export const open = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
export const inspect = async (name) => void seen.faults.push(...(await faultsOf(page, name)));
export const balance = async (who) => balanceOf(await chain.state(), who.address ?? who);
export const onChain = async (address = seen.account) =>
  (await client.modularAccount({ address })).state();
export const shownAddress = () => card('Account').locator('code').innerText();

export async function sign(outcome: string | RegExp = /Included in block/) {
  await click('Sign and send', dialog());
  await see(outcome, dialog());
  await click('Done');
}

export async function draftTransfer(to, amount) {
  await open('Send');
  await fill('To', to);
  await fill('Amount', amount);
  await click('Review');
}

export async function clearStorage() {
  await page.evaluate(() => localStorage.clear());
  await page.goto(`${devnet.console}/#/wallet`);
  await page.reload();
}

export async function addAccount() {
  await page.getByRole('button', { name: /^Account:/ }).click();
  await click('Add an account');
}
