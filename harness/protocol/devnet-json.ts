// What a devnet tells its clients, on the bundler's port. A bundler alone has none of this.

import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';

export const SHIPPED_ACCOUNTS = ['simple', 'modular', 'bls'] as const;
export type ShippedAccount = (typeof SHIPPED_ACCOUNTS)[number];

export interface NamedJson {
  name: string;
  address: Address;
  role: 'key' | 'contract' | 'account' | 'paymaster' | 'factory';
  /** Of the code that it was declared with. */
  codeHash?: Hex;
  /** Of a factory that deploys one code. */
  accountCodeHash?: Hex;
  /** What the first operation of an account carries. */
  deployment?: { factory: Address; factoryData: Hex };
}

/** A call of the contract at `to`, or else an instantiation of `code`. */
export interface DryRunJson {
  origin: Address;
  to?: Address;
  code?: Hex;
  input: Hex;
  value: Hex;
}

export interface DevnetMethods {
  dev_getNames(): NamedJson[];
  /** An artifact without its code, or null if the devnet has not seen that code. */
  dev_getMetadata(codeHash: Hex): unknown;
  /** How a dry run at the latest block traps, with a panic's text and line. Null if it does not. */
  dev_explainTrap(request: DryRunJson): string | null;
  /** A factory for this kind of account. It is deployed if the devnet has none. */
  dev_provideFactory(kind: ShippedAccount): { address: Address; accountCodeHash: Hex };
}
