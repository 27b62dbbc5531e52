import { isFixtureName, prepareSet, setOptions } from '../../devnet/actions/cheats';
import { mapping, within } from '../../options/options';
import { child, children } from '../load/tree';
import type { StepType } from './step';

const options = mapping({ set: setOptions.describe('Cheat codes') });

export const setStep: StepType<typeof options> = {
  kind: 'set',
  options,
  onlyArranges: true,
  needs: (keys) => (keys.every((key) => key === 'reputation') ? undefined : 'cheats'),
  paths: (step) =>
    children(child(child(step, 'set') ?? step, 'code')).filter(
      ({ value }) => !isFixtureName(String(value)),
    ),
  async prepare(step, { devnet }) {
    const { plan, run } = await within(['set'], () => prepareSet(devnet, step.set));
    return { preflight: plan, run: () => within(['set'], run).then(() => undefined) };
  },
};
