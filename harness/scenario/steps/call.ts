import { callOptions, prepareCall, prepareQuery, queryOptions } from '../../devnet/actions/call';
import { EFFECTS, expectationOf } from '../expect/schema';
import { actionStep, COMMON, type StepType } from './step';

const ENDINGS = ['returns', 'reverts', 'traps', 'fails', 'mayFail', 'reason'] as const;

const call = callOptions.extend({
  ...COMMON,
  expect: expectationOf('a call', [...ENDINGS, ...EFFECTS, 'xcm']).optional(),
});

export const callStep: StepType<typeof call> = {
  kind: 'call',
  options: call,
  signs: true,
  prepare: async (step, context) => actionStep(await prepareCall(context.devnet, step), context),
};

const query = queryOptions.extend({
  ...COMMON,
  expect: expectationOf('a query, which changes nothing', [
    ...ENDINGS,
    'events',
    'noEvents',
  ]).optional(),
});

export const queryStep: StepType<typeof query> = {
  kind: 'query',
  options: query,
  prepare: async (step, context) => actionStep(await prepareQuery(context.devnet, step), context),
};
