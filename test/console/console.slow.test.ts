// The console in real Chromium, against `aa-devnet up`. `-t` picks the journey, or any one story.

import { describeWithBrowser } from '../browser';
import { arrivalStories } from './stories/arrival';
import { devnetStories } from './stories/devnet';
import { extensionStories } from './stories/extension';
import { formStories } from './stories/forms';
import { outageStories } from './stories/outage';
import { reviewStories } from './stories/review';
import { securityStories } from './stories/security';
import { sendingStories } from './stories/sending';
import { trackingStories } from './stories/tracking';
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

describeWithBrowser('sending from the console', () => {
  atTheConsole();
  reviewStories();
  formStories();
  extensionStories();
  trackingStories();
});
