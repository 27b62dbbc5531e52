// One user's journey in real Chromium, against `aa-devnet up`. Each step builds on the last.

import { describeWithBrowser } from '../browser';
import { arrivalStories } from './stories/arrival';
import { devnetStories } from './stories/devnet';
import { outageStories } from './stories/outage';
import { securityStories } from './stories/security';
import { sendingStories } from './stories/sending';
import { atTheConsole, devnet, seen } from './user';

describeWithBrowser("one user's journey through the console", () => {
  atTheConsole();
  arrivalStories();
  sendingStories();
  devnetStories();
  securityStories();
  outageStories();

  test('every page passed axe in light and dark, and fitted a phone', () => {
    expect(seen).toMatchObject({ faults: [], brokenAt: undefined });
  });

  test('it broke no security policy, threw nothing, and asked only the devnet', () => {
    expect(seen.complaints).toEqual([]);
    const { console: page, bundler, chain } = devnet;
    const own = [
      page,
      page.replace('localhost', '127.0.0.1'),
      bundler,
      bundler.replace('http', 'ws'),
      chain,
    ];
    expect([...seen.origins].sort()).toEqual(own.sort());
  });
});
