import type * as z from 'zod';
import { InputError } from '../../base/errors';
import { suggest } from '../../base/text';
import { BUNDLING, bundleOption, bundlePool } from '../../devnet/actions/bundling';
import type { DevnetContext } from '../../devnet/context';
import type { BundleOutcome, HeldOperation, OperationOutcome } from '../../devnet/outcome';
import { mapping, within } from '../../options/options';
import type { Type } from '../../scale/types';
import { readExpectation, type Verdict } from '../expect/expectation';
import { EFFECTS, expectationOf, type Expectation } from '../expect/schema';
import { OPERATION_RECEIPT } from './op';
import { operationResult } from './operation-result';
import { COMMON, receiptType, structType, type StepType } from './step';

const options = mapping({
  bundle: bundleOption.describe(
    '"now" bundles the whole pool, "once" sends one bundle, and "none" only checks how held operations ended',
  ),
  ...COMMON,
  expect: expectationOf('a bundle', ['ops', ...EFFECTS, 'xcm']).optional(),
});

const labelsOf = (held: readonly HeldOperation[]): string[] =>
  held.flatMap(({ label }) => label ?? []);

async function readVerdict(
  { ops = {}, ...effects }: Expectation,
  held: readonly HeldOperation[],
  { devnet, drains }: { devnet: DevnetContext; drains: boolean },
): Promise<Verdict<BundleOutcome>> {
  const unknown = Object.keys(ops).find((label) => !labelsOf(held).includes(label));
  if (unknown !== undefined) {
    throw new InputError(`No held operation is labelled "${unknown}"`, {
      path: ['ops', unknown],
      hint: `${suggest(unknown, labelsOf(held))} An "op" is held by "hold: true" and labelled by "as".`,
    });
  }
  const whole = await readExpectation(effects, BUNDLING, devnet);
  const changes = [...whole.changes];
  const vacuous = [...whole.vacuous];
  const checks: ((outcome: OperationOutcome) => void)[] = [];
  for (const { label, action, sent } of held) {
    const given = label !== undefined && Object.hasOwn(ops, label) ? ops[label] : undefined;
    const path = given ? ['ops', label ?? ''] : [];
    const verdict = await within(path, () => readExpectation(given ?? {}, action, devnet));
    for (const change of verdict.changes) {
      const check = (moved: bigint): void => within(path, () => change.check(moved));
      changes.push({ ...change, operation: sent?.hash, check });
    }
    vacuous.push(...verdict.vacuous.map((inner) => [...path, ...inner]));
    checks.push((outcome) => {
      const isExcused = outcome.replaced || (outcome.status === 'pooled' && !drains);
      if (given || !isExcused) within(path, () => verdict.check(outcome));
    });
  }
  return {
    changes,
    vacuous,
    check(outcome) {
      outcome.operations.forEach((operation, index) => checks[index]?.(operation));
      whole.check(outcome);
    },
  };
}

/** A label that two operations share would stand for just one of them in a saved result. */
function savedLabels(held: readonly HeldOperation[]): Set<string> {
  const [once, again] = [new Set<string>(), new Set<string>()];
  for (const label of labelsOf(held)) (once.has(label) ? again : once).add(label);
  return new Set([...once].filter((label) => !again.has(label)));
}

/** Why a step that sent no bundle tested less than it seems to, if it did. */
function idleness(
  { bundle, expect = {} }: z.output<typeof options>,
  operations: readonly OperationOutcome[],
  hasDropped: boolean,
): string | undefined {
  const effect = EFFECTS.find((key) => expect[key] !== undefined);
  if (effect && operations.some(({ status }) => status !== 'pooled' && status !== 'rejected')) {
    return `"${effect}" is checked for this step, but an earlier one bundled the operations. Expect it under "ops".`;
  }
  const hasJudged = operations.some(({ status }) => status !== 'pooled');
  if (hasJudged || hasDropped || Object.keys(expect.ops ?? {}).length > 0) return undefined;
  const what = bundle === 'none' ? 'No held operation has ended' : 'There is nothing to bundle';
  return `${what}. An "op" waits for a "bundle" step only with "hold: true".`;
}

function resultType(held: readonly HeldOperation[]): Type {
  const receipt = structType(OPERATION_RECEIPT);
  const ops = structType(
    Object.fromEntries([...savedLabels(held)].map((label) => [label, receipt])),
  );
  return receiptType({ cost: OPERATION_RECEIPT.cost, ops });
}

export const bundleStep: StepType<typeof options> = {
  kind: 'bundle',
  options,
  seesOwnResult: true,
  prepare(step, { devnet }) {
    const { held } = devnet;
    const drains = step.bundle === 'now';
    return {
      saves: resultType(held),
      expect: (expectation) => readVerdict(expectation, held, { devnet, drains }),
      preflight() {
        const stays = (label = ''): boolean => step.expect?.ops?.[label]?.pooled === true;
        if (drains) devnet.held = held.filter(({ label }) => stays(label));
      },
      async run() {
        const waiting = devnet.bundler.poolSize;
        const outcome = await bundlePool(devnet, step.bundle);
        const { fee, storageDeposit, operations } = outcome;
        const labelled = operations.map((operation, index) => ({
          label: held[index]?.label ?? held[index]?.account ?? '',
          operation,
        }));
        const saved = savedLabels(held);
        const ops = Object.fromEntries(
          operations.flatMap(({ cost, hash }, index) => {
            const label = held[index]?.label;
            return label !== undefined && saved.has(label) ? [[label, { cost, hash }]] : [];
          }),
        );
        const hasSent = outcome.events.length > 0;
        const cost = operations.reduce((sum, operation) => sum + operation.cost, 0n);
        return {
          outcome,
          result: { fee, storageDeposit, cost, ops },
          idle: hasSent ? undefined : idleness(step, operations, devnet.bundler.poolSize < waiting),
          operations: labelled.map(({ label, operation }) => operationResult(label, operation)),
        };
      },
    };
  },
};
