import type { Hex } from '../../base/bytes';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import { uniformCodeSizes } from '../../protocol/cost';
import { readDeposit, readNonce } from '../../protocol/ledger';
import { encodeUserOp, unpackNonce, type UserOperation } from '../../protocol/operation';
import { maxBundleWeight } from '../building/bundle-call';
import { entitiesOf } from '../entities';
import { pricesOf } from '../fees';
import type { Components } from '../components';
import {
  catchRefusal,
  detailedRefusal,
  invalidFields,
  RefusedError,
  type Refusal,
} from '../refusal';
import {
  checkFees,
  checkFitsBundle,
  checkSize,
  checkVerificationLimits,
} from '../validation/limits';
import { NOT_VALIDATED } from '../validation/result';
import { validate } from '../validation/validate';
import { checkAdmission, checkPaymasterDeposit, chooseEviction } from './admission';

function makeRoom(op: UserOperation, baseFee: bigint, { context, mempool }: Components): void {
  if (mempool.pool.size < context.config.maxPoolSize) return;
  const ancestors = mempool.pool.ancestorsOf(op);
  const evictable = mempool.waiting().filter((entry) => !ancestors.includes(entry));
  const evicted = chooseEviction(op, evictable, baseFee);
  const reason = {
    message: 'Evicted: the pool is full of operations that pay more',
    rpcCode: BUNDLER_CODES.invalidFields,
    hint: 'Send it again with higher fees.',
  };
  mempool.drop(evicted, reason, evicted.counted);
}

/** AA25, with the nonce that would do. `unused` is the chain's next one of the operation's key. */
function nonceRefusal(op: UserOperation, unused: bigint, { mempool }: Components): Refusal {
  const nextNonce = mempool.pool.nonceFrom(op.sender, unused);
  const [next, found] = [nextNonce, op.nonce].map((nonce) => unpackNonce(nonce).sequence);
  const why =
    op.nonce >= unused && op.nonce <= nextNonce
      ? 'a pending operation before it is no longer valid, or uses it up'
      : `expected the sequence ${next}, found ${found}`;
  return { ...detailedRefusal(op, 'AA25', why), details: { nextNonce } };
}

/** Validates a new operation and puts it in the pool, or throws `RefusedError`. */
export async function addOperation(
  op: UserOperation,
  hash: Hex,
  components: Components,
): Promise<void> {
  const { context, mempool, follower } = components;
  const { config } = context;
  const size = checkSize(op, config);
  checkVerificationLimits(op, config);

  // Whatever can be refused without running a contract is refused first.
  const view = await follower.sync();
  const prices = await pricesOf(view, context);
  const maxWeight = await maxBundleWeight(view.state, context);
  const checkPaying = (member: Parameters<typeof checkFees>[0]): void => {
    checkFitsBundle(member, { maxWeight, surplus: prices.schedule.surplus }, config);
    checkFees(member, prices, config);
  };
  checkPaying({ op, size, validation: { codeSizes: uniformCodeSizes(0n), contextSize: 0 } });
  const addresses = entitiesOf(op).map(({ address }) => address);
  checkAdmission(
    { op, hash, staked: await view.stakedAmong(addresses, config) },
    mempool.admission,
  );

  const ancestors = mempool.pool.ancestorsOf(op);
  const { key } = unpackNonce(op.nonce);
  const validation = await catchRefusal(() => validate({ op, hash, ancestors }, view, context));
  if (validation instanceof RefusedError) {
    if (validation.refusal.code !== 'AA25') throw validation;
    const unused = await readNonce(view.ledger, op.sender, key);
    throw new RefusedError(nonceRefusal(op, unused, components), validation.evidence);
  }
  checkPaying({ op, size, validation });

  // Blocks and other operations may have come meanwhile. From the last read on, nothing awaits.
  let [latest, nonce, deposit] = [view, 0n, 0n];
  do {
    latest = await follower.sync();
    nonce = await readNonce(latest.ledger, op.sender, key);
    deposit = op.paymaster ? await readDeposit(latest.ledger, op.paymaster) : 0n;
  } while (latest.block.hash !== follower.head.hash);

  if (op.nonce < nonce) throw new RefusedError(nonceRefusal(op, nonce, components));
  const { staked, aggregation } = validation;
  const candidate = { op, hash, staked, aggregator: aggregation?.aggregator };
  const replaced = checkAdmission(candidate, mempool.admission);
  if (replaced && mempool.submitted.has(replaced.hash)) {
    const message = 'The operation with this nonce is already in a bundle';
    throw invalidFields(message, `Wait for the receipt of ${replaced.hash}.`);
  }
  checkPaymasterDeposit(op, deposit, mempool.admission);
  if (!replaced) makeRoom(op, prices.baseFee, components);
  const { number, timestamp } = latest.block;
  mempool.accept({ hash, op, size, arrived: { number, timestamp }, validation });
}

export function addWithoutChecks(
  op: UserOperation,
  hash: Hex,
  { mempool, follower }: Components,
): void {
  // Pooled again, it would lose its receipt.
  const known = mempool.status(hash);
  if (known && known.status !== 'dropped' && known.status !== 'pending') return;
  const { number, timestamp } = follower.head;
  const size = encodeUserOp(op).length;
  mempool.accept({ hash, op, size, arrived: { number, timestamp }, validation: NOT_VALIDATED });
}
