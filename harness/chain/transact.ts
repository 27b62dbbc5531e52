import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { KeyPair } from '../base/keys';
import { memoize } from '../base/memo';
import { Queue } from '../base/queue';
import { NO_WEIGHT, type Weight } from '../base/weight';
import type { Type, Value } from '../scale/types';
import { asFields, asInteger, asVariant, asWeight } from '../scale/value';
import { nonceOf } from './accounts';
import type { BlockInfo, Chain, ChainState, ExtrinsicRef, TrialBlock } from './chain';
import { toDispatchError, type DispatchError } from './dispatch-error';
import { isEvent, readEvents, type ChainEvent } from './events';
import { signExtrinsic } from './extrinsic';
import { hashOf } from './header';
import { InvalidTransactionError } from './invalid-transaction';
import type { RuntimeMetadata } from './metadata';

/** What an extrinsic's events say about it. */
export interface ExtrinsicOutcome {
  events: ChainEvent[];
  /** Why it failed, or why the first call inside it did, as in a `sudo` or a `batch`. */
  error: DispatchError | undefined;
  fee: bigint;
  /** Of the whole extrinsic, as charged. */
  weight: Weight;
}

/** Who sends an extrinsic. One that is impersonated submits it in its own way. */
export interface Caller extends KeyPair {
  readonly submit?: Chain['submit'];
}

export interface TransactionReceipt extends ExtrinsicOutcome {
  ref: ExtrinsicRef;
  hash: Hex;
  block: BlockInfo;
}

/** Sees an extrinsic's block before it is mined, and throws to refuse it. See `Trials`. */
export type TrialCheck = (receipt: TransactionReceipt, block: TrialBlock) => Promise<void>;

/** The `DispatchError` that a value is, or that it holds as a result of dispatching does. */
function errorIn(type: Type, value: Value): Value | undefined {
  if (type.kind === 'fields') {
    return type.fields
      .map(({ name, type: inner }) => name && errorIn(inner, asFields(value)[name] ?? null))
      .find(Boolean);
  }
  if (type.kind !== 'enum') return undefined;
  if (type.name === 'DispatchError') return value;
  const failure = type.name === 'Result' && type.variants.find(({ name }) => name === 'Err');
  const { name, payload } = asVariant(value);
  return failure && name === 'Err' ? errorIn(failure.payload, payload) : undefined;
}

/** Without an index, it is that of what the block ran outside its extrinsics. */
export function extrinsicOutcome(
  metadata: RuntimeMetadata,
  eventsOfBlock: readonly ChainEvent[],
  index: number | undefined,
): ExtrinsicOutcome {
  const events = eventsOfBlock.filter(({ extrinsic }) => extrinsic === index);
  let error: Value | undefined;
  let fee = 0n;
  let weight = NO_WEIGHT;
  for (const event of events) {
    const { pallet, name, fields } = event;
    if (isEvent(event, 'TransactionPayment', 'TransactionFeePaid')) {
      fee = asInteger(fields.actual_fee);
    } else if (pallet === 'System' && fields.dispatch_info !== undefined) {
      weight = asWeight(asFields(fields.dispatch_info).weight);
      error = fields.dispatch_error ?? error;
    } else {
      // Sudo, Utility, Proxy, Multisig and the like succeed, and tell of a failed call by an event.
      const { payload } = metadata.event(`${pallet}.${name}`);
      if (payload.kind === 'fields') error ??= errorIn(payload, fields);
    }
  }
  return { events, fee, weight, error: error ? toDispatchError(metadata, error) : undefined };
}

/** Other processes on the same node may take a shared key's nonce first, this many times. */
const MAX_ATTEMPTS = 50;

// A signer's next nonce is known only once its last extrinsic is in a block.
const signerQueues = memoize<Chain, Map<Address, Queue>>(() => new Map());

function queueOf(chain: Chain, signer: Address): Queue {
  const queues = signerQueues(chain);
  const queue = queues.get(signer) ?? new Queue();
  queues.set(signer, queue);
  return queue;
}

/**
 * Signs an encoded call, submits it and waits for its block. A call that fails is a receipt with
 * an `error`; one that the chain will not include throws `InvalidTransactionError`.
 */
export function transact(
  chain: Chain,
  signer: Caller,
  call: Uint8Array,
  check?: TrialCheck,
): Promise<TransactionReceipt> {
  return queueOf(chain, signer.address).run(async () => {
    for (let attempt = 1; ; attempt++) {
      try {
        return await signAndSubmit(chain, signer, call, check);
      } catch (error) {
        const isOvertaken = error instanceof InvalidTransactionError && error.reason === 'Stale';
        if (!isOvertaken || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  });
}

async function signAndSubmit(
  chain: Chain,
  signer: Caller,
  call: Uint8Array,
  check: TrialCheck | undefined,
): Promise<TransactionReceipt> {
  const before = await chain.state();
  const { metadata } = before;
  const nonce = await nonceOf(before, signer.address);
  const { genesisHash } = chain;
  const extrinsic = signExtrinsic({ metadata, genesisHash, signer, nonce, call });
  const receiptOf = async (ref: ExtrinsicRef, after: ChainState): Promise<TransactionReceipt> => {
    const outcome = extrinsicOutcome(metadata, await readEvents(after, metadata), ref.index);
    return { ...outcome, ref, hash: hashOf(extrinsic), block: after.block };
  };
  if (!check) {
    const ref = await (signer.submit ? signer.submit(extrinsic) : chain.submit(extrinsic));
    return receiptOf(ref, await chain.state(ref.blockHash));
  }
  if (!chain.trials) throw new TypeError('This chain cannot try a block');
  let receipt: TransactionReceipt | undefined;
  await chain.trials.submit(extrinsic, async (block) => {
    receipt = await receiptOf(block.ref, block.after);
    await check(receipt, block);
  });
  return receipt as TransactionReceipt;
}
