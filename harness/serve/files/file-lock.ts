// Keeps two processes from writing one file. A lock by age alone will not do: a runtime call can
// keep its holder silent for half a minute, and a restart after a kill must not wait that long.

import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { EnvironmentError, messageOf } from '../../base/errors';
import { removeDrafts } from '../../base/replace-file';

const HEARTBEAT_MS = 5000;
/** For a holder on another machine or in another container, whose process cannot be seen. */
const ABANDONED_MS = 45_000;

/** Where the system tells it: with its start time, a process differs from a later one of its id. */
function statusOf(pid: number): { isZombie: boolean; startedAt: string } | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return { isZombie: fields[0] === 'Z', startedAt: fields[19] ?? '' };
  } catch {
    return undefined;
  }
}

function isRunning(pid: number, startedAt: string): boolean {
  const status = statusOf(pid);
  if (status) return !status.isZombie && status.startedAt === startedAt;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** In words; `undefined` if the lock is gone, or its holder is. */
function holderOf(lock: string): string | undefined {
  const stats = statSync(lock, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const [pid, host, startedAt = ''] = readFileSync(lock, 'utf8').split('\n');
  if (host === hostname()) return isRunning(Number(pid), startedAt) ? `process ${pid}` : undefined;
  if (Date.now() - stats.mtimeMs > ABANDONED_MS) return undefined;
  return host ? `process ${pid} on ${host}` : 'one that is just starting';
}

export class FileLock {
  /** The file itself, if a link to it was named. */
  readonly file: string;
  readonly #lock: string;
  readonly #content: string;
  readonly #heartbeat: NodeJS.Timeout;

  constructor(private readonly name: string) {
    this.file = existsSync(name) ? realpathSync(name) : name;
    this.#lock = `${this.file}.lock`;
    const startedAt = statusOf(process.pid)?.startedAt ?? '';
    this.#content = [process.pid, hostname(), startedAt, randomUUID()].join('\n');
    this.#take();
    // Nobody else writes this file, so every draft of it is one that a killed process left.
    removeDrafts(this.file, 0);
    this.#heartbeat = setInterval(() => this.#touch(), HEARTBEAT_MS).unref();
    process.on('exit', this.#release);
  }

  /** Call it before each write: a process that seemed dead may have lost its lock. */
  confirm(): void {
    if (!this.#isHeld()) this.#take();
  }

  async close(): Promise<void> {
    clearInterval(this.#heartbeat);
    process.off('exit', this.#release);
    this.#release();
  }

  #take(): void {
    let holder: string | undefined;
    try {
      holder = holderOf(this.#lock);
      if (holder === undefined) {
        rmSync(this.#lock, { force: true });
        return writeFileSync(this.#lock, this.#content, { flag: 'wx' });
      }
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'EEXIST') {
        throw new EnvironmentError(`Cannot write ${this.#lock}: ${messageOf(cause)}`, { cause });
      }
    }
    const who = holder === undefined ? '' : ` (${holder})`;
    throw new EnvironmentError(`${this.name} is in use by another "aa-devnet up"${who}`, {
      hint: `Stop that one, or name another file. If none is running, delete ${this.#lock}.`,
    });
  }

  #isHeld(): boolean {
    try {
      return readFileSync(this.#lock, 'utf8') === this.#content;
    } catch {
      return false;
    }
  }

  #touch(): void {
    try {
      if (this.#isHeld()) utimesSync(this.#lock, new Date(), new Date());
    } catch {
      // The next write meets the same trouble, and tells of it.
    }
  }

  readonly #release = (): void => {
    if (this.#isHeld()) rmSync(this.#lock, { force: true });
  };
}
