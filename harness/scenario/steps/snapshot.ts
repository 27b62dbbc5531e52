import { InputError } from '../../base/errors';
import { suggest } from '../../base/text';
import { mapping, text } from '../../options/options';
import type { StepType } from './step';

const snapshot = mapping({
  snapshot: text.describe('Remembers the chain and the bundler under this name'),
});

export const snapshotStep: StepType<typeof snapshot> = {
  kind: 'snapshot',
  options: snapshot,
  needs: () => 'snapshots',
  prepare({ snapshot: name }, scene) {
    const { devnet, held, snapshots } = scene;
    return {
      rehearse: () => snapshots.set(name, { held }),
      async run() {
        snapshots.set(name, { held, state: await devnet.snapshot() });
        return undefined;
      },
    };
  },
};

const restore = mapping({ restore: text.describe('Goes back to the snapshot of this name') });

export const restoreStep: StepType<typeof restore> = {
  kind: 'restore',
  options: restore,
  needs: () => 'snapshots',
  prepare({ restore: name }, scene) {
    const taken = scene.snapshots.get(name);
    if (!taken) {
      throw new InputError(`No earlier step takes a snapshot "${name}"`, {
        path: ['restore'],
        hint: suggest(name, scene.snapshots.keys()),
      });
    }
    return {
      rehearse: () => (scene.held = taken.held),
      async run() {
        scene.held = taken.held;
        await taken.state?.restore();
        return undefined;
      },
    };
  },
};
