import { fromHex, toHex, type Hex } from '../../base/bytes';
import { blake2_256 } from '../../base/hash';
import { CODE_KEY } from '../../executor/key';
import type { NodeRequest, NodeSource } from '../../executor/node-source';
import { State } from '../../executor/state';
import { decodeHeader, hashOf } from '../header';
import { NodeRefusalError, type NodeClient } from './node-client';
import { Recent } from '../recent';

const CACHE_BYTES = 64 * 2 ** 20;
const HOT_KEYS = 48;
/** A key whose proof is larger, such as a contract's code, is not worth fetching on a guess. */
const HOT_PROOF_BYTES = 16 * 1024;
/** The path to the runtime's code, without the megabytes at its end. */
const BESIDE_CODE: Hex = `0x${CODE_KEY}00`;

/**
 * Loads a remote chain's trie through read proofs. A node is kept under its own hash, so nothing
 * that the remote says goes unchecked, and what a block left unchanged is not fetched again.
 */
export class ProofLoader {
  readonly #nodes = new Recent<Hex, Uint8Array>(CACHE_BYTES, (node) => node.length);
  /** What was missed at earlier blocks will be missed at the next, so it is fetched in one go. */
  readonly #hotKeys = new Set<Hex>();
  #canProve: boolean | undefined;

  constructor(
    private readonly client: NodeClient,
    private readonly onFetched?: (nodes: readonly Uint8Array[]) => void,
  ) {}

  /** Returns those that are new. */
  add(nodes: readonly Uint8Array[]): Uint8Array[] {
    return nodes.filter((node) => {
      const hash = toHex(blake2_256(node));
      const isNew = !this.#nodes.get(hash);
      if (isNew) this.#nodes.set(hash, node);
      return isNew;
    });
  }

  /** Whether the node gives proofs that fit its headers. It is tried on the first block. */
  async canProve(block: Hex, header: Uint8Array): Promise<boolean> {
    return (this.#canProve ??= await this.#tryProof(block, header));
  }

  async #tryProof(block: Hex, header: Uint8Array): Promise<boolean> {
    const { stateRoot } = decodeHeader(header);
    if (hashOf(header) !== block || (await this.client.editsStateInPlace())) return false;
    try {
      if (!this.#nodes.get(stateRoot)) await this.#fetch(block, [`0x${CODE_KEY}`]);
    } catch (error) {
      if (!(error instanceof NodeRefusalError) || error.isPruned) throw error;
    }
    return this.#nodes.get(stateRoot) !== undefined;
  }

  /** Loads these keys of the main trie in one call. */
  async load(block: Hex, keys: readonly Uint8Array[]): Promise<void> {
    await this.#fetch(block, keys.map(toHex));
  }

  stateAt(block: Hex, header: Uint8Array): State {
    return State.lazy(fromHex(decodeHeader(header).stateRoot), this.#sourceAt(block));
  }

  #sourceAt(block: Hex): NodeSource {
    let warm = false;
    return {
      get: (hash) => this.#nodes.get(hash),
      load: async (request) => {
        if (!warm && this.#hotKeys.size > 0)
          await this.#fetch(block, [BESIDE_CODE, ...this.#hotKeys]);
        warm = true;
        if (!this.#nodes.get(request.hash)) await this.#load(block, request);
      },
    };
  }

  async #load(block: Hex, { key, childId }: NodeRequest): Promise<void> {
    const bytes = await this.#fetch(block, [toHex(key)], childId);
    if (childId || bytes > HOT_PROOF_BYTES) return;
    this.#hotKeys.add(toHex(key));
    const [oldest] = this.#hotKeys;
    if (oldest && this.#hotKeys.size > HOT_KEYS) this.#hotKeys.delete(oldest);
  }

  async #fetch(block: Hex, keys: readonly Hex[], childId?: Uint8Array): Promise<number> {
    const proof = await this.client.readProof(block, keys, childId);
    const fresh = this.add(proof);
    this.onFetched?.(fresh);
    return proof.reduce((bytes, node) => bytes + node.length, 0);
  }
}
