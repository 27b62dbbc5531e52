import { diffJson } from '../base/json-patch';
import { journalFrame, startJournal } from './journal-file';
import { NewNodes } from './new-nodes';
import { encodeMoment, type Moment } from './saved-state';
import { encodePart, type StateHeader } from './state-file';

/** Gives the bytes of a saved devnet that grows by what changes. All of them must be written. */
export class Journal {
  private constructor(
    private header: StateHeader,
    private readonly newNodes: NewNodes,
  ) {}

  static async start({ header, storage }: Moment): Promise<{ journal: Journal; bytes: Buffer }> {
    const saved = await encodeMoment({ header, storage });
    return { journal: new Journal(header, new NewNodes(storage)), bytes: startJournal(saved) };
  }

  /** What to append, so that the file resumes at this moment. It is empty if nothing changed. */
  advanceTo({ header, storage }: Moment): Buffer {
    const patch = diffJson(this.header, header);
    this.header = header;
    return patch ? journalFrame(encodePart(patch, this.newNodes.of(storage))) : Buffer.alloc(0);
  }
}
