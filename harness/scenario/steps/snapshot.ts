import { InputError } from '../../base/errors';
import { suggest } from '../../base/text';
import { everyChain } from '../../devnet/context';
import { mapping, text } from '../../options/options';
import type { StepType } from './step';

const snapshot = mapping({
  snapshot: text.describe('Remembers the chain and the bundler under this name'),
});

export const snapshotStep: StepType<typeof snapshot> = {
  kind: 'snapshot',
  options: snapshot,
  onlyArranges: true,
  needs: () => 'snapshots',
  prepare({ snapshot: name }, { devnet, snapshots }) {
    return {
      preflight() {
        const saved = everyChain(devnet).map(
          (each) => [each, each.held, each.names.save()] as const,
        );
        const restore = async (): Promise<void> => {
          for (const [each, held, restoreNames] of saved) {
            each.held = held;
            restoreNames();
          }
        };
        snapshots.set(name, { restore });
      },
      async run() {
        snapshots.set(name, await devnet.snapshot());
        return undefined;
      },
    };
  },
};

const restore = mapping({ restore: text.describe('Goes back to the snapshot of this name') });

export const restoreStep: StepType<typeof restore> = {
  kind: 'restore',
  options: restore,
  onlyArranges: true,
  needs: () => 'snapshots',
  prepare({ restore: name }, context) {
    const taken = context.snapshots.get(name);
    if (!taken) {
      throw new InputError(`No earlier step takes a snapshot "${name}"`, {
        path: ['restore'],
        hint: suggest(name, context.snapshots.keys()),
      });
    }
    return { preflight: () => taken.restore(), run: () => taken.restore().then(() => undefined) };
  },
};
