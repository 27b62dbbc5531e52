// Control of an account, and pages that follow the devnet. `-t` picks any one story.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithBrowser } from '../browser';
import { controlStories } from './stories/control';
import { keyboardStories } from './stories/keyboard';
import { keptDevnetStories, liveStories, STAKES } from './stories/live';
import { recoveryStories, wallClockStories } from './stories/recovery';
import { atTheConsole, cwd } from './user';

describeWithBrowser('the console', () => {
  atTheConsole();
  describe('in the settings', controlStories);
  describe('in a recovery', recoveryStories);
  describe('as the devnet changes', liveStories);
  describe('without a pointer', keyboardStories);
});

describeWithBrowser('the console on a devnet that is kept', () => {
  beforeAll(() => writeFileSync(join(cwd, 'stakes.yaml'), STAKES));
  atTheConsole({ args: ['stakes.yaml', '--state', 'kept.state'] });
  keptDevnetStories();
});

describeWithBrowser('the console with a clock that runs', () => {
  atTheConsole({ args: ['--clock', 'wall'] });
  wallClockStories();
});
