import { Queue } from '../base/queue';
import type { Block, BlockInfo } from '../chain/chain';
import type { EmbeddedChain } from '../chain/embedded/embedded-chain';
import type { LocalState } from '../chain/embedded/local-state';

export interface Head {
  block: Block;
  state: LocalState;
}

/** `rewound`: the chain went back to an old block, so this head is no child of the last. */
export type HeadListener = (head: Head, rewound: boolean) => void;

/** The chain's heads in order, each with its state. Every block is final as soon as it is mined. */
export class Heads {
  readonly #listeners = new Set<HeadListener>();
  readonly #telling = new Queue();
  readonly #stops: (() => void)[];

  private constructor(
    private readonly chain: EmbeddedChain,
    /** The last head that listeners were told of. */
    public current: Head,
  ) {
    this.#stops = [
      chain.onBlock((block) => this.#tell(block, false)),
      chain.onRestore((block) => this.#tell(block, true)),
    ];
  }

  static async follow(chain: EmbeddedChain): Promise<Heads> {
    return new Heads(chain, { block: chain.head, state: await chain.state() });
  }

  listen(listener: HeadListener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  close(): void {
    for (const stop of this.#stops) stop();
  }

  #tell({ hash }: BlockInfo, rewound: boolean): void {
    // Taken now: by its turn in the queue, the block may have been rewound.
    const [block, state] = [this.chain.head, this.chain.state(hash)];
    void this.#telling.run(async () => {
      this.current = { block, state: await state };
      for (const listener of [...this.#listeners]) listener(this.current, rewound);
    });
  }
}
