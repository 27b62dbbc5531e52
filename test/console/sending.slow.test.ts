// Sending from the console, in real Chromium. `-t` picks any one story.

import { describeWithBrowser } from '../browser';
import { extensionStories } from './stories/extension';
import { formStories } from './stories/forms';
import { otherChainFlags, otherChainStories } from './stories/other-chain';
import { reviewStories } from './stories/review';
import { trackingStories } from './stories/tracking';
import { atTheConsole } from './user';

describeWithBrowser('sending from the console', () => {
  atTheConsole();
  reviewStories();
  formStories();
  extensionStories();
  trackingStories();
});

describeWithBrowser('the console on a chain with another currency and address prefix', () => {
  atTheConsole({ args: otherChainFlags });
  otherChainStories();
});
