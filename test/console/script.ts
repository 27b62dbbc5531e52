// What others do to the devnet while a user is at the console.

import { readFileSync } from 'node:fs';
import { UNIT } from '../../harness/base/amount';
import { concat, fromHex, fromText, toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import { devKey } from '../../harness/base/keys';
import { packageFile } from '../../harness/base/package-files';
import type { Call } from '../../harness/client';
import { devnetClient } from '../../web/net/devnet-client';
import { client, devnet, seen } from './user';

export const DAY = 86_400_000;

export const setup = () => devnetClient(devnet.console).call('console_setup');

/** The console's account of a development key, as that key's owner would script it. */
export async function accountOf(key: string) {
  return client.modularAccount({ factory: (await setup()).factory, owners: [devKey(key)] });
}

/** Deploys the account of a key, with guardians. It is then the one that `onChain` reads. */
export async function guarded(key: string, members: string[], { delay = 2 * DAY } = {}) {
  const account = await accountOf(key);
  const guardians = { members, threshold: members.length, delay: BigInt(delay) };
  await account.send({ calls: [account.calls.setGuardians(guardians)], sponsor: 'demoSponsor' });
  seen.account = account.address;
  return account;
}

/** Leaves an operation of a key's account in the pool, and gives its hash. */
export async function pooled(key: string, calls: Call[]) {
  await client.bundler.request('debug_bundler_setBundlingMode', 'manual');
  const prepared = await (await accountOf(key)).prepare({ calls, sponsor: 'demoSponsor' });
  const operation = await prepared.sign();
  await operation.submit();
  return operation.hash;
}

export async function fund(address: string, amount = 10n * UNIT) {
  await client.transact(devKey('alice'), { to: address, value: amount });
}

/** A shipped contract with another code hash, so that the devnet does not know it. */
export function unknownBuildOf(fixture: string) {
  const bundle = JSON.parse(readFileSync(packageFile('fixtures', `${fixture}.contract`), 'utf8'));
  const customSection = concat(Uint8Array.of(0, 5, 4), fromText('mine'));
  const wasm = concat(fromHex(bundle.source.wasm), customSection);
  Object.assign(bundle.source, { wasm: toHex(wasm), hash: toHex(blake2_256(wasm)) });
  return bundle;
}
