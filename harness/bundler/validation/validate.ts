import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { Sandbox } from '../../chain/chain';
import type { BundleError } from '../../protocol/entry-point';
import type { UserOperation } from '../../protocol/operation';
import { checkSignature } from '../aggregator';
import type { Context } from '../context';
import { entitiesOf } from '../entities';
import { stateAfter } from '../pool/pending-state';
import type { PoolEntry } from '../pool/pool';
import { bundleRefusal, RefusedError, refusingLateness } from '../refusal';
import { rethrowInOwnWords } from '../revert-reason';
import { Contracts, type View } from '../view';
import { checkAggregatorStake, checkContext, judgeAnswers } from './answers';
import { checkCodeUnchanged, isUnchanged, takeFootprint, type Footprint } from './footprint';
import { judgeValidation } from './judge';
import { checkSlack } from './limits';
import type { Validation } from './result';
import type { ValidationInput } from './scope';
import { simulate, tracePhases, type SimulationRun } from './simulate';

export interface ValidationTask {
  readonly op: UserOperation;
  readonly hash: Hex;
  /** The pending operations that it builds on. */
  readonly ancestors: readonly PoolEntry[];
  /** What was found the last time. */
  readonly validation?: Validation | undefined;
}

export function subjectOf(
  op: UserOperation,
  staked: readonly Address[],
  context: Context,
): ValidationInput {
  const { domain, config, labels } = context;
  return { op, entryPoint: domain.entryPoint, staked, config, labels };
}

function stakedOf(
  op: UserOperation,
  aggregator: Address | undefined,
  view: View,
  context: Context,
): Promise<Address[]> {
  const addresses = entitiesOf(op, aggregator).map(({ address }) => address);
  return view.stakedAmong(addresses, context.config);
}

/** `terminate` ends a call without output, so the rule says more than the code does. */
function mayHideBreach({ tag, value }: BundleError): boolean {
  return tag === 'FailedOp' && (value.failure?.tag === 'MalformedOutput' || value.code === 'AA35');
}

async function judgeRun(
  run: SimulationRun,
  { op, hash, validation: previous }: ValidationTask,
  { view, sandbox, contracts }: { view: View; sandbox: Sandbox; contracts: Contracts },
  context: Context,
): Promise<Validation> {
  const { config } = context;
  const { tag, value } = run.simulation;
  const answers = tag === 'Validated' ? value[0] : undefined;
  const aggregator = answers?.account.aggregator;
  const subject = subjectOf(op, await stakedOf(op, aggregator, view, context), context);
  if (tag === 'Failed') {
    if (!config.unsafe && mayHideBreach(value)) {
      judgeValidation((await tracePhases(sandbox, run))[0] ?? [], subject);
    }
    throw new RefusedError(bundleRefusal(op, value));
  }
  if (!answers) throw new TypeError('The simulation has no result for the operation');

  // Only a new operation needs time to spare.
  const minValidity = previous ? 0 : config.minValidity;
  const expiry = judgeAnswers(op, answers, { now: view.block.timestamp, minValidity });
  const contextSize = answers.paymaster?.context.length ?? 0;
  checkContext(contextSize, subject);

  let footprint: Footprint | undefined;
  if (!config.unsafe) {
    const [phases = []] = await tracePhases(sandbox, run);
    footprint = await takeFootprint(judgeValidation(phases, subject), contracts);
    checkSlack(phases, subject);
  }

  let aggregation =
    previous?.aggregation?.aggregator === aggregator ? previous?.aggregation : undefined;
  if (aggregator) {
    const entity = { role: 'aggregator', address: aggregator } as const;
    // A missing contract is the plainer fault, and the check of the signature reports it.
    if (await contracts.codeHash(aggregator)) checkAggregatorStake(entity, subject);
    aggregation ??= await checkSignature(sandbox, { op, hash, aggregator }, context);
  }
  const { staked } = subject;
  return { blockHash: view.block.hash, staked, contextSize, expiry, aggregation, footprint };
}

/** Validates one operation by itself, on top of its ancestors. Throws `RefusedError`. */
export async function validate(
  task: ValidationTask,
  view: View,
  context: Context,
): Promise<Validation> {
  const { op, ancestors, validation: previous } = task;
  const sandbox = await stateAfter(view, ancestors, context);
  // The chain itself gives the verdict, wherever it has the state.
  const contracts = ancestors.length === 0 ? view.contracts : new Contracts(sandbox);
  if (previous?.footprint && !context.config.unsafe) {
    await checkCodeUnchanged(op, previous.footprint, contracts, context.labels);
  }
  const run = await simulate(contracts.state, [op], context).catch(refusingLateness);
  try {
    return await judgeRun(run, task, { view, sandbox, contracts }, context).catch(refusingLateness);
  } catch (error) {
    if (error instanceof RefusedError) error.evidence = { state: sandbox, request: run.request };
    return rethrowInOwnWords(error, context.labels);
  }
}

/** Whether an earlier validation would come out the same on this block, funds and nonce aside. */
export async function stillHolds(
  { op, validation }: PoolEntry,
  view: View,
  context: Context,
): Promise<boolean> {
  const { blockHash, footprint, aggregation } = validation;
  if (blockHash === undefined) return false;
  if (blockHash === view.block.hash) return true;
  if (!footprint || !(await isUnchanged(footprint, view.contracts))) return false;
  const staked = await stakedOf(op, aggregation?.aggregator, view, context);
  return staked.join() === validation.staked.join();
}
