import type { Hex } from '../../base/bytes';
import type { HealthJson, ReputationJson, StatusJson } from '../../protocol/bundler-json';
import { toQuantity } from '../../protocol/operation-json';
import type { Bundler } from '../bundler';
import { succeedsWithin } from '../timeout';
import { reputationToJson, statusToJson } from './json';

// What JSON-RPC and REST both answer.

const SYNC_TIMEOUT = 2000;

/** Whether the chain answers. What the bundler knows can be told even if it does not. */
export function catchUp(bundler: Bundler): Promise<boolean> {
  return succeedsWithin(bundler.sync(), SYNC_TIMEOUT);
}

export async function statusOf(bundler: Bundler, hash: Hex): Promise<StatusJson> {
  await catchUp(bundler);
  const current = bundler.status(hash);
  if (!current) return { userOpHash: hash, status: 'unknown' };
  return statusToJson(current, bundler.domain.entryPoint);
}

export async function poolOf(bundler: Bundler): Promise<StatusJson[]> {
  await catchUp(bundler);
  return bundler
    .history()
    .filter(({ status }) => status === 'pending' || status === 'submitted')
    .map((current) => statusToJson(current, bundler.domain.entryPoint));
}

export async function reputationsOf(bundler: Bundler): Promise<ReputationJson[]> {
  await catchUp(bundler);
  return bundler.reputations().map(reputationToJson);
}

export async function healthOf(bundler: Bundler): Promise<HealthJson> {
  // Fees come from the EntryPoint, which a node that restarts with a new chain has lost.
  const status = (await succeedsWithin(bundler.fees(), SYNC_TIMEOUT)) ? 'ok' : 'degraded';
  const { domain, head, poolSize, config } = bundler;
  const { mode, unsafe } = config;
  return { status, ...domain, blockNumber: toQuantity(head.number), poolSize, mode, unsafe };
}
