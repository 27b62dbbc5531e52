import { prepareSet, setOptions } from '../../devnet/actions/cheats';
import { mapping, within } from '../../options/options';
import type { StepType } from './step';

const options = mapping({ set: setOptions.describe('Cheat codes') });

export const setStep: StepType<typeof options> = {
  kind: 'set',
  options,
  onlyArranges: true,
  needs: (keys) => (keys.every((key) => key === 'reputation') ? undefined : 'cheats'),
  async prepare(step, { devnet }) {
    const set = await within(['set'], () => prepareSet(devnet, step.set));
    return { run: () => set().then(() => undefined) };
  },
};
