import type { AccountState } from '../../wallet/accounts';
import type { SavedAccount } from '../../wallet/vault';

export interface SettingsProps {
  account: SavedAccount;
  state: AccountState;
  /** Opens the review of messages that the account sends to itself. */
  change: (title: string, ...messages: Uint8Array[]) => void;
}
