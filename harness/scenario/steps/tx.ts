import { prepareTransfer, prepareTx, transferOptions, txOptions } from '../../devnet/actions/tx';
import { EFFECTS, expectationOf } from '../expect/schema';
import { actionStep, COMMON, receiptType, type StepType } from './step';

const KEYS = ['fails', 'reason', ...EFFECTS] as const;
const UPGRADE = /^system\.(set_?code|apply_?authorized_?upgrade)/i;

const transfer = transferOptions.extend({
  ...COMMON,
  expect: expectationOf('a transfer', KEYS).optional(),
});

export const transferStep: StepType<typeof transfer> = {
  kind: 'transfer',
  options: transfer,
  signs: true,
  seesOwnResult: true,
  prepare: async (step, context) =>
    actionStep(await prepareTransfer(context.devnet, step), context),
};

const tx = txOptions.extend({
  ...COMMON,
  expect: expectationOf('an extrinsic', [...KEYS, 'xcm']).optional(),
});

export const txStep: StepType<typeof tx> = {
  kind: 'tx',
  options: tx,
  signs: true,
  seesOwnResult: true,
  async prepare(step, context) {
    if (context.isPreflight && context.upgraded) {
      return { saves: receiptType(), run: () => Promise.resolve(undefined) };
    }
    return {
      ...actionStep(await prepareTx(context.devnet, step), context),
      preflight: () => (context.upgraded = UPGRADE.test(step.tx) && step.sudo === true),
    };
  },
};
