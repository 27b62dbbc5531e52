import { downwardOptions, prepareDownward } from '../../devnet/actions/downward';
import { expectationOf } from '../expect/schema';
import { actionStep, COMMON, type StepType } from './step';

const options = downwardOptions.extend({
  timeout: COMMON.timeout,
  expect: expectationOf('a downward message', ['xcm', 'changes']).optional(),
});

export const downwardStep: StepType<typeof options> = {
  kind: 'downward',
  options,
  prepare: async (step, context) =>
    actionStep(await prepareDownward(context.devnet, step), context),
};
