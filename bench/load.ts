// `aa-devnet up` in a process of its own, under load from many WebSocket connections.

import type { Hex } from '../harness/base/bytes';
import { devKey } from '../harness/base/keys';
import type { StatusJson } from '../harness/protocol/bundler-json';
import type { UserOperation } from '../harness/protocol/operation';
import { userOpFromJson } from '../harness/protocol/operation-schema';
import { BundlerClient } from '../harness/sdk/client/bundler-client';
import { signUserOp } from '../harness/sdk/signer';
import { keySigner } from '../harness/sdk/signers/key-signer';
import { showTime, type Row } from './figures';
import { requireSame } from './processes';
import { startServer } from './server';

export interface LoadSize {
  senders: number;
  /** For each sender. */
  operations: number;
  connections: number;
}

const FULL_SIZE: LoadSize = { senders: 200, operations: 10, connections: 50 };
/** What the bundler allows an unstaked sender. */
const MAX_PENDING = 4;

/** Each account is deployed by a sponsored operation, which later serves as the model of its others. */
function setUp(senders: number): object {
  const names = Array.from({ length: senders }, (_, index) => `wallet${index}`);
  return {
    name: 'load',
    contracts: { counter: { fixture: 'counter' } },
    accounts: Object.fromEntries(names.map((name) => [name, { kind: 'simple', owner: 'bob' }])),
    paymasters: { sponsor: { kind: 'verifying', signer: 'charlie', deposit: '10000 UNIT' } },
    steps: names.map((op) => ({
      op,
      paymaster: 'sponsor',
      calls: [{ call: 'counter.increment' }],
    })),
  };
}

/** For each sender, its next operations in order. Signing is no part of the measurement. */
async function signAhead(
  client: BundlerClient,
  senders: number,
  count: number,
): Promise<UserOperation[][]> {
  const domain = await client.domain();
  const signer = keySigner(devKey('bob'));
  const rows: UserOperation[][] = [];
  for (const done of await client.request('aa_getHistory', null, senders)) {
    const {
      sender,
      callData,
      paymaster = '',
    } = userOpFromJson('receipt' in done && done.userOperation);
    const parties = { signer, sponsor: client.sponsor(paymaster) };
    const first = await client.prepare({ sender, callData }, parties);
    const drafts = Array.from({ length: count }, (_, at) => ({
      ...first,
      nonce: first.nonce + BigInt(at),
    }));
    rows.push(await Promise.all(drafts.map((draft) => signUserOp(draft, domain, parties))));
  }
  return rows;
}

async function timedSend(
  client: BundlerClient,
  op: UserOperation,
  latencies: number[],
): Promise<Hex> {
  const start = performance.now();
  const hash = await client.send(op);
  latencies.push(performance.now() - start);
  return hash;
}

/** Sends its senders' operations one at a time, and waits for the last of them to end. */
async function drive(
  url: string,
  rows: UserOperation[][],
  latencies: number[],
): Promise<StatusJson[]> {
  const client = new BundlerClient(url);
  const ended: StatusJson[] = [];
  let wake = (): void => undefined;
  const hear = (current: StatusJson): void => {
    if (current.status !== 'pending' && current.status !== 'submitted') ended.push(current);
    wake();
  };
  const endOf = async (hash: Hex | undefined): Promise<void> => {
    while (hash && !ended.some(({ userOpHash }) => userOpHash === hash)) {
      await new Promise<void>((resolve) => (wake = resolve));
    }
  };
  await client.domain();
  for (const [op] of rows)
    await client.subscribe('userOperationStatus', hear, { sender: op?.sender });

  const inTurn = (rows[0] ?? []).flatMap((_, at) => rows.flatMap((row) => row[at] ?? []));
  const hashes: Hex[] = [];
  for (const op of inTurn) {
    await endOf(hashes[hashes.length - MAX_PENDING * rows.length]);
    hashes.push(await timedSend(client, op, latencies));
  }
  for (const hash of hashes) await endOf(hash);
  client.close();
  return ended;
}

function percentile(values: readonly number[], share: number): string {
  const sorted = values.toSorted((a, b) => a - b);
  return showTime(sorted.slice(Math.floor((sorted.length - 1) * share)).slice(0, 1));
}

/** It is one long run, so it takes no rounds. */
export async function* load(_rounds?: number, size = FULL_SIZE): AsyncIterable<Row> {
  const { senders, operations, connections } = size;
  const server = await startServer(setUp(senders));
  const client = new BundlerClient(server.url);
  const signed = await signAhead(client, senders, operations + 1);

  const rows = signed.map((row) => row.slice(0, operations));
  const shares = Array.from({ length: connections }, (_, connection) =>
    rows.filter((_row, index) => index % connections === connection),
  );
  const underLoad: number[] = [];
  const start = performance.now();
  const ended = (
    await Promise.all(shares.map((share) => drive(server.url, share, underLoad)))
  ).flat();
  const seconds = (performance.now() - start) / 1000;

  // The counter emits its new count, so each run of an operation has a log of its own.
  const counts = ended.map((each) =>
    each.status === 'included' ? each.receipt.logs[0]?.data : 'none',
  );
  const total = senders * operations;
  requireSame('how many operations ran', {
    sent: total,
    ended: ended.length,
    included: ended.filter(({ status }) => status === 'included').length,
    distinct: new Set(counts).size,
  });

  await client.request('debug_bundler_setBundlingMode', 'manual');
  const alone: number[] = [];
  for (const row of signed) await timedSend(client, row[operations] as UserOperation, alone);
  client.close();
  const memory = Math.round((await server.stop()) / 1e6);

  yield {
    work: `${total} sponsored operations from ${senders} senders over ${connections} connections`,
    measured:
      `${(total / seconds).toFixed(0)} a second, each included once; accepted in ${showTime(underLoad)} ` +
      `(99th percentile ${percentile(underLoad, 0.99)}); peak memory ${memory} MB`,
  };
  yield {
    work: 'Validating one sponsored operation, rules on, from request to reply',
    measured: `${showTime(alone)} (99th percentile ${percentile(alone, 0.99)}); the aim is 25 ms`,
  };
}
