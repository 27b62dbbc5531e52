import { DevnetError } from '../../harness/client';

/** Writes to the browser's storage, or says why it cannot. */
export function save(storage: Pick<Storage, 'setItem'>, key: string, text: string): void {
  try {
    storage.setItem(key, text);
  } catch (cause) {
    const hint = "Its storage is full or turned off. Clear this site's data, and sign in again.";
    throw new DevnetError('The browser would not save this', { hint, cause });
  }
}
