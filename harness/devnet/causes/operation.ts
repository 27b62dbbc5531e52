// Why an operation that was included failed. The EntryPoint reports only the kind of failure.

import { formatUnits } from '../../base/amount';
import type { Receipt } from '../../bundler/types';
import { Contracts } from '../../bundler/view';
import type { Sandbox } from '../../chain/chain';
import { codeHashAt } from '../../contract/contract-state';
import { requiredPrefund } from '../../protocol/cost';
import { findFailedCall } from '../../protocol/explain-failure';
import { readDeposit } from '../../protocol/ledger';
import type { UserOperation } from '../../protocol/operation';
import { phaseOfInnerCall } from '../../protocol/phases';
import { allFrames, childFrames, failurePath, type Frame } from '../../trace/frame';
import type { DevnetContext } from '../context';
import type { Outcome } from '../outcome';
import type { SentOperation } from '../sent-operation';
import type { Cause } from './cause';
import { trapCause } from './frames';
import { transferCause } from './funds';
import { noContractCause, otherCodeCause, unpayableCause } from './input';

type Phase = NonNullable<Receipt['failed']>['phase'];

const LIMITS = { execution: 'callGasLimit', postOp: 'paymasterPostOpGasLimit' } as const;

/** The part of the prefund that the account paid from its balance. */
async function prefundPaid(
  { entryPoint }: DevnetContext,
  state: Sandbox,
  op: UserOperation,
): Promise<bigint> {
  if (op.paymaster) return 0n;
  const deposit = await readDeposit(new Contracts(state).storageOf(entryPoint), op.sender);
  return requiredPrefund(op) - deposit;
}

/** The frame of the account or paymaster in one phase of an operation. */
function phaseFrame(
  { entryPoint }: DevnetContext,
  roots: readonly Frame[],
  wanted: { phase: Phase; index: number },
): Frame | undefined {
  const inner = roots.flatMap(allFrames).findLast(({ address, caller, input }) => {
    const call = address === entryPoint && caller === entryPoint && phaseOfInnerCall(input);
    return call && call.phase === wanted.phase && call.index === wanted.index;
  });
  return inner && childFrames(inner).at(-1);
}

function weightCause(op: UserOperation, phase: Phase, path: readonly Frame[]): Cause | undefined {
  const [outermost] = path;
  const { outcome, exhausted = 'refTime', refTimeLimit = 0n } = path.at(-1) ?? {};
  if (!outermost || outcome !== 'outOfWeight') return undefined;
  // A callee that got little of the phase's limit was held to it by its caller.
  const left = outermost.refTimeLimit - outermost.refTime;
  if (exhausted === 'refTime' && left > 2n * refTimeLimit) return undefined;
  const field = `${LIMITS[phase]}.${exhausted}`;
  return {
    fact: `It ran out of ${exhausted}, and ${field} is ${op[LIMITS[phase]][exhausted]}`,
    hint: `Raise ${field}, unless the call loops without end.`,
  };
}

export async function operationCause(
  devnet: DevnetContext,
  { op, calls }: SentOperation,
  { failed, extrinsic, index }: Receipt,
  ending: Pick<Outcome, 'error'>,
): Promise<Cause | undefined> {
  if (!failed) return undefined;
  const { chain, names, tracing } = devnet;
  const { phase } = failed;
  const { failure, index: position = -1 } = findFailedCall(op, failed);
  const call = calls[position];
  const before = (): Promise<Sandbox> => chain.sandbox({ dispatchOf: extrinsic });

  switch (failure.tag) {
    case 'TransferFailed': {
      if (!call) return undefined;
      const state = await before();
      const earlier = calls.slice(0, position).reduce((sum, { value = 0n }) => sum + value, 0n);
      const spent = [
        { on: 'the prefund', amount: await prefundPaid(devnet, state, op) },
        { on: "the earlier calls' value", amount: earlier },
      ];
      return transferCause(names, state, {
        from: op.sender,
        to: call.to,
        value: call.value ?? 0n,
        spent,
      });
    }
    case 'NotAContract':
      return call && noContractCause(names, call.to);
    case 'LimitExceeded':
      return {
        fact: `${LIMITS[phase]}.storageDeposit is ${formatUnits(op[LIMITS[phase]].storageDeposit)}`,
        hint: 'Raise it if the call stores more than the estimate saw. Otherwise return at most 16 KiB.',
      };
    case 'Reverted': {
      if (!call?.callee || (ending.error ?? 'CouldNotReadInput') !== 'CouldNotReadInput')
        return undefined;
      return otherCodeCause(names, call.callee, call.to, await codeHashAt(await before(), call.to));
    }
    case 'Trapped': {
      const unpayable = unpayableCause(call?.callee?.message, call?.value);
      if (unpayable) return unpayable;
      const frame = phaseFrame(devnet, await tracing.replayed(extrinsic), { phase, index });
      if (!frame) return undefined;
      const path = failurePath(frame);
      // The account only reports that the call of its batch failed.
      const subject = (position >= 0 && path[1]) || frame;
      return weightCause(op, phase, path) ?? trapCause(names, await before(), subject);
    }
    case 'MalformedOutput':
      return undefined;
  }
}
