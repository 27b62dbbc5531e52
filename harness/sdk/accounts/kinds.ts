// How each kind of account is found and signed for.

import {
  checkBytes,
  checkKeys,
  checkList,
  checkMethods,
  type Addressable,
} from '../../base/arguments';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { findConstructor } from '../../contract/abi';
import { parseAbi } from '../../contract/artifact';
import type { Call } from '../../protocol/calls';
import { address, messageInput, selectorOf } from '../../protocol/codecs';
import type { Connection } from '../client/connection';
import type { ConstructorOptions } from '../client/extrinsics';
import { encodeArguments } from '../contract';
import type { Signer } from '../signer';
import { blsSigner, type BlsKey } from '../signers/bls-signer';
import type { ExtensionKey } from '../signers/extension-key';
import { encodeKey, keySigner } from '../signers/key-signer';
import type { Authenticator } from '../signers/passkey';
import { locate, LOCATION_OPTIONS, type LocationOptions } from './locate';
import { canSign, type ModularParts, type ModularSigner } from './modular';
import { encodeModularAccount } from './modular-account';
import {
  credentialOf,
  credentialsOf,
  guardiansOf,
  sessionOf,
  type GuardiansOptions,
  type Owner,
  type SessionOptions,
} from './modular-input';
import type { AccountParts } from './smart-account';

type Found<Parts> = Promise<Omit<Parts, 'connection' | 'outbox'>>;

const NEW = selectorOf('new');

export interface SimpleAccountOptions extends LocationOptions {
  /** An sr25519 or ecdsa key, which may be in a browser extension. */
  owner: KeyPair | ExtensionKey;
}

export async function findSimple(
  connection: Connection,
  options: SimpleAccountOptions,
): Found<AccountParts> {
  checkKeys(options, ['owner', ...LOCATION_OPTIONS]);
  const { owner } = options;
  if (credentialOf(owner).scheme === 'passkey' || !canSign(owner)) {
    throw new InputError("A simple account's owner is a key that can sign", {
      path: ['owner'],
      hint: 'Give a key pair such as devKey("bob"). A passkey needs client.modularAccount.',
    });
  }
  const input = messageInput(NEW, address.enc(connection.domain.entryPoint), encodeKey(owner));
  const recipe = { kind: 'simple', constructorInput: () => input } as const;
  return { ...(await locate(connection, options, recipe)), signer: keySigner(owner) };
}

export interface BlsAccountOptions extends LocationOptions {
  owner: BlsKey;
  /** The name or address of a `bls_aggregator`. */
  aggregator: Addressable;
}

export async function findBls(
  connection: Connection,
  options: BlsAccountOptions,
): Promise<Awaited<Found<AccountParts>> & { registration: Call }> {
  checkKeys(options, ['owner', 'aggregator', ...LOCATION_OPTIONS]);
  const { owner } = options;
  checkMethods(owner, ['provePossession', 'sign'], 'a key from blsKey', ['owner']);
  const { address: to } = await connection.catalog.find(options.aggregator, ['aggregator']);
  const constructorInput = (): Uint8Array =>
    messageInput(NEW, address.enc(connection.domain.entryPoint), address.enc(to), owner.id);
  const data = messageInput(selectorOf('register'), owner.publicKey, owner.provePossession());
  const location = await locate(connection, options, { kind: 'bls', constructorInput });
  return { ...location, signer: blsSigner(owner), registration: { to, data } };
}

export interface ModularAccountOptions extends LocationOptions {
  /** Those that it starts with. Its address follows from these and the next three options. */
  owners?: readonly Owner[] | undefined;
  /** How many of them must sign; by default 1. */
  threshold?: number | undefined;
  guardians?: GuardiansOptions | undefined;
  sessions?: readonly SessionOptions[] | undefined;
  /** By default as many of the `owners` as it needs, of those that can sign. */
  signers?: readonly ModularSigner[] | undefined;
  /** Asks for a passkey's signature. By default the browser does. */
  authenticator?: Authenticator | undefined;
}

export async function findModular(
  connection: Connection,
  options: ModularAccountOptions,
): Found<ModularParts> {
  const own = ['owners', 'threshold', 'guardians', 'sessions', 'signers', 'authenticator'];
  checkKeys(options, [...own, ...LOCATION_OPTIONS]);
  const { owners = [], threshold = 1, guardians, sessions = [], authenticator } = options;
  const settings = {
    ...{ owners: credentialsOf(owners), threshold, guardians: guardiansOf(guardians) },
    sessions: checkList(sessions, 'sessions', ['sessions']).map(sessionOf),
  };
  const constructorInput = (): Uint8Array => {
    if (Number.isInteger(threshold) && threshold >= 1 && threshold <= owners.length) {
      return encodeModularAccount({ entryPoint: connection.domain.entryPoint, ...settings });
    }
    throw new InputError(
      `An account with ${owners.length} owners cannot need ${threshold} to sign`,
      {
        path: [owners.length > 0 ? 'threshold' : 'owners'],
        hint: 'Give "owners", and a "threshold" from 1 to their number.',
      },
    );
  };
  return {
    ...(await locate(connection, options, { kind: 'modular', constructorInput })),
    signers: options.signers ?? owners.filter(canSign).slice(0, threshold),
    authenticator,
    initial: options.address === undefined ? settings : undefined,
  };
}

export interface OwnAccountOptions extends LocationOptions, ConstructorOptions {
  /** `keySigner(key)`, or any object that makes the account's signatures. */
  signer: Signer;
  /** With `args`, it gives the constructor's input. It also decodes the account's errors. */
  artifact?: unknown;
  /** For a factory that takes something else than a salt and the constructor's input. */
  factoryData?: Uint8Array | undefined;
  /** For an account that does not take its calls through `Execute::execute`. */
  encodeCalls?: AccountParts['encodeCalls'];
}

export async function findOwn(
  connection: Connection,
  options: OwnAccountOptions,
): Found<AccountParts> {
  const own = ['signer', 'artifact', 'args', 'constructorName', 'factoryData', 'encodeCalls'];
  checkKeys(options, [...own, ...LOCATION_OPTIONS]);
  const { signer, artifact, args, constructorName, factoryData, encodeCalls } = options;
  checkMethods(signer, ['stubSignature', 'sign'], 'a signer, such as keySigner(key)', ['signer']);
  const abi = artifact === undefined ? undefined : parseAbi(artifact);
  const constructorInput = (): Uint8Array => {
    if (abi) return encodeArguments(abi, findConstructor(abi, constructorName), args);
    throw new InputError('Nothing says how to deploy the account', {
      hint: 'Give "artifact" and "args", or "factoryData", or the "address" of an account that exists.',
    });
  };
  const recipe = factoryData && { factoryData: checkBytes(factoryData, ['factoryData']) };
  const location = await locate(connection, options, recipe ?? { constructorInput });
  if (abi) connection.catalog.add(location.address, abi);
  return { ...location, signer, encodeCalls };
}
