import { diffJson } from '../../base/json-patch';
import { journalFrame, startJournal } from './journal-file';
import type { Moment } from './saved-state';
import { encodePart, encodeStateFile, type StateHeader } from './state-file';

/** Gives the bytes of a saved devnet that grows by what changes. All of them must be written. */
export class Journal {
  private constructor(
    private header: StateHeader,
    /** The trie's nodes that the journal has. */
    private readonly seen: WeakSet<object>,
  ) {}

  static async start({ header, storage }: Moment): Promise<{ journal: Journal; bytes: Buffer }> {
    const seen = new WeakSet<object>();
    const saved = await encodeStateFile({ header, nodes: storage.nodes(seen) });
    return { journal: new Journal(header, seen), bytes: startJournal(saved) };
  }

  /** What to append, so that the file resumes at this moment. It is empty if nothing changed. */
  advanceTo({ header, storage }: Moment): Buffer {
    const patch = diffJson(this.header, header);
    this.header = header;
    return patch ? journalFrame(encodePart(patch, storage.nodes(this.seen))) : Buffer.alloc(0);
  }
}
