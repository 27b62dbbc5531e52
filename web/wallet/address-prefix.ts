// The wallet compares and keeps addresses with prefix 42, and shows them with the chain's own.

import { formatAddress, parseAddress } from '../../harness/client';

const KEPT_ADDRESS = /\b5[1-9A-HJ-NP-Za-km-z]{47}\b/g;

let prefix = 42;

/** A page talks to one chain, so this is set once. */
export function setAddressPrefix(ofChain: number): void {
  prefix = ofChain;
}

/** An address, or a text with addresses in it, as the chain's own tools would spell it. */
export function inChainPrefix(text: string): string {
  return text.replace(KEPT_ADDRESS, (found) =>
    parseAddress(found) ? formatAddress(found, prefix) : found,
  );
}
