import type { Address } from '../../base/address';
import { checkBytes, checkUnsigned, type Addressable } from '../../base/arguments';
import { concat, fromHex, type Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { ShippedAccount } from '../../protocol/devnet-json';
import { counterfactualAccount, type AccountFactory } from '../../protocol/factory';
import { decodeCreateAccount, encodeCreateAccount } from '../../protocol/phases';
import { encodeInteger } from '../../scale/primitives';
import type { Connection } from '../client/connection';
import { queryRaw } from '../dry-run';
import type { Deployment } from './smart-account';

/** Where an account is: at a known address, or where a factory will put it. */
export interface LocationOptions {
  /** Of an account that exists, or the name of one that the devnet has declared. */
  address?: Addressable | undefined;
  /** A name or an address. For a shipped kind, a devnet provides one by default. */
  factory?: Addressable | AccountFactory | undefined;
  /** A number or 32 bytes. The same owners have another account for each salt; by default 0. */
  salt?: bigint | number | Uint8Array | undefined;
}

export const LOCATION_OPTIONS = ['address', 'factory', 'salt'];

export interface Location {
  readonly address: Address;
  readonly deployment: Deployment | undefined;
}

/** How the account is made: from its constructor's input, or from data of the factory's own. */
export type Recipe = { kind?: ShippedAccount } & (
  { constructorInput(): Uint8Array } | { factoryData: Uint8Array }
);

export async function findFactory(
  { catalog }: Connection,
  factory: LocationOptions['factory'],
  kind: ShippedAccount | undefined,
): Promise<{ address: Address; accountCodeHash?: Hex | undefined }> {
  if (factory === undefined) {
    const hint = 'Give "factory", or the "address" of an account that exists.';
    if (kind) return catalog.ask(hint, 'dev_provideFactory', kind);
    throw new InputError('The account has neither an address nor a factory', { hint });
  }
  const known = await catalog.find(factory, ['factory']);
  const hasCode = typeof factory === 'object' && 'accountCodeHash' in factory;
  return hasCode ? { ...known, accountCodeHash: factory.accountCodeHash } : known;
}

function saltOf(salt: LocationOptions['salt'] = 0): Uint8Array {
  if (typeof salt === 'object') return checkBytes(salt, ['salt'], 32);
  return encodeInteger(checkUnsigned(salt, ['salt'], 256), 32);
}

export async function locate(
  connection: Connection,
  options: LocationOptions,
  recipe: Recipe,
): Promise<Location> {
  if (options.address !== undefined) {
    const extra = (['factory', 'salt'] as const).find((key) => options[key] !== undefined);
    if (extra) {
      const hint = 'The address follows from the factory and the salt. Keep one or the other.';
      throw new InputError(`"${extra}" has no effect beside "address"`, { path: [extra], hint });
    }
    const { address, deployment } = await connection.catalog.find(options.address, ['address']);
    const factoryData = fromHex(deployment?.factoryData ?? '0x');
    return { address, deployment: deployment && { factory: deployment.factory, factoryData } };
  }

  const salt = saltOf(options.salt);
  const factoryData =
    'factoryData' in recipe ? recipe.factoryData : concat(salt, recipe.constructorInput());
  const { address, accountCodeHash } = await findFactory(connection, options.factory, recipe.kind);
  const deployment = { factory: address, factoryData };
  if (accountCodeHash && !('factoryData' in recipe)) {
    const input = factoryData.subarray(salt.length);
    const { sender } = counterfactualAccount({ address, accountCodeHash }, input, salt);
    return { address: sender, deployment };
  }
  const { chain, domain } = connection;
  const input = encodeCreateAccount(factoryData);
  const output = await queryRaw(await chain.state(), address, input, domain.entryPoint);
  const created = decodeCreateAccount(output);
  if (created) return { address: created, deployment };
  throw new InputError(`The contract at ${address} is not an account factory`, {
    path: ['factory'],
  });
}
