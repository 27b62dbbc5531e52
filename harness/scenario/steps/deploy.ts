import { toAddress } from '../../base/address';
import { saltFor } from '../../devnet/context';
import {
  attachOptions,
  deployOptions,
  prepareAttach,
  prepareDeploy,
} from '../../devnet/declare/deploy';
import { ADDRESS_TYPE } from '../../scale/types';
import { expectedEnding } from '../expect/ending';
import { readExpectation } from '../expect/expectation';
import { EFFECTS, expectationOf } from '../expect/schema';
import { child } from '../load/tree';
import { COMMON, receiptType, type StepType } from './step';

const deploy = deployOptions.extend({
  ...COMMON,
  expect: expectationOf('a deployment', [
    'reverts',
    'traps',
    'fails',
    'reason',
    ...EFFECTS,
    'xcm',
  ]).optional(),
});

export const deployStep: StepType<typeof deploy> = {
  kind: 'deploy',
  options: deploy,
  signs: true,
  seesOwnResult: true,
  paths: (step) => [child(step, 'bundle')],
  prepare(step, { devnet }) {
    const action = prepareDeploy(devnet, step);
    return {
      saves: receiptType({ address: ADDRESS_TYPE }),
      names: action.named,
      expect: (expectation) => readExpectation(expectation, action, devnet),
      preflight() {
        if (!expectedEnding(step.expect ?? {}))
          devnet.names.add({ ...action.named, isPlanned: true });
      },
      async run() {
        const outcome = await action.run();
        const { fee, storageDeposit, address = null } = outcome;
        return { outcome, message: action.message, result: { fee, storageDeposit, address } };
      },
    };
  },
};

export const attachStep: StepType<typeof attachOptions> = {
  kind: 'attach',
  options: attachOptions,
  paths: (step) => [child(step, 'bundle')],
  prepare(step, { devnet }) {
    const { named, run } = prepareAttach(devnet, step);
    return {
      preflight() {
        // A saved address is not known yet, and two contracts must not share its stand-in.
        const isKnown = devnet.names.at(named.address) !== undefined;
        const address = isKnown ? named.address : toAddress(saltFor(devnet, named.name));
        devnet.names.add({ ...named, address, isPlanned: true });
      },
      run: () => run().then(() => undefined),
    };
  },
};
