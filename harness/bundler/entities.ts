import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { Artifact } from '../contract/artifact';
import type { UserOperation } from '../protocol/operation';

export type ValidatingRole = 'factory' | 'account' | 'paymaster';
export type Role = ValidatingRole | 'aggregator';

/** A contract that takes part in validating an operation, and can be blamed for it. */
export interface Entity {
  readonly role: Role;
  readonly address: Address;
}

export function entitiesOf(op: UserOperation, aggregator?: Address): Entity[] {
  const entities: Entity[] = [{ role: 'account', address: op.sender }];
  if (op.factory) entities.push({ role: 'factory', address: op.factory });
  if (op.paymaster) entities.push({ role: 'paymaster', address: op.paymaster });
  if (aggregator) entities.push({ role: 'aggregator', address: aggregator });
  return entities;
}

/** What the bundler's host knows of contracts, to make refusals readable. */
export interface Labels {
  /** Such as `sponsor`. */
  contract(address: Address): string | undefined;
  /** The field of the contract's storage that a raw key belongs to, such as `balances`. */
  storageField?(address: Address, key: Uint8Array, codeHash?: Hex): string | undefined;
  /** The bundle of the code at an address. There is no hash before it is deployed. */
  artifact?(address: Address, codeHash: Hex | undefined): Artifact | undefined;
  /** False while no one will read why a call trapped, which saves running it again. */
  explainsTraps?(): boolean;
}

export function nameOf(address: Address, labels: Labels | undefined): string {
  return labels?.contract(address) ?? address;
}

/** Such as `paymaster sponsor`. */
export function describeEntity({ role, address }: Entity, labels: Labels | undefined): string {
  return `${role} ${nameOf(address, labels)}`;
}
