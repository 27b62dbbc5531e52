import { DevnetError } from '../../harness/client';

/** Writes to the browser's storage, or says why it cannot. */
export function save(storage: Pick<Storage, 'setItem'>, key: string, text: string): void {
  try {
    storage.setItem(key, text);
  } catch (cause) {
    const hint =
      'Its storage is full or turned off. Remove a contract that you added, on the Wallet page, or free some space on this device.';
    throw new DevnetError('The browser would not save this', { hint, cause });
  }
}
