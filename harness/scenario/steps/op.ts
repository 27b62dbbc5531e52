import { InputError } from '../../base/errors';
import { opOptions, prepareOperation } from '../../devnet/actions/operation';
import { text } from '../../options/options';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import { unsigned } from '../../scale/types';
import { expectedEnding } from '../expect/ending';
import { readExpectation } from '../expect/expectation';
import { EFFECTS, expectationOf, OPERATION_ENDINGS, type Expectation } from '../expect/schema';
import { operationResult } from './operation-result';
import { COMMON, receiptType, type StepType } from './step';

const options = opOptions.extend({
  ...COMMON,
  as: text
    .describe('A label by which a later "bundle" step can refer to this operation')
    .optional(),
  expect: expectationOf('an operation', [
    ...OPERATION_ENDINGS,
    'fails',
    ...EFFECTS,
    'xcm',
  ]).optional(),
});

export const OPERATION_RECEIPT = {
  cost: unsigned(128),
  hash: { kind: 'bytes', length: 32 },
} as const;

function refuseInapplicable(expectation: Expectation, hold: boolean, direct: boolean): void {
  const ending = expectedEnding(expectation);
  if (hold && ending && ending !== 'rejected') {
    throw new InputError(`"${ending}" cannot be expected of an operation that is held`, {
      path: [ending],
      hint: 'Label it with "as", and expect that in "expect.ops" of the "bundle" step.',
    });
  }
  if (!direct && expectation.fails !== undefined) {
    throw new InputError('"fails" cannot be expected of an operation that goes to the bundler', {
      path: ['fails'],
      hint: 'Expect "reverts", "traps" or "rejected"; or send it "via: entryPoint".',
    });
  }
}

export const opStep: StepType<typeof options> = {
  kind: 'op',
  options,
  seesOwnResult: true,
  async prepare(step, { devnet }) {
    const { hold = false, via, expect, as: label } = step;
    if (hold && step.saveEvents) {
      throw new InputError('An operation that is held has no events to save', {
        path: ['saveEvents'],
        hint: 'Put "saveEvents" on the "bundle" step.',
      });
    }
    const refusesRevert = [expect?.rejected]
      .flat()
      .some((code) => String(code) === String(BUNDLER_CODES.executionReverted));
    const action = await prepareOperation(devnet, step, { refusesRevert, label });
    return {
      saves: receiptType(OPERATION_RECEIPT),
      expect(expectation) {
        refuseInapplicable(expectation, hold, via === 'entryPoint');
        const usually = hold ? 'pooled' : 'succeeded';
        return readExpectation(expectation, { ...action, usually }, devnet);
      },
      preflight() {
        if (!hold || expectedEnding(expect ?? {})) return;
        devnet.held = [...devnet.held, { label, account: step.op, action }];
      },
      async run() {
        const outcome = await action.run();
        const { fee, storageDeposit, cost, hash = null } = outcome;
        return {
          outcome,
          message: action.message,
          result: { fee, storageDeposit, cost, hash },
          operations: [operationResult(label ?? step.op, outcome)],
        };
      },
    };
  },
};
