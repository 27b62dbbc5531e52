import { fromHex, isHex, type Hex } from '../base/bytes';
import { CHILD_PREFIX } from '../executor/key';
import { hash, optional, scalar } from '../options/json';

export { nodeBytes as bytes } from '../rpc/params';

/** A block's hash; by default the latest block is meant. */
export const at = optional(hash);

/** The id in a child trie's prefixed key. */
export const childTrie = scalar<Hex, Uint8Array>(
  'a key that starts with ":child_storage:default:", in hex',
  (input) =>
    isHex(input) && input.toLowerCase().startsWith(`0x${CHILD_PREFIX}`)
      ? fromHex(input.slice(2 + CHILD_PREFIX.length))
      : undefined,
);
