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
import { bundleRefusal, RefusedError, refuseOnDeadline } from '../refusal';
import { rethrowDecoded } from '../revert-reason';
import { Contracts, type BlockView } from '../view';
import { checkAggregatorStake, checkContext, checkAnswers } from './answers';
import { checkCodeUnchanged, isUnchanged, takeFootprint, type Footprint } from './footprint';
import { checkRules } from './check-rules';
import { codeSizesOf } from './code-sizes';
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

export function validationInputOf(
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
  view: BlockView,
  context: Context,
): Promise<Address[]> {
  const addresses = entitiesOf(op, aggregator).map(({ address }) => address);
  return view.stakedAmong(addresses, context.config);
}

/** Missing output may come from `terminate`, and the rule against that explains it better. */
function mayHideViolation({ tag, value }: BundleError): boolean {
  return tag === 'FailedOp' && (value.failure?.tag === 'MalformedOutput' || value.code === 'AA35');
}

async function checkSimulation(
  run: SimulationRun,
  { op, hash, validation: previous }: ValidationTask,
  { view, sandbox, contracts }: { view: BlockView; sandbox: Sandbox; contracts: Contracts },
  context: Context,
): Promise<Validation> {
  const { config } = context;
  const { tag, value } = run.simulation;
  const answers = tag === 'Validated' ? value[0] : undefined;
  const aggregator = answers?.account.aggregator;
  const input = validationInputOf(op, await stakedOf(op, aggregator, view, context), context);
  if (tag === 'Failed') {
    if (!config.unsafe && mayHideViolation(value)) {
      checkRules((await tracePhases(sandbox, run))[0] ?? [], input);
    }
    throw new RefusedError(bundleRefusal(op, value));
  }
  if (!answers) throw new TypeError('The simulation has no result for the operation');

  // `minValidity` applies on arrival only.
  const minValidity = previous ? 0 : config.minValidity;
  const expiry = checkAnswers(op, answers, { now: view.block.timestamp, minValidity });
  const contextSize = answers.paymaster?.context.length ?? 0;
  checkContext(contextSize, input);

  let footprint: Footprint | undefined;
  const [phases = []] = config.unsafe ? [] : await tracePhases(sandbox, run);
  if (!config.unsafe) {
    footprint = await takeFootprint(checkRules(phases, input), contracts);
    checkSlack(phases, input);
  }

  let aggregation =
    previous?.aggregation?.aggregator === aggregator ? previous?.aggregation : undefined;
  if (aggregator) {
    const entity = { role: 'aggregator', address: aggregator } as const;
    // If there is no contract, `checkSignature` says so, which is clearer than a missing stake.
    if (await contracts.codeHash(aggregator)) checkAggregatorStake(entity, input);
    aggregation ??= await checkSignature(sandbox, { op, hash, aggregator }, context);
  }
  const { staked } = input;
  const codeSizes = await codeSizesOf(input, phases, contracts);
  const blockHash = view.block.hash;
  return { blockHash, staked, contextSize, expiry, aggregation, codeSizes, footprint };
}

/** Validates one operation by itself, on top of its ancestors. Throws `RefusedError`. */
export async function validate(
  task: ValidationTask,
  view: BlockView,
  context: Context,
): Promise<Validation> {
  const { op, ancestors, validation: previous } = task;
  const sandbox = await stateAfter(view, ancestors, context);
  // Without ancestors the chain's own state will do, so a remote node runs the validation itself.
  const contracts = ancestors.length === 0 ? view.contracts : new Contracts(sandbox);
  if (previous?.footprint && !context.config.unsafe) {
    await checkCodeUnchanged(op, previous.footprint, contracts, context.labels);
  }
  const run = await simulate(contracts.state, [op], context).catch(refuseOnDeadline);
  try {
    return await checkSimulation(run, task, { view, sandbox, contracts }, context).catch(
      refuseOnDeadline,
    );
  } catch (error) {
    if (error instanceof RefusedError) error.evidence = { state: sandbox, request: run.request };
    return rethrowDecoded(error, context.labels);
  }
}

/** Whether an earlier validation would come out the same on this block, funds and nonce aside. */
export async function stillHolds(
  { op, validation }: PoolEntry,
  view: BlockView,
  context: Context,
): Promise<boolean> {
  const { blockHash, footprint, aggregation } = validation;
  if (blockHash === undefined) return false;
  if (blockHash === view.block.hash) return true;
  if (!footprint || !(await isUnchanged(footprint, view.contracts))) return false;
  const staked = await stakedOf(op, aggregation?.aggregator, view, context);
  return staked.join() === validation.staked.join();
}
