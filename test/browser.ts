import type { Browser } from 'playwright-core';
import { findExecutable } from '../harness/launch/child-process';
import { requireSlowFile } from './test-run';

const SETTING = 'AA_DEVNET_CHROMIUM';
const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** A wrong setting fails the tests that need it, rather than skipping them. */
const chromiumPath: string | undefined =
  process.env[SETTING] || COMMANDS.map(findExecutable).find(Boolean);

/** `describe`, or without a browser `describe.skip` with the reason in its title. */
export function describeWithBrowser(title: string, body: () => void): void {
  requireSlowFile();
  if (chromiumPath) describe(title, body);
  else describe.skip(`${title} (skipped: no Chromium on PATH, and ${SETTING} is not set)`, body);
}

export function launchBrowser(): Promise<Browser> {
  const { chromium } = require('playwright-core') as typeof import('playwright-core');
  // Playwright's own flags already turn off updates, sync and background networking.
  return chromium.launch({
    executablePath: chromiumPath,
    args: ['--disable-gpu', '--disable-quic'],
  });
}
