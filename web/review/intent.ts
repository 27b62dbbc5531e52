import type { Call, Hex } from '../../harness/client';
import { Store } from '../wallet/store';
import type { SavedAccount } from '../wallet/vault';

/** Something that the user wants an account to do. */
export interface Intent {
  account: SavedAccount;
  title: string;
  calls: Call[];
  /** The places of the calls that take all of a fund, less what the fee needs of it. */
  max?: number[];
  /** The key of the draft that it was made from. Signing drops that, and a refusal puts it back. */
  draft?: string;
  /** Runs once it is signed. From then on it is sent, whatever becomes of the page. */
  onSent?: () => void;
}

export const underReview = new Store<Intent | undefined>(undefined);

/** The operation whose progress the review's dialog shows. */
export const inDialog = new Store<Hex | undefined>(undefined);

/** Every operation goes through here: it is shown, tried, signed and sent in one dialog. */
export function review(intent: Intent): void {
  underReview.set(intent);
}

export function closeReview(): void {
  underReview.set(undefined);
  inDialog.set(undefined);
}
