// What a Substrate node and its clients both know of the JSON that they exchange.

import type { Hex } from '../base/bytes';
import { RpcError } from '../rpc/protocol';
import { decodeHeader, encodeHeader } from './header';
import { InvalidTransactionError } from './invalid-transaction';

export interface JsonHeader {
  parentHash: Hex;
  number: string;
  stateRoot: Hex;
  extrinsicsRoot: Hex;
  digest: { logs: Hex[] };
}

export interface JsonBlock {
  block: { header: JsonHeader; extrinsics: Hex[] };
}

export function headerToJson(encoded: Uint8Array): JsonHeader {
  const { logs, number, ...hashes } = decodeHeader(encoded);
  return { ...hashes, number: `0x${number.toString(16)}`, digest: { logs } };
}

export function headerFromJson({ number, digest, ...hashes }: JsonHeader): Uint8Array {
  return encodeHeader({ ...hashes, number: Number(number), logs: digest.logs });
}

export const POOL_CODES = {
  badFormat: 1001,
  unverifiable: 1002,
  invalid: 1010,
  unknownValidity: 1011,
  banned: 1012,
  alreadyImported: 1013,
  priorityTooLow: 1014,
  full: 1016,
} as const;

/** A node's words for each `InvalidTransaction`. Clients match on them. */
const NODE_WORDS: Readonly<Record<string, string>> = {
  Call: 'Transaction call is not expected',
  Payment: 'Inability to pay some fees (e.g. account balance too low)',
  Future: 'Transaction will be valid in the future',
  Stale: 'Transaction is outdated',
  BadProof: 'Transaction has a bad signature',
  AncientBirthBlock: 'Transaction has an ancient birth block',
  ExhaustsResources: 'Transaction would exhaust the block limits',
  BadSigner: 'Invalid signing address',
};

export function toPoolError({ reason, message }: InvalidTransactionError): RpcError {
  if (reason === 'Undecodable') {
    return new RpcError(POOL_CODES.badFormat, `Extrinsic has invalid format: ${message}`);
  }
  return new RpcError(POOL_CODES.invalid, 'Invalid Transaction', NODE_WORDS[reason] ?? message);
}

export function fromPoolError({ code, message, data }: RpcError): InvalidTransactionError {
  if (code === POOL_CODES.badFormat || code === POOL_CODES.unverifiable) {
    return new InvalidTransactionError('Undecodable', 'the runtime cannot decode it');
  }
  // Either way another extrinsic with this nonce came first.
  if (code === POOL_CODES.priorityTooLow || code === POOL_CODES.banned) {
    return new InvalidTransactionError('Stale');
  }
  const reason = Object.keys(NODE_WORDS).find((name) => NODE_WORDS[name] === data);
  if (reason) return new InvalidTransactionError(reason);
  return new InvalidTransactionError('Refused', typeof data === 'string' ? data : message);
}
