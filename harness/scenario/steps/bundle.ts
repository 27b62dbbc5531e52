import { InputError } from '../../base/errors';
import { suggest } from '../../base/text';
import { bundleOption, bundlePool } from '../../devnet/bundling';
import type { BundleOutcome, OperationOutcome } from '../../devnet/outcome';
import type { World } from '../../devnet/world';
import { mapping, within } from '../../scale/options';
import type { Type } from '../../scale/types';
import { readExpectation, type Verdict } from '../expect/expectation';
import { EFFECTS, expectationOf, type Expectation } from '../expect/schema';
import { listHeld, operationResult, type HeldOperation } from './held';
import { OPERATION_RECEIPT } from './op';
import { COMMON, receiptType, type StepType } from './step';

const options = mapping({
  bundle: bundleOption.describe(
    'now: bundles all that is pooled; once: one bundle; none: only judges',
  ),
  ...COMMON,
  expect: expectationOf('a bundle', ['ops', ...EFFECTS]).optional(),
});

const labelsOf = (held: readonly HeldOperation[]): string[] =>
  held.flatMap(({ label }) => label ?? []);

async function readVerdict(
  { ops = {}, ...effects }: Expectation,
  held: readonly HeldOperation[],
  { world, drains }: { world: World; drains: boolean },
): Promise<Verdict<BundleOutcome>> {
  const unknown = Object.keys(ops).find((label) => !labelsOf(held).includes(label));
  if (unknown !== undefined) {
    throw new InputError(`No held operation is labelled "${unknown}"`, {
      path: ['ops', unknown],
      hint: `${suggest(unknown, labelsOf(held))} An "op" is held by "hold: true" and labelled by "as".`,
    });
  }
  const whole = await readExpectation(effects, { name: 'The bundle', errors: [] }, world);
  const changes = [...whole.changes];
  const checks: ((outcome: OperationOutcome) => void)[] = [];
  for (const { label, subject } of held) {
    const given = label !== undefined && Object.hasOwn(ops, label) ? ops[label] : undefined;
    const path = given ? ['ops', label ?? ''] : [];
    const verdict = await within(path, () => readExpectation(given ?? {}, subject, world));
    for (const change of verdict.changes) {
      changes.push({ ...change, check: (moved) => within(path, () => change.check(moved)) });
    }
    checks.push((outcome) => {
      const isExcused = outcome.replaced || (outcome.status === 'pooled' && !drains);
      if (given || !isExcused) within(path, () => verdict.check(outcome));
    });
  }
  return {
    changes,
    check(outcome) {
      outcome.operations.forEach((operation, index) => checks[index]?.(operation));
      whole.check(outcome);
    },
  };
}

function resultType(held: readonly HeldOperation[]): Type {
  const struct = (fields: [string, Type][]): Type => ({
    kind: 'fields',
    fields: fields.map(([name, type]) => ({ name, type })),
  });
  const receipt = struct(Object.entries(OPERATION_RECEIPT));
  const ops = struct(labelsOf(held).map((label) => [label, receipt]));
  return receiptType({ cost: OPERATION_RECEIPT.cost, ops });
}

export const bundleStep: StepType<typeof options> = {
  kind: 'bundle',
  options,
  seesOwnResult: true,
  prepare(step, scene) {
    const { world } = scene;
    const held = listHeld(scene.held);
    const drains = step.bundle === 'now';
    const keepOnly = (staying: readonly HeldOperation[]): void => {
      scene.held = staying.reduce<typeof scene.held>(
        (earlier, operation) => ({ operation, earlier }),
        undefined,
      );
    };
    return {
      saves: resultType(held),
      expect: (expectation) => readVerdict(expectation, held, { world, drains }),
      rehearse() {
        const stays = (label = ''): boolean => step.expect?.ops?.[label]?.pooled === true;
        if (drains) keepOnly(held.filter(({ label }) => stays(label)));
      },
      async run() {
        const pooled = held.flatMap(({ sent }) => sent ?? []);
        const outcome = await bundlePool(world, { how: step.bundle, held: pooled });
        const { fee, storageDeposit, operations } = outcome;
        keepOnly(held.filter((_, index) => operations[index]?.status === 'pooled'));
        const labelled = operations.map((operation, index) => ({
          label: held[index]?.label ?? held[index]?.account ?? '',
          operation,
        }));
        const ops = Object.fromEntries(
          labelled.map(({ label, operation: { cost, hash } }) => [label, { cost, hash }]),
        );
        const cost = operations.reduce((sum, operation) => sum + operation.cost, 0n);
        return {
          outcome,
          result: { fee, storageDeposit, cost, ops },
          operations: labelled.map(({ label, operation }) => operationResult(label, operation)),
        };
      },
    };
  },
};
