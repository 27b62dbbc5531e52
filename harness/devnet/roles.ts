// What a declared contract can do in an operation.

import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { Call } from '../protocol/calls';
import type { Signer, Sponsor } from '../sdk/signer';

export interface Account {
  readonly factory: Address;
  readonly factoryData: Uint8Array;
  signer(signers: readonly string[] | undefined, signing: unknown): Promise<Signer>;
  encodeCalls(calls: readonly Call[]): Promise<Uint8Array>;
}

export interface Paymaster {
  sponsor(terms: unknown): Promise<Sponsor>;
}

export interface Factory {
  /** Known if it reads its data as the shipped factory does. */
  readonly accountCodeHash: Hex | undefined;
}

/** The part of a scenario in which something is declared. */
export type Section =
  'keys' | 'contracts' | 'factories' | 'aggregators' | 'accounts' | 'paymasters';
