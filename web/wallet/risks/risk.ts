import type { Call, Client } from '../../../harness/client';
import type { AccountState } from '../accounts';
import type { Directory } from '../directory';
import type { Sends } from '../sends';
import type { Saved, SavedAccount } from '../vault';

/** A way in which an operation that succeeds could lose funds, or control of the account. */
export interface Risk {
  /** A warning must be acknowledged. With a refusal, the operation cannot be sent. */
  kind: 'warning' | 'refusal';
  title: string;
  text: string;
}

export interface RiskContext {
  client: Client;
  directory: Directory;
  saved: Saved;
  sends: Sends;
  account: SavedAccount;
  state: AccountState;
  calls: readonly Call[];
}

export const warning = (title: string, text: string): Risk => ({ kind: 'warning', title, text });
export const refusal = (title: string, text: string): Risk => ({ kind: 'refusal', title, text });
