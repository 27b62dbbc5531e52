import { base58 } from '@scure/base';
import { concat, equalBytes, fromHex, fromText, isHex, toHex } from './bytes';
import { InputError } from './errors';
import { blake2_512 } from './hash';
import { Memo } from './memo';

/** A 32-byte account id as SS58 with prefix 42, so that equal accounts are equal strings. */
export type Address = string;

const USUAL_PREFIX = 42;
const CHECKSUM_CONTEXT = fromText('SS58PRE');
const addresses = new Memo<string, Address>(10_000);
const accountIds = new Memo<string, Uint8Array | undefined>(10_000);

function checksum(body: Uint8Array): Uint8Array {
  return blake2_512(concat(CHECKSUM_CONTEXT, body)).subarray(0, 2);
}

function toSs58(accountId: Uint8Array, prefix: number): string {
  const head =
    prefix < 64 ? [prefix] : [0x40 | ((prefix & 0xfc) >> 2), (prefix >> 8) | ((prefix & 3) << 6)];
  const body = concat(Uint8Array.from(head), accountId);
  return base58.encode(concat(body, checksum(body)));
}

function readAccountId(text: string): Uint8Array | undefined {
  if (isHex(text)) return text.length === 66 ? fromHex(text) : undefined;
  if (!/^[1-9A-HJ-NP-Za-km-z]{46,50}$/.test(text)) return undefined;
  const bytes = base58.decode(text);
  const prefixLength = (bytes[0] ?? 0) < 64 ? 1 : 2;
  const body = bytes.subarray(0, -2);
  const valid = body.length === prefixLength + 32 && equalBytes(checksum(body), bytes.subarray(-2));
  return valid ? body.slice(prefixLength) : undefined;
}

/**
 * The address of a 32-byte account id.
 *
 *     const address = toAddress(key.publicKey);
 */
export function toAddress(accountId: Uint8Array): Address {
  return addresses.get(toHex(accountId), () => toSs58(accountId, USUAL_PREFIX));
}

/**
 * An address as a chain's own tools show it. It is for people: compare and keep `Address`es.
 *
 *     formatAddress(address, (await client.chain.info()).ss58Prefix);
 */
export function formatAddress(address: Address, prefix: number): string {
  return toSs58(addressBytes(address), prefix);
}

/**
 * Reads SS58 in any prefix, or 32 bytes of hex.
 *
 *     const address = parseAddress(text.trim());
 */
export function parseAddress(text: string): Address | undefined {
  const accountId = accountIds.get(text, () => readAccountId(text));
  return accountId && toAddress(accountId);
}

/**
 * The 32 bytes behind an address. They are shared: do not change them.
 *
 *     const publicKey = addressBytes(address);
 */
export function addressBytes(address: Address): Uint8Array {
  const accountId = accountIds.get(address, () => readAccountId(address));
  if (accountId) return accountId;
  throw new InputError(`Expected an address, found ${JSON.stringify(address)}`, {
    hint: 'An address is SS58 with a valid checksum, or 32 bytes of hex.',
  });
}
