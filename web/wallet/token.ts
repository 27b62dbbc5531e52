import { u128 } from 'scale-ts';
import type { Address } from '../../harness/base/address';
import { NO_BYTES } from '../../harness/base/bytes';
import type { Call } from '../../harness/protocol/calls';
import { address, bytes, messageInput, selectorOf } from '../../harness/protocol/codecs';
import type { Asset } from './amounts';

const input = (name: string, ...args: Uint8Array[]): Uint8Array =>
  messageInput(selectorOf(`PSP22::${name}`), ...args);

/** The inputs of a PSP22 token's messages. */
export const tokenMessages = {
  balanceOf: (holder: Address): Uint8Array => input('balance_of', address.enc(holder)),
  transfer: (to: Address, amount: bigint): Uint8Array =>
    input('transfer', address.enc(to), u128.enc(amount), bytes.enc(NO_BYTES)),
  approve: (spender: Address, amount: bigint): Uint8Array =>
    input('approve', address.enc(spender), u128.enc(amount)),
};

export function transferCall({ token }: Asset, to: Address, amount: bigint): Call {
  return token ? { to: token, data: tokenMessages.transfer(to, amount) } : { to, value: amount };
}
