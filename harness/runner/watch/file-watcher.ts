import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 200;
/** An editor or a build writes in several goes, so a change counts once it has rested this long. */
const SETTLE_MS = 100;
const ABSENT = 'absent';

function stampOf(file: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(file, { bigint: true });
    return [ino, size, mtimeNs, ctimeNs].join();
  } catch {
    return ABSENT;
  }
}

/**
 * Notices changed, new and removed files. It polls: change events are lost on container mounts,
 * when an editor replaces a file, and when a build removes its folder.
 */
export class FileWatcher {
  readonly #stamps = new Map<string, string>();

  /** `list` gives the files that exist now and matter, so that new ones are noticed. */
  constructor(private readonly list: () => string[]) {
    this.add(list());
  }

  /** Watches these too, whether or not they exist yet. */
  add(files: Iterable<string>): void {
    for (const file of files) if (!this.#stamps.has(file)) this.#stamps.set(file, stampOf(file));
  }

  /** Takes a file as it is now, so that our own write to it is no change. */
  accept(file: string): void {
    this.#stamps.set(file, stampOf(file));
  }

  /** Waits for a change, and gives the files that it touched; none if the signal comes first. */
  async changes(signal: AbortSignal): Promise<string[]> {
    const changed = new Set<string>();
    while (!signal.aborted) {
      const latest = this.#poll();
      if (latest.length === 0 && changed.size > 0) return [...changed];
      for (const file of latest) changed.add(file);
      await sleep(changed.size > 0 ? SETTLE_MS : POLL_MS, undefined, { signal }).catch(
        () => undefined,
      );
    }
    return [];
  }

  #poll(): string[] {
    for (const file of this.list()) if (!this.#stamps.has(file)) this.#stamps.set(file, ABSENT);
    return [...this.#stamps].flatMap(([file, before]) => {
      const now = stampOf(file);
      this.#stamps.set(file, now);
      return now === before ? [] : [file];
    });
  }
}
