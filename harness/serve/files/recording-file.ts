import { existsSync, readFileSync, renameSync } from 'node:fs';
import { format, parse } from 'node:path';
import { InputError } from '../../base/errors';
import { writeWhole } from '../../base/output-file';
import { readTextFile } from '../../base/text-file';
import { MAX_ENTRIES, MAX_SCENARIOS } from '../../record/recorder';
import { readRecording, type EarlierRecording } from '../../record/scenario-file';
import { FileLock } from './file-lock';

const MAX_RECORDING_BYTES = 256 * 2 ** 20;

/** Such as `bug.2.yaml`. */
function freeNameBeside(file: string): string {
  const { dir, name, ext } = parse(file);
  for (let number = 2; ; number++) {
    const other = format({ dir, name: `${name}.${number}`, ext });
    if (!existsSync(other) && !existsSync(`${other}.lock`)) return other;
  }
}

function contentOf(file: string): Buffer | undefined {
  return existsSync(file) ? readFileSync(file) : undefined;
}

/** The file of `up --record`. It never overwrites what was recorded earlier, or an edit. */
export class RecordingFile {
  /** What this run goes on from. */
  readonly earlier: EarlierRecording | undefined;
  #lock: FileLock;
  /** What the file holds, unless someone else has changed it. */
  #expected: Buffer | undefined;

  constructor(
    private name: string,
    private readonly warn: (message: string) => void,
  ) {
    this.#lock = new FileLock(name);
    try {
      this.earlier = this.#readEarlier();
      this.#expected = contentOf(name);
    } catch (error) {
      void this.#lock.close();
      throw error;
    }
  }

  write(text: string): void {
    const found = contentOf(this.#lock.file);
    if (found && !this.#expected?.equals(found)) {
      const other = freeNameBeside(this.name);
      const lock = new FileLock(other);
      void this.#lock.close();
      this.warn(
        `${this.name} has been edited and is left alone; the recording goes on in ${other}`,
      );
      [this.name, this.#lock] = [other, lock];
    }
    const bytes = Buffer.from(text);
    this.#lock.confirm();
    writeWhole(this.#lock.file, bytes);
    this.#expected = bytes;
  }

  close(): Promise<void> {
    return this.#lock.close();
  }

  #readEarlier(): EarlierRecording | undefined {
    const file = this.name;
    const text = existsSync(file) ? readTextFile(file, MAX_RECORDING_BYTES) : '';
    if (text === '') return undefined;
    const earlier = readRecording(text);
    if (!earlier || earlier.isEdited) {
      const what = earlier ? 'a recording that has been edited' : 'a file that is not a recording';
      const hint = 'It is left as it is. Name another file.';
      throw new InputError(`--record would overwrite ${what}`, { place: { file }, hint });
    }
    if (earlier.scenarios < MAX_SCENARIOS / 2 && earlier.steps < MAX_ENTRIES / 2) return earlier;
    const other = freeNameBeside(file);
    renameSync(this.#lock.file, other);
    this.warn(`${file} has little room left, so what it held is now in ${other}`);
    return undefined;
  }
}
