// How long a client's read waits while `up` works through passkey and BLS operations.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Hex } from '../harness/base/bytes';
import { userOpFromJson } from '../harness/protocol/operation-schema';
import { BundlerClient } from '../harness/sdk/client/bundler-client';
import { signUserOp } from '../harness/sdk/signer';
import { blsSigner, devBlsKey } from '../harness/sdk/signers/bls-signer';
import { modularSigner, passkeyProver } from '../harness/sdk/signers/modular-signer';
import { devPasskey } from '../harness/sdk/signers/software-passkey';
import { showTime, type Row } from './figures';
import { requireSame } from './processes';
import { startServer } from './server';

const SENDERS = 4;
const OPERATIONS = 4;
const LIMIT_MS = 250;

const names = (kind: string): string[] =>
  Array.from({ length: SENDERS }, (_, at) => `${kind}${at}`);

function setUp(): object {
  const balance = '500 UNIT';
  const accounts = {
    ...Object.fromEntries(
      names('bls').map((name) => [
        name,
        { kind: 'bls', aggregator: 'group', owner: 'bob', balance },
      ]),
    ),
    ...Object.fromEntries(
      names('passkey').map((name) => [name, { kind: 'passkey', passkeys: ['laptop'], balance }]),
    ),
  };
  return {
    name: 'waiting',
    contracts: { counter: { fixture: 'counter' } },
    aggregators: { group: { kind: 'bls' } },
    accounts,
    steps: Object.keys(accounts).map((op) => ({ op, calls: [{ call: 'counter.increment' }] })),
  };
}

/** It is one run, so it takes no rounds. */
export async function* waiting(): AsyncIterable<Row> {
  const server = await startServer(setUp());
  const client = new BundlerClient(server.url);
  const domain = await client.domain();
  const passkey = devPasskey('laptop');
  const signers = [
    blsSigner(devBlsKey('bob')),
    modularSigner([passkeyProver([passkey], (challenge) => passkey.assert(challenge))]),
  ];
  const rows = [];
  for (const done of await client.request('aa_getHistory', null, 2 * SENDERS)) {
    const { sender, callData, signature } = userOpFromJson('receipt' in done && done.userOperation);
    const parties = { signer: signers[signature.length > 100 ? 1 : 0] as (typeof signers)[number] };
    const first = await client.prepare({ sender, callData }, parties);
    const drafts = Array.from({ length: OPERATIONS }, (_, at) => ({
      ...first,
      nonce: first.nonce + BigInt(at),
    }));
    rows.push(await Promise.all(drafts.map((draft) => signUserOp(draft, domain, parties))));
  }

  const sending = Promise.all(
    rows.map(async (row) => {
      const hashes: Hex[] = [];
      for (const op of row) hashes.push(await client.send(op));
      return Promise.all(hashes.map((hash) => client.waitForReceipt(hash)));
    }),
  );
  let isDone = false;
  const receipts = sending.finally(() => (isDone = true));
  const reader = new BundlerClient(server.url.replace('ws', 'http'));
  const waits: number[] = [];
  while (!isDone) {
    const began = performance.now();
    await reader.request('eth_supportedEntryPoints');
    waits.push(performance.now() - began);
    await sleep(5);
  }
  const included = (await receipts).flat().filter(({ success }) => success).length;
  requireSame('how many operations ran', { sent: 2 * SENDERS * OPERATIONS, included });
  client.close();
  await server.stop();
  const longest = Math.max(...waits);
  yield {
    work: `A read while ${included} passkey and BLS operations arrive at once, against ${LIMIT_MS} ms`,
    measured: `at most ${showTime([longest])}, and ${showTime(waits)} in the median`,
    ratios: [longest / LIMIT_MS],
    target: { atMost: 1 },
  };
}
