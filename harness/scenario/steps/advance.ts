import { advance, advanceOption } from '../../devnet/actions/advance';
import { mapping } from '../../options/options';
import { COMMON, type StepType } from './step';

const options = mapping({
  advance: advanceOption.describe('Moves the clock: 2h, or { blocks: 10 }'),
  timeout: COMMON.timeout,
});

export const advanceStep: StepType<typeof options> = {
  kind: 'advance',
  options,
  onlyArranges: true,
  needs: () => 'clock',
  prepare: (step, { devnet }) => ({
    run: () => advance(devnet, step.advance).then(() => undefined),
  }),
};
