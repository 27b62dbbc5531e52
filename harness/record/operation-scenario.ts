import type { Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { RefusedError } from '../bundler/refusal';
import { blockBefore } from '../bundler/trace-operation';
import type { Receipt } from '../bundler/types';
import type { BlockInfo, ChainState } from '../chain/chain';
import type { DevnetContext } from '../devnet/context';
import { contextOf } from '../devnet/methods';
import { startDevnet } from '../devnet/start';
import { saveDevnet } from '../devnet/persist/saved-state';
import { unpackNonce, userOpHash, type UserOperation } from '../protocol/operation';
import { operationEnding } from './operation-ending';
import { toScenarioFile } from './scenario-file';
import { operationStep, rejection, type Written } from './steps';

/** An operation, and how it ends: in the pool or a bundle, unless it is refused on arrival. */
interface ExpectedOperation {
  op: UserOperation;
  ending: Written;
  isRefused?: boolean;
}

interface Reproduction {
  start: BlockInfo;
  state: Uint8Array;
  operations: ExpectedOperation[];
  /** Of the bundle's block. */
  timestamp?: number;
}

/** `start` is the state on which a replay prepares the operations. */
async function withEndings(
  { bundler, names }: DevnetContext,
  hashes: readonly Hex[],
  start: ChainState,
): Promise<ExpectedOperation[]> {
  const operations: ExpectedOperation[] = [];
  for (const status of hashes.map((hash) => bundler.status(hash))) {
    if (!status?.op) continue;
    const ending = await operationEnding(status, { names, state: start, isStart: true });
    operations.push({ op: status.op, ending: ending ?? { pooled: true } });
  }
  return operations;
}

async function asMined(devnet: DevnetContext, receipt: Receipt): Promise<Reproduction> {
  const { chain, bundler } = devnet;
  const { hash, timestamp } = receipt;
  const start = await blockBefore(chain, receipt);
  const mates = bundler.bundles().findLast(({ hashes }) => hashes.includes(hash))?.hashes;
  const state = await saveDevnet(devnet, { at: start.hash });
  const operations = await withEndings(devnet, mates ?? [hash], await chain.state(start.hash));
  return { start, state, operations, timestamp };
}

function buildsOn(op: UserOperation, other: UserOperation): boolean {
  if (other.sender !== op.sender) return false;
  const isSameKey = unpackNonce(other.nonce).key === unpackNonce(op.nonce).key;
  return isSameKey ? other.nonce < op.nonce : Boolean(other.factory) && !op.factory;
}

/** Why it was dropped may have passed, and how a pending one ends is open. So a copy tries it. */
async function asItWouldRun(devnet: DevnetContext, op: UserOperation): Promise<Reproduction> {
  const start = devnet.bundler.head;
  const earlier = devnet.bundler.pool().filter((other) => buildsOn(op, other));
  // A replacement arrives after what builds on it.
  earlier.sort((a, b) => Number(buildsOn(a, b)) - Number(buildsOn(b, a)));
  const state = await saveDevnet(devnet, { at: start.hash });
  const copy = await startDevnet({ state, coverageDir: false, bundler: { mode: 'manual' } });
  try {
    const [hashes, refused]: [Hex[], ExpectedOperation[]] = [[], []];
    for (const each of [...earlier, op]) {
      try {
        hashes.push(await copy.bundler.send(each));
      } catch (error) {
        if (!(error instanceof RefusedError)) throw error;
        refused.push({ op: each, ending: rejection(error.refusal), isRefused: true });
      }
    }
    await copy.bundler.bundleAll();
    const operations = await withEndings(
      contextOf(copy),
      hashes,
      await copy.chain.state(start.hash),
    );
    return { start, state, operations: [...operations, ...refused] };
  } finally {
    await copy.close();
  }
}

/**
 * A scenario file that sends an operation again. One that was mined comes with the others of its
 * bundle, on the state that they met; any other after those that it builds on, on the state of now.
 */
export async function operationScenario(devnet: DevnetContext, hash: Hex): Promise<string> {
  const { bundler, names } = devnet;
  const status = bundler.status(hash);
  if (!status?.op) throw new InputError(`The bundler does not know the operation ${hash}`);
  const { start, state, operations, timestamp } = await ('receipt' in status
    ? asMined(devnet, status.receipt)
    : asItWouldRun(devnet, status.op));

  const ops: Record<string, Written> = {};
  const sending = operations.map(({ op, ending, isRefused }, index): Written => {
    const step = operationStep(op, names);
    if (isRefused) return { ...step, hold: true, expect: ending };
    const label = userOpHash(op, bundler.domain) === hash ? 'chosen' : `op${index + 1}`;
    ops[label] = ending;
    return { op: step.op, as: label, hold: true, ...step };
  });
  const bundling = Object.keys(ops).length > 0 ? [{ bundle: 'now', expect: { ops } }] : [];
  const again = status.status === 'dropped' ? ', sent again after it was dropped' : '';
  return toScenarioFile([
    {
      name: `Operation ${hash.slice(0, 10)} of ${names.nameOf(status.op.sender)}${again}`,
      state,
      startedAt: start.timestamp,
      entries: [{ steps: sending }, { steps: bundling, timestamp }],
    },
  ]);
}
