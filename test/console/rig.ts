import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { packageFile } from '../../harness/base/package-files';
import { spawnCli } from '../cli/helpers';
import { sharedFile } from '../test-run';

/** Names a folder for a picture of every page that the tests inspect. */
const PICTURES = process.env.AA_DEVNET_SCREENSHOTS;
const SOURCES = ['web', 'harness'];

export const DESKTOP = { width: 1200, height: 820 };
export const PHONE = { width: 360, height: 740 };

const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function buildIfStale() {
  const built = changedAt(packageFile('dist', 'web', 'index.html'));
  const isStale = SOURCES.some((folder) =>
    readdirSync(packageFile(folder), { recursive: true, encoding: 'utf8' }).some(
      (file) => changedAt(packageFile(folder, file)) > built,
    ),
  );
  if (!isStale) return;
  const vite = join(dirname(require.resolve('vite/package.json')), 'bin', 'vite.js');
  execFileSync(process.execPath, [vite, 'build', packageFile('web')], {
    env: { ...process.env, NODE_ENV: 'production' },
  });
}

/** A build empties the folder that is served, so one test file builds and the others wait. */
export async function buildOnce() {
  const [claim, done] = [sharedFile('console-claimed'), sharedFile('console-built')];
  try {
    mkdirSync(claim);
  } catch {
    while (!existsSync(done)) await sleep(100);
    return;
  }
  try {
    buildIfStale();
  } finally {
    mkdirSync(done);
  }
}

/** `aa-devnet up`, on free ports or on those of an earlier one. */
export async function up(cwd, like = undefined, args = []) {
  const port = (name) => (like ? new URL(like[name]).port : '0');
  // A node that is given has its own port.
  const own = args.includes('--backend') ? [] : ['--port', port('chain')];
  const ports = [...own, '--bundler-port', port('bundler')];
  const flags = ['--json', ...ports, '--console-port', port('console'), ...args];
  const running = spawnCli(['up', ...flags], { cwd });
  const endpoints = JSON.parse(await running.waitFor('\n'));
  return { ...endpoints, stop: () => (running.interrupt(), running.done) };
}

async function violations(page: Page, options = {}) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const found = await page.evaluate(
    // Without `preload`, axe would fetch the style sheet again.
    (more) => window['axe'].run({ preload: false, resultTypes: ['violations'], ...more }),
    options,
  );
  return found.violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
  );
}

export async function picture(page: Page, name) {
  if (!PICTURES) return;
  mkdirSync(PICTURES, { recursive: true });
  const fullPage = (await page.locator('dialog').count()) === 0;
  await page.screenshot({ path: join(PICTURES, `${name}.png`), fullPage, animations: 'disabled' });
}

/** What is wrong with the page as it stands: in light, in dark, and at the width of a phone. */
export async function faultsOf(page: Page, name) {
  await page.locator('.spinner').first().waitFor({ state: 'detached' });
  const faults = await violations(page);
  await picture(page, `${name}-light`);
  await page.emulateMedia({ colorScheme: 'dark' });
  faults.push(...(await violations(page, { runOnly: ['color-contrast'] })));
  await picture(page, `${name}-dark`);
  await page.emulateMedia({ colorScheme: 'light' });

  await page.setViewportSize(PHONE);
  const tooWide = await page.evaluate(() =>
    [document.documentElement, ...document.querySelectorAll('dialog, .card')]
      .filter((box) => box.scrollWidth > box.clientWidth)
      .map((box) => `too wide for a phone: ${box.textContent.slice(0, 40)}`),
  );
  await picture(page, `${name}-phone`);
  await page.setViewportSize(DESKTOP);
  return [...faults, ...tooWide].map((fault) => `${name}: ${fault}`);
}
