// A user at the console, and a view of the chain to check what the page says.

import type { Browser, Page } from 'playwright-core';
import { devKey } from '../../harness/base/keys';
import { balanceOf } from '../../harness/chain/accounts';
import { connect, type Client } from '../../harness/client';
import { devnetClient } from '../../web/net/devnet-client';
import { launchBrowser } from '../browser';
import { tempProject } from '../cli/helpers';
import { Devices } from './devices';
import { Network } from './network';
import { buildOnce, DESKTOP, faultsOf, picture, up } from './rig';

const TIMEOUT_MS = 600_000;
const MAX_TABS = 60;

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
export let page: Page, devices: Devices, network: Network, devnet, client: Client;
export let chain: Client['chain'];
let browser: Browser, flags: string[], start: number | undefined;

/** One devnet serves all the stories of a `describe`. `args`, or a function for them, go to `up`. */
export function atTheConsole({ args = [] }: { args?: string[] | (() => string[]) } = {}) {
  beforeAll(async () => {
    await buildOnce();
    Object.assign(seen, { brokenAt: undefined, faults: [], complaints: [], origins: new Set() });
    [devnet, start, flags] = [undefined, undefined, typeof args === 'function' ? args() : args];
    await startDevnet();
    browser = await launchBrowser();
    await freshBrowser();
  }, TIMEOUT_MS);

  afterAll(async () => {
    client?.close();
    await browser?.close();
    await devnet?.stop();
  });
}

/** On the same ports as the last one. */
export async function startDevnet(more: string[] = []) {
  devnet = await up(cwd, devnet, [...flags, ...more]);
  start = undefined;
  client?.close();
  client = await connect({ bundler: devnet.bundler, chain: devnet.chain });
  chain = client.chain;
}

/** A page with storage of its own, and no authenticator. */
export async function anotherBrowser(): Promise<Page> {
  const context = await browser.newContext({ viewport: DESKTOP, colorScheme: 'light' });
  context.setDefaultTimeout(60_000);
  context.on('request', (request) => seen.origins.add(new URL(request.url()).origin));
  context.on('weberror', (thrown) => seen.complaints.push(thrown.error().message));
  context.on('console', (message) => {
    // Some stories cut the connection, which the browser logs as network errors.
    const isOutage = /net::ERR_|^WebSocket connection to \S+ failed/.test(message.text());
    if (message.type() === 'error' && !isOutage) seen.complaints.push(message.text());
  });
  const opened = await context.newPage();
  opened.on('websocket', (socket) => seen.origins.add(new URL(socket.url()).origin));
  return opened;
}

/** Another page of the same browser, at the wallet. */
export async function anotherTab(): Promise<Page> {
  const tab = await page.context().newPage();
  await tab.goto(devnet.console);
  return tab;
}

/** Makes `click`, `see` and the rest act on this page. Gives the one that they acted on before. */
export function turnTo(next: Page): Page {
  const before = page;
  page = next;
  return before;
}

async function freshBrowser() {
  await Promise.all(browser.contexts().map((context) => context.close()));
  page = await anotherBrowser();
  network = new Network(page.context(), devnet.bundler);
  devices = new Devices(await page.context().newCDPSession(page));
  await devices.use('laptop');
}

/** Takes chain and bundler back to where the first story found them, if the chain can do that. */
async function freshDevnet() {
  const server = devnetClient(devnet.console);
  if (start !== undefined) await server.call('console_restore', start);
  else if ((await server.call('console_setup')).abilities.snapshots) {
    start = (await server.call('console_snapshot')).id;
  }
}

async function showingThePage(cause: Error): Promise<never> {
  await picture(page, 'failure');
  const text = (await page.locator('body').innerText()).replace(/\n+/g, ' | ');
  throw new Error(`${cause.message}\nThe page says: ${text}`, { cause });
}

/** A test that needs no other. It starts at the welcome page, in a browser that has saved nothing. */
export function story(title, play) {
  const run = async () => {
    Object.assign(seen, { faults: [], complaints: [] });
    await freshBrowser();
    await freshDevnet();
    await page.goto(devnet.console);
    await play().catch(showingThePage);
    expect([...seen.faults, ...seen.complaints]).toEqual([]);
  };
  test(title, run, TIMEOUT_MS);
}

/** A test that starts where the last one ended. */
export function step(title, play) {
  const run = async () => {
    if (seen.brokenAt) throw new Error(`It needs "${seen.brokenAt}", which failed`);
    seen.brokenAt = title;
    await play().catch(showingThePage);
    seen.brokenAt = undefined;
  };
  test(title, run, TIMEOUT_MS);
}

/** The one on top. */
export const dialog = () => page.getByRole('dialog').last();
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
export const valueOf = (label) => page.getByLabel(label, { exact: true }).inputValue();
export const canSign = () => page.getByRole('button', { name: 'Sign and send' }).isEnabled();
export const setBundling = (mode) => client.bundler.request('debug_bundler_setBundlingMode', mode);
export const shownAddress = () => card('Account').locator('code').innerText();

/** Of a new passkey, or of a development key. With `funds` it gets 100 UNIT and 1,000 DEMO. */
export async function createAccount({ name = 'Mine', key = undefined, funds = true } = {}) {
  await page.goto(`${devnet.console}/#/welcome`);
  if (key) for (const choice of ['A development key', new RegExp(`^${key}$`)]) await choose(choice);
  await fill('Name', name);
  await click('Create account');
  seen.account = await shownAddress();
  if (funds) await devnetClient(devnet.console).call('console_faucet', seen.account);
  return seen.account;
}

export const acknowledge = () => page.getByLabel('I understand the risk').check();

export async function sign(outcome: string | RegExp = /Included in block/) {
  await click('Sign and send', dialog());
  await see(outcome, dialog());
  await click('Done');
}

export async function draftTransfer(to, amount) {
  await open('Send');
  await click('Clear');
  await fill('To', to);
  await fill('Amount', amount);
  await click('Review');
}

export async function draftCall(contract, message, args = {}) {
  await open('Send');
  await click('Clear');
  await choose('Contract call');
  await select('Contract', contract);
  await select('Message', message);
  for (const [label, text] of Object.entries(args)) await fill(label, text);
  await click('Review');
}

export async function clearStorage() {
  await page.evaluate(() => [localStorage, sessionStorage].forEach((storage) => storage.clear()));
  await page.goto(`${devnet.console}/#/wallet`);
  await page.reload();
}

export async function addAccount() {
  await page.getByRole('button', { name: /^Account:/ }).click();
  await click('Add an account');
}

/** The control that has the focus, by its name, if the focus can be seen. */
export function focused(): Promise<string | undefined> {
  return page.evaluate(() => {
    const control = document.activeElement as HTMLInputElement;
    if (control.ariaDisabled === 'true') return undefined;
    if (getComputedStyle(control).outlineStyle === 'none') return undefined;
    return control.ariaLabel ?? (control.labels?.[0] ?? control).innerText;
  });
}

export async function tabTo(name: string) {
  for (let tabs = 0; tabs < MAX_TABS; tabs++) {
    if ((await focused())?.trim().startsWith(name)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`The Tab key does not reach "${name}"`);
}
