import { mockOptions, prepareMock } from '../../devnet/actions/mock';
import type { StepType } from './step';

export const mockStep: StepType<typeof mockOptions> = {
  kind: 'mock',
  options: mockOptions,
  onlyArranges: true,
  needs: () => 'cheats',
  async prepare(step, { devnet }) {
    const apply = await prepareMock(devnet, step);
    return { run: () => apply().then(() => undefined) };
  },
};
