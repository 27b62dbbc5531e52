import type { Intent } from '../../review/intent';
import type { AccountState } from '../../wallet/accounts';
import type { SavedAccount } from '../../wallet/vault';

export interface SettingsProps {
  account: SavedAccount;
  state: AccountState;
  /** Opens the review of messages that the account sends to itself, above the form that made them. */
  change: (title: string, messages: Uint8Array[], form?: Pick<Intent, 'draft' | 'onSent'>) => void;
}
