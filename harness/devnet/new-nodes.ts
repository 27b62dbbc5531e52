import { toHex } from '../base/bytes';
import type { State } from '../executor/state';
import { Trie } from '../executor/trie';
import { encodeNode, HASH_LENGTH, LazyNode, type Link } from '../executor/trie-node';

/**
 * Finds the trie nodes and long values of one state after another that no earlier one had. States
 * share their unchanged nodes, so this visits only the paths that were written.
 */
export class NewNodes {
  readonly #seen = new WeakSet<object>();

  /** `first` has been saved whole, by its `nodes()`. */
  constructor(first: State) {
    this.#visit(first['main']);
  }

  of(state: State): Uint8Array[] {
    const found: Uint8Array[] = [];
    this.#visit(state['main'], found);
    return found;
  }

  #visit(trie: Trie, found?: Uint8Array[]): void {
    const root = trie['root'];
    const descend = (link: Link | undefined): void => {
      // `State.nodes()` has loaded all that was at hand. The rest is on the chain that was forked.
      const node = link instanceof LazyNode ? link.loaded : link;
      if (!link || !node || !this.#isNew(node)) return;
      // A short node is inside its parent.
      if (found && (link === root || link.reference().length === HASH_LENGTH)) {
        found.push(encodeNode(node));
      }
      const { detached, bytes, hash, nested } = node.value ?? {};
      const long = detached && (bytes ?? (hash && trie.origin?.source.get(toHex(hash))));
      if (long && this.#isNew(long)) found?.push(long);
      if (nested instanceof Trie) this.#visit(nested, found);
      node.children?.forEach(descend);
    };
    descend(root);
  }

  #isNew(part: object): boolean {
    if (this.#seen.has(part)) return false;
    this.#seen.add(part);
    return true;
  }
}
