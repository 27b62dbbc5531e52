// What the console's server and its page both know. Amounts are decimal strings.

import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';

export interface NamedAddress {
  name: string;
  address: Address;
  /** Of a contract. */
  codeHash?: Hex | undefined;
  /** Whether it is a paymaster, a factory or an aggregator. */
  isEntity: boolean;
}

export interface ConsoleSetup {
  chain: string;
  bundler: string;
  entryPoint: Address;
  /** Deploys `modular_account`. */
  factory: { address: Address; accountCodeHash: Hex };
  /** Of today's `modular_account`. The factory of a saved devnet may deploy older code. */
  latestAccountCodeHash: Hex;
  token: { address: Address; symbol: string; decimals: number };
  /** The bundler signs for this paymaster, by ERC-7677. */
  sponsor: Address;
  /** It is paid in `token`. */
  tokenPaymaster: Address;
  named: NamedAddress[];
  /** Artifacts without their code, by its hash. */
  metadata: Record<Hex, unknown>;
  abilities: { clock: boolean; snapshots: boolean };
  /** Time passes only with blocks, or with the wall's; or a real node keeps it. */
  clock: 'still' | 'wall' | 'node';
}

export interface SnapshotInfo {
  id: number;
  blockNumber: number;
  timestamp: number;
  poolSize: number;
}

export interface ConsoleMethods {
  /** Deploys what the wallet needs, unless it is there. */
  console_setup(): ConsoleSetup;
  /** Gives what it added. */
  console_faucet(to: Address): { balance: string; tokens: string };
  /** Lets traces and saved scenarios read a contract whose code is on the chain. */
  console_addMetadata(metadata: unknown): void;
  /** The text of a scenario file that sends the operation again. */
  console_scenario(userOpHash: Hex): string;
  console_snapshots(): SnapshotInfo[];
  console_snapshot(): SnapshotInfo;
  console_restore(id: number): SnapshotInfo;
}
