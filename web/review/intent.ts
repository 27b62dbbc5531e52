import type { Call } from '../../harness/client';
import { Store } from '../wallet/store';
import type { SavedAccount } from '../wallet/vault';

/** Something that the user wants an account to do. */
export interface Intent {
  account: SavedAccount;
  title: string;
  calls: Call[];
  onSent?: () => void;
}

export const underReview = new Store<Intent | undefined>(undefined);

/** Every operation goes through here: it is shown, priced, signed and sent in one dialog. */
export function review(intent: Intent): void {
  underReview.set(intent);
}
