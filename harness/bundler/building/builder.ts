import type { TrialCheck } from '../../chain/transact';
import type { CallRequest } from '../../contract/request';
import { readDeposit } from '../../protocol/ledger';
import { userOpHash, type UserOperation } from '../../protocol/operation';
import { verificationCap } from '../config';
import { pricesOf } from '../fees';
import type { Components } from '../components';
import { stateAfter } from '../pool/pending-state';
import type { PoolEntry } from '../pool/pool';
import { catchRefusal, RefusedError, type Evidence } from '../refusal';
import type { Bundle } from '../types';
import { checkFees } from '../validation/limits';
import { NOT_VALIDATED } from '../validation/result';
import { simulate } from '../validation/simulate';
import { stillHolds } from '../validation/validate';
import { bundleCall, maxBundleDeposit, maxBundleWeight } from './bundle-call';
import type { Member } from './bundle-weight';
import { revalidate, dropFailing, type BuildContext } from './drop-failing';
import { pack } from './packing';
import { isFault, tryBundle } from './simulate-bundle';
import { submitBundle } from './submit';
import { mineIfSound } from './trial-block';

/** An operation that was in this many reverted bundles is dropped, whoever was at fault. */
const MAX_FAILED_BUNDLES = 3;

/** Turns waiting operations into mined bundles, one at a time. */
export class Builder {
  constructor(private readonly components: Components) {}

  /** Sends one bundle, unless nothing that waits can go. */
  async next(): Promise<Bundle | undefined> {
    const { context, follower, mempool } = this.components;
    for (;;) {
      const build = { view: await follower.sync(), mempool, context };
      const chosen = await this.#choose(build);
      let entries = chosen;
      while (entries.length > 0) {
        const tried = await mineIfSound(entries, build, (request, check) =>
          this.#send(entries, request, build, check),
        );
        if (tried && !isFault(tried)) return tried;
        const result = tried ?? (await tryBundle(entries, build.view, context));
        if (isFault(result)) entries = await dropFailing(entries, result, build);
        else if (this.#arePooled(entries)) return this.#send(entries, result, build);
        else break;
      }
      // If some have left the pool meanwhile, others may now have room.
      if (this.#arePooled(chosen)) return undefined;
    }
  }

  /** Sends these operations as they are, without any check. */
  async sendUnchecked(ops: readonly UserOperation[]): Promise<Bundle> {
    const { context, follower, mempool } = this.components;
    const view = await follower.sync();
    const cap = verificationCap(context.config);
    const run = await catchRefusal(() => simulate(view.state, ops, context));
    const simulation = run instanceof RefusedError ? undefined : run.simulation;
    const members = ops.map((op, index): Member => {
      const answers = simulation?.tag === 'Validated' ? simulation.value[index] : undefined;
      const aggregator = answers?.account.aggregator;
      const aggregation = aggregator && { aggregator, signature: op.signature, ...cap };
      return { op, validation: aggregation ? { aggregation } : {} };
    });
    const grouped = await catchRefusal(() => bundleCall(view.state, members, context));
    const plain = ops.map((op) => ({ op, validation: {} }));
    const request =
      grouped instanceof RefusedError ? await bundleCall(view.state, plain, context) : grouped;
    const hashed = ops.map((op) => ({ op, hash: userOpHash(op, context.domain) }));
    const bundle = await submitBundle(request, hashed, view, context);
    await follower.sync();
    mempool.record(bundle);
    return bundle;
  }

  async soloRun(op: UserOperation): Promise<Evidence> {
    const { context, follower, mempool } = this.components;
    const state = await stateAfter(await follower.sync(), mempool.pool.ancestorsOf(op), context);
    const validation =
      mempool.pool.get(userOpHash(op, context.domain))?.validation ?? NOT_VALIDATED;
    return { state, request: await bundleCall(state, [{ op, validation }], context) };
  }

  #arePooled(entries: readonly PoolEntry[]): boolean {
    return entries.every(({ hash }) => this.components.mempool.pool.get(hash));
  }

  async #choose(build: BuildContext): Promise<PoolEntry[]> {
    const { view, mempool, context } = build;
    if (mempool.pool.size === 0) return [];
    const { config } = context;
    const prices = await pricesOf(view, context);
    return pack(mempool.waiting(), {
      ...mempool.admission,
      baseFee: prices.baseFee,
      maxWeight: await maxBundleWeight(view.state, context),
      surplus: prices.schedule.surplus,
      maxDeposit: await maxBundleDeposit(view.state, prices.baseFee, context),
      depositOf: (paymaster) => readDeposit(view.ledger, paymaster),
      recheck: async (entry) => {
        if (!mempool.pool.get(entry.hash)) return undefined;
        // The chain's fee may come back to what the operation offers, so it waits.
        if (entry.op.maxFeePerGas < prices.baseFee) return undefined;
        const result = await catchRefusal(() => checkFees(entry, prices, config));
        if (result instanceof RefusedError) {
          mempool.dropInvalid(entry, result.refusal);
          return undefined;
        }
        return (await stillHolds(entry, view, context)) ? entry : revalidate(entry, build);
      },
    });
  }

  async #send(
    entries: readonly PoolEntry[],
    request: CallRequest,
    { view }: BuildContext,
    check?: TrialCheck,
  ): Promise<Bundle> {
    const { context, follower, mempool } = this.components;
    const hashes = entries.map(({ hash }) => hash);
    let isSubmitted = false;
    const submit = (): void => mempool.markSubmitted(hashes, (isSubmitted = true));
    // Clients hear nothing of a trial that fails.
    const checkAndSubmit: TrialCheck | undefined =
      check && ((...trial) => check(...trial).then(submit));
    if (!check) submit();
    // If the node goes away here, the operations wait again. Should the bundle have been mined,
    // its block ends them before the next one is packed; and a nonce is good only once.
    const bundle = await submitBundle(request, entries, view, context, checkAndSubmit)
      .then((mined) => follower.sync().then(() => mined))
      .finally(() => isSubmitted && mempool.markSubmitted(hashes, false));
    mempool.record(bundle);
    if (bundle.failure) await this.#afterRevert(entries, bundle.failure);
    return bundle;
  }

  /** The state changed between the dry run and the block. */
  async #afterRevert(
    entries: readonly PoolEntry[],
    { index, ...refusal }: NonNullable<Bundle['failure']>,
  ): Promise<void> {
    const { context, follower, mempool } = this.components;
    const build = { view: await follower.sync(), mempool, context };
    const named = index === undefined ? undefined : entries[index];
    if (named && mempool.pool.get(named.hash))
      await dropFailing(entries, { refusal, index }, build);
    for (const { hash } of entries) {
      const entry = mempool.pool.get(hash);
      if (!entry) continue;
      const failedBundles = entry.failedBundles + 1;
      mempool.pool.update({ ...entry, failedBundles });
      if (failedBundles < MAX_FAILED_BUNDLES) continue;
      const message = `${failedBundles} bundles with it were reverted. The last: ${refusal.message}`;
      mempool.drop(
        entry,
        { message, rpcCode: refusal.rpcCode, hint: 'Send it again.' },
        entry.counted,
      );
    }
  }
}
