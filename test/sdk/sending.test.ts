// One send is one payment: at the same time as others, and whatever the network loses.

import fc from 'fast-check';
import { DroppedError, OutcomeUnknownError, transfer, UNIT } from '../../harness/client';
import { closing, until } from '../node/helpers';
import { caught, dave, proxyTo, servedDevnet, type Fault } from './devnet';

const devnet = servedDevnet();
const keep = closing();
const SEND = 'eth_sendUserOperation';
const pay = (amount: bigint) => ({ calls: [transfer(dave, amount)] });
const poolSize = async () => (await devnet.client.bundler.request('aa_getPool')).length;

/** Gives what dave has gained since. */
async function watchDave() {
  const before = await devnet.client.balanceOf(dave);
  return async () => (await devnet.client.balanceOf(dave)) - before;
}

async function behindProxy(faultFor: (method: string) => Fault | undefined, options = {}) {
  const { place } = await devnet.newAccount();
  const proxy = keep(await proxyTo(devnet.up.bundler, faultFor));
  const client = await devnet.connect({ bundler: proxy.url, ...options });
  return { client, account: await client.simpleAccount(place) };
}

test('the first send deploys the account, and a later run of the same program does not', async () => {
  const { account, place } = await devnet.newAccount();
  expect(await account.isDeployed()).toBe(false);
  await account.send(pay(1n));
  const again = await (await devnet.connect()).simpleAccount(place);
  expect([again.address, await again.isDeployed()]).toEqual([account.address, true]);
  expect(await again.send(pay(1n))).toMatchObject({ success: true, nonce: 1n });
});

test('sends at the same time get their own nonces, in order, also beyond what the pool holds', async () => {
  const { account } = await devnet.newAccount();
  const gained = await watchDave();
  await devnet.setMode('manual');
  const sends = Promise.all([1, 2, 3, 4, 5, 6, 7].map(() => account.send(pay(7n))));
  await until(async () => (await poolSize()) === 4);
  await devnet.setMode('auto');
  expect((await sends).map(({ nonce }) => nonce)).toEqual([0n, 1n, 2n, 3n, 4n, 5n, 6n]);
  expect(await gained()).toBe(49n);
});

test('a send that fails does not hold up the others', async () => {
  const { account } = await devnet.newAccount();
  const sends = [1n, 1000n * UNIT, 1n].map((amount) => account.send(pay(amount)));
  const ends = await Promise.allSettled(sends);
  expect(ends.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
});

test('several clients of one account each get their send through', async () => {
  const { place } = await devnet.newAccount();
  const gained = await watchDave();
  const accounts = await Promise.all(
    [1, 2, 3].map(async () => (await devnet.connect()).simpleAccount(place)),
  );
  const receipts = await Promise.all(accounts.map((account) => account.send(pay(7n))));
  expect(receipts.map(({ nonce }) => nonce).sort()).toEqual([0n, 1n, 2n]);
  expect(await gained()).toBe(21n);
});

test('another nonce key follows a pending deployment without a second one', async () => {
  const { account } = await devnet.newAccount();
  await devnet.setMode('manual');
  const sends = Promise.all([0n, 5n].map((nonceKey) => account.send({ ...pay(1n), nonceKey })));
  await until(async () => (await poolSize()) === 2);
  await devnet.setMode('auto');
  expect((await sends).map(({ nonce }) => nonce)).toEqual([0n, 5n << 64n]);
});

test('whatever is lost after signing, a send pays exactly once', async () => {
  let faults: (Fault | undefined)[] = [];
  const isAfterSigning = (method) => method === SEND || method === 'getUserOpStatus';
  const { account } = await behindProxy((method) =>
    isAfterSigning(method) ? faults.shift() : undefined,
  );
  const fault = fc.constantFrom<Fault | undefined>(
    'lose request',
    'lose reply',
    'bad gateway',
    undefined,
  );
  await fc.assert(
    fc.asyncProperty(fc.array(fault, { maxLength: 5 }), async (drawn) => {
      faults = [...drawn];
      const gained = await watchDave();
      expect((await account.send(pay(7n))).success).toBe(true);
      expect([await gained(), await poolSize()]).toEqual([7n, 0]);
    }),
    { seed: 19, numRuns: 10, examples: [[['lose reply']], [['lose request']]] },
  );
});

test('a send that is repeated after an unknown outcome waits for the same operation', async () => {
  let fault: Fault | undefined;
  const { account } = await behindProxy((method) => (method === SEND ? fault : undefined));
  const gained = await watchDave();
  fault = 'hang';
  const stop = new AbortController();
  const sending = caught(account.send({ ...pay(7n), signal: stop.signal }));
  await until(async () => (await gained()) === 7n);
  stop.abort();
  const error = await sending;
  expect(error).toBeInstanceOf(OutcomeUnknownError);

  fault = undefined;
  expect((await account.send(pay(7n))).hash).toBe(error.operation.hash);
  expect(await gained()).toBe(7n);
  // Its end has been told, so this is a new payment.
  await account.send(pay(7n));
  expect(await gained()).toBe(14n);
});

test('a wait that runs out leaves the operation to be waited for again', async () => {
  const { account } = await devnet.newAccount();
  await devnet.setMode('manual');
  const operation = await (await account.prepare(pay(1n))).sign();
  await operation.submit();
  const error = await caught(operation.wait({ timeout: 50 }));
  expect(error).toMatchObject({ reason: 'timeout', operation });
  const progress = [];
  const waiting = operation.wait({ onProgress: (now) => progress.push(now) });
  await until(() => progress.length > 0);
  await devnet.bundle();
  expect((await waiting).success).toBe(true);
  expect([progress[0], progress.at(-1)]).toEqual(['pending', 'included']);
});

test.each(['before it left', 'after it was mined'])('a stored send resumes %s', async (when) => {
  const { account } = await devnet.newAccount();
  const gained = await watchDave();
  let stored;
  const sending = account.send({
    ...pay(7n),
    onSigned(operation) {
      stored = JSON.stringify(operation);
      if (when === 'before it left') throw new Error('The page was closed');
    },
  });
  await sending.catch(() => undefined);
  expect(await gained()).toBe(when === 'before it left' ? 0n : 7n);
  const later = await devnet.connect();
  const receipts = await Promise.all(
    [stored, JSON.parse(stored)].map((it) => later.resume(it).wait()),
  );
  expect(receipts.map(({ hash }) => hash)).toEqual(Array(2).fill(JSON.parse(stored).hash));
  expect(await gained()).toBe(7n);

  const changed = (changes) => () => later.resume({ ...JSON.parse(stored), ...changes });
  expect(changed({ version: 2 })).toThrow('version: expected 1, found 2');
  expect(changed({ chainId: '0x00' })).toThrow('another chain');
  expect(changed({ hash: '0x00' })).toThrow('hash: expected');
  expect(() => later.resume('{')).toThrow('not JSON');
});

test('a bundler that has forgotten a mined operation does not make it look refused', async () => {
  let hasForgotten = false;
  const { client, account } = await behindProxy((method) =>
    hasForgotten && method === 'getUserOpStatus' ? { result: { status: 'unknown' } } : undefined,
  );
  const operation = await (await account.prepare(pay(7n))).sign();
  await operation.wait();
  hasForgotten = true;
  const error = await caught(client.resume(JSON.stringify(operation)).wait());
  expect([error.name, error.reason]).toEqual(['OutcomeUnknownError', 'forgotten']);
});

test('a prepared operation is one payment, however often it is sent', async () => {
  const { account } = await devnet.newAccount();
  const gained = await watchDave();
  const prepared = await account.prepare({ ...pay(7n), sponsor: 'sponsor' });
  const receipts = [
    ...(await Promise.all([prepared.send(), prepared.send()])),
    await prepared.send(),
  ];
  expect([new Set(receipts.map(({ hash }) => hash)).size, await gained()]).toEqual([1, 7n]);
});

test('an operation that is dropped says so', async () => {
  const { account } = await devnet.newAccount();
  await devnet.setMode('manual');
  const sending = caught(account.send(pay(1n)));
  await until(async () => (await poolSize()) === 1);
  await devnet.client.bundler.request('debug_bundler_clearMempool');
  expect(await sending).toBeInstanceOf(DroppedError);
  expect((await sending).message).toBe('The pool was cleared');
});

test('a send that had to wait for room in the pool is still not paid twice by its retry', async () => {
  const { account } = await devnet.newAccount();
  const gained = await watchDave();
  await devnet.setMode('manual');
  const ahead = [1, 2, 3, 4].map(() => account.send(pay(1n)));
  const stop = new AbortController();
  let isSigned = false;
  const last = caught(
    account.send({
      ...pay(100n),
      signal: stop.signal,
      onSigned: () => (isSigned = true),
      onProgress: (now) => now === 'pending' && stop.abort(),
    }),
  );
  await until(() => isSigned);
  await devnet.bundle();
  const { operation } = await last;
  await devnet.setMode('auto');
  await Promise.all(ahead);
  expect((await account.send(pay(100n))).hash).toBe(operation.hash);
  expect(await gained()).toBe(104n);
});
