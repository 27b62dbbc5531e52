import { toKey } from '../key';
import type { HostObserver } from '../observer';

type Answer = Uint8Array | undefined;

/**
 * What an observer was told in one run, and what it answered. An observer learns as it watches, so
 * a second run is the same as the first only if it gets these answers. A probe reports its fuel at
 * each host call, so holding the second run to the log compares that too.
 */
export class ObserverLog {
  readonly #entries: { event: string; answer?: Answer; error?: unknown }[] = [];

  constructor(private readonly observer: HostObserver) {}

  recorder(): HostObserver {
    const recording = this.#through((event, ask) => {
      const entry: { event: string; answer?: Answer; error?: unknown } = { event };
      this.#entries.push(entry);
      try {
        return (entry.answer = ask());
      } catch (error) {
        throw (entry.error = error);
      }
    });
    return { ...recording, start: () => this.observer.start?.() };
  }

  replayer(): HostObserver {
    let next = 0;
    return this.#through((event) => {
      const entry = this.#entries[next++];
      if (entry?.event !== event) {
        const [found, expected] = [event, entry?.event ?? 'nothing'].map((text) =>
          text.slice(0, 200),
        );
        throw new Error(`Host call ${next} is ${found}, and was ${expected}`);
      }
      if ('error' in entry) throw entry.error;
      return entry.answer;
    });
  }

  #through(handle: (event: string, ask: () => Answer) => Answer): HostObserver {
    const { observer } = this;
    return {
      hash: (data) => handle(`hash ${toKey(data)}`, () => observer.hash?.(data)),
      storageGet: (key, value) =>
        handle(`get ${toKey(key)}`, () => observer.storageGet?.(key, value)),
      storageSet: (key) => void handle(`set ${toKey(key)}`, () => void observer.storageSet?.(key)),
      childStorage: (access, id, key, value) =>
        void handle(
          `${access} ${toKey(key)} ${value && toKey(value)}`,
          () => void observer.childStorage?.(access, id, key, value),
        ),
      transaction: (action) => void handle(action, () => void observer.transaction?.(action)),
    };
  }
}
