import type { Address } from '../../base/address';
import {
  checkAddress,
  checkBytes,
  checkKeys,
  checkUnsigned,
  wrongArgument,
} from '../../base/arguments';
import type { Addressable } from '../../base/arguments';
import { fromHex, toHex, type Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { isMapping } from '../../base/mapping';
import { parseAbi, parseArtifact, type Artifact } from '../../contract/artifact';
import { dryRun } from '../../contract/dry-run';
import type { Call } from '../../protocol/calls';
import { encodeIsValidSignature, hashMessage } from '../../protocol/message';
import { findBls, findModular, findOwn, findSimple } from '../accounts/kinds';
import type { BlsAccountOptions, ModularAccountOptions } from '../accounts/kinds';
import type { OwnAccountOptions, SimpleAccountOptions } from '../accounts/kinds';
import { findFactory } from '../accounts/locate';
import { ModularAccount } from '../accounts/modular';
import { signIn } from '../accounts/sign-in';
import { SmartAccount, type AccountParts } from '../accounts/smart-account';
import { readBalance } from '../assets';
import { Contract, type AnyContract, type ContractTypes } from '../contract';
import { readReceipt, type Receipt } from '../operation/effects';
import { Outbox } from '../operation/outbox';
import { TrackedOperation } from '../operation/tracked-operation';
import type { Sponsor } from '../signer';
import { askPasskey } from '../signers/webauthn';
import { tokenPayment, type TokenPayment } from '../sponsors/token-payment';
import { BundlerClient } from './bundler-client';
import { Catalog } from './catalog';
import { ChainClient } from './chain-client';
import type { Connection } from './connection';
import { callAs, deployAs, type DeployOptions } from './extrinsics';

/** Short enough that a send whose reply is lost still has time to ask again. */
const REPLY_TIMEOUT = 30_000;

export interface ConnectOptions {
  /** By default `http://127.0.0.1:3000`, where `aa-devnet up` serves it. */
  bundler?: string | undefined;
  /** By default `ws://127.0.0.1:9944`. */
  chain?: string | undefined;
  /** How long one reply may take, in milliseconds; by default 30 seconds. */
  timeout?: number | undefined;
  /** How often a pending operation is asked after, in milliseconds; by default 100. */
  pollInterval?: number | undefined;
  /** Tells when a WebSocket opens or drops. It reconnects by itself. */
  onConnection?: ((server: 'bundler' | 'chain', isConnected: boolean) => void) | undefined;
}

/** What else `aa-devnet up --json` prints, so that its line can be passed whole. */
const PRINTED_BY_UP = ['console', 'entryPoint', 'names'];

/**
 * Connects to a bundler and its chain.
 *
 *     const client = await connect({ bundler: 'http://127.0.0.1:3000', chain: 'ws://127.0.0.1:9944' });
 *     const account = await client.simpleAccount({ owner: devKey('bob') });
 */
export async function connect(options: ConnectOptions = {}): Promise<Client> {
  const own = ['bundler', 'chain', 'timeout', 'pollInterval', 'onConnection'];
  checkKeys(options, [...own, ...PRINTED_BY_UP]);
  const { timeout = REPLY_TIMEOUT, pollInterval = 100, onConnection } = options;
  const { bundler: bundlerUrl = 'http://127.0.0.1:3000', chain: url = 'ws://127.0.0.1:9944' } =
    options;
  checkUnsigned(timeout, ['timeout'], 31);
  checkUnsigned(pollInterval, ['pollInterval'], 31);
  if (!/^wss?:\/\/[^/]/.test(url)) throw wrongArgument(['chain'], 'a ws:// address', url);
  const bundler = new BundlerClient(bundlerUrl, {
    ...{ timeout, pollInterval },
    onConnection: (isUp) => onConnection?.('bundler', isUp),
  });
  const chain = new ChainClient(url, {
    replyTimeout: timeout,
    onConnection: (isUp) => onConnection?.('chain', isUp),
  });
  try {
    const domain = await bundler.domain();
    if (!(await chain.codeHashAt(domain.entryPoint))) {
      throw new InputError(`The chain has no EntryPoint at ${domain.entryPoint}`, {
        hint: 'Check that "bundler" and "chain" belong to the same devnet.',
      });
    }
    return new Client({ bundler, chain, domain, pollInterval });
  } catch (error) {
    bundler.close();
    chain.close();
    throw error;
  }
}

/** Accounts, contracts and operations on one chain. `connect` makes one. */
export class Client {
  readonly bundler: BundlerClient;
  readonly chain: ChainClient;
  readonly entryPoint: Address;
  readonly #connection: Connection;
  readonly #closing = new AbortController();
  readonly #outboxes = new Map<Address, Outbox>();

  constructor(parts: Omit<Connection, 'catalog' | 'closed'>) {
    this.bundler = parts.bundler;
    this.chain = parts.chain;
    this.entryPoint = parts.domain.entryPoint;
    const catalog = new Catalog(parts.bundler, parts.chain);
    this.#connection = { ...parts, catalog, closed: this.#closing.signal };
  }

  /** An account that one key owns. */
  async simpleAccount(options: SimpleAccountOptions): Promise<SmartAccount> {
    return new SmartAccount(this.#joined(await findSimple(this.#connection, options)));
  }

  /** An account with several owners, passkeys, session keys and guardians. */
  async modularAccount(options: ModularAccountOptions): Promise<ModularAccount> {
    return new ModularAccount(this.#joined(await findModular(this.#connection, options)));
  }

  /** An account whose signatures are aggregated. Someone must first make its `registration` call. */
  async blsAccount(options: BlsAccountOptions): Promise<SmartAccount & { registration: Call }> {
    const { registration, ...parts } = await findBls(this.#connection, options);
    return Object.assign(new SmartAccount(this.#joined(parts)), { registration });
  }

  /** An account of your own contract. */
  async account(options: OwnAccountOptions): Promise<SmartAccount> {
    return new SmartAccount(this.#joined(await findOwn(this.#connection, options)));
  }

  /** The modular account of whichever passkey the user picks. It needs nothing that was saved. */
  async signInWithPasskey(
    options: Pick<ModularAccountOptions, 'factory' | 'authenticator'> = {},
  ): Promise<ModularAccount> {
    checkKeys(options, ['factory', 'authenticator']);
    const { authenticator = askPasskey } = options;
    const found = await findFactory(this.#connection, options.factory, 'modular');
    const { address, accountCodeHash } = found;
    if (!accountCodeHash) {
      throw wrongArgument(['factory'], 'a name, or { address, accountCodeHash }', options.factory);
    }
    const factory = { address, accountCodeHash };
    return signIn({ entryPoint: this.entryPoint, factory }, authenticator, (candidate) => {
      const place = candidate.deployment ? { factory } : { address: candidate.address };
      return this.modularAccount({ ...place, owners: [candidate.passkey], authenticator });
    });
  }

  /** A deployed contract, from the JSON of its `.contract` or metadata file. */
  contract<Types extends ContractTypes = AnyContract>(
    artifact: unknown,
    address: Addressable,
  ): Contract<Types> {
    const [abi, at] = [parseAbi(artifact), checkAddress(address, ['address'])];
    this.#connection.catalog.add(at, abi);
    return new Contract(this.#connection, abi, at);
  }

  /** A contract that the devnet knows, by its name or address. The devnet has its artifact. */
  async devnetContract<Types extends ContractTypes = AnyContract>(
    name: Addressable,
  ): Promise<Contract<Types>> {
    const { catalog } = this.#connection;
    const { address, codeHash: declared } = await catalog.find(name, ['name']);
    const codeHash = (await this.chain.codeHashAt(address)) ?? declared;
    const abi = codeHash && (await catalog.abiOf(codeHash));
    if (abi) return new Contract(this.#connection, abi, address);
    throw new InputError(`The devnet knows no contract at ${address}`, {
      hint: 'Use client.contract(artifact, address).',
    });
  }

  /** The addresses of a devnet's keys and contracts, by name. */
  async names(): Promise<Record<string, Address>> {
    const all = await this.#connection.catalog.names();
    return Object.fromEntries(all.map(({ name, address }) => [name, address]));
  }

  /** A paymaster for which the bundler signs, by its name or address. */
  async sponsor(paymaster: Addressable): Promise<Sponsor> {
    const { address } = await this.#connection.catalog.find(paymaster, ['paymaster']);
    return this.bundler.sponsor(address);
  }

  /** Pays a `token_paymaster` at its present price. Each operation approves its own fee, no more. */
  async payInTokens(paymaster: Addressable): Promise<TokenPayment> {
    const { address } = await this.#connection.catalog.find(paymaster, ['paymaster']);
    return tokenPayment(await this.chain.state(), address);
  }

  /** What anyone holds of the chain's own currency, or of a PSP22 token. */
  async balanceOf(holder: Addressable, token: Addressable = 'native'): Promise<bigint> {
    const asset = token === 'native' ? token : checkAddress(token, ['token']);
    return readBalance(await this.chain.state(), checkAddress(holder, ['holder']), asset);
  }

  /** The time of the latest block, in milliseconds. Session keys and recoveries go by this. */
  async now(): Promise<bigint> {
    return BigInt((await this.chain.state()).block.timestamp);
  }

  /** Asks an account whether it signed a message. Only one that is deployed can answer. */
  async verifyMessage(signed: {
    account: Addressable;
    message: string | Uint8Array;
    signature: Uint8Array;
  }): Promise<boolean> {
    checkKeys(signed, ['account', 'message', 'signature']);
    const to = checkAddress(signed.account, ['account']);
    const signature = checkBytes(signed.signature, ['signature']);
    const input = encodeIsValidSignature(hashMessage(signed.message), signature);
    const { error, reverted, output } = await dryRun(await this.chain.state(), {
      origin: to,
      to,
      input,
    });
    if (error?.name !== 'Contracts.ContractNotFound')
      return !reverted && toHex(output) === '0x0001';
    throw new InputError(`There is no account at ${to}`, {
      hint: 'If it is not deployed yet, account.send({ calls: [] }) deploys it.',
    });
  }

  /** Takes up an operation that was stored with `JSON.stringify`. Its `wait` does the rest. */
  resume(stored: unknown): TrackedOperation {
    return TrackedOperation.fromJSON(this.#connection, stored);
  }

  /** The receipt of any operation that the bundler remembers to have been included. */
  async receipt(hash: Hex): Promise<Receipt | undefined> {
    const status = await this.bundler.status(hash);
    if (!('receipt' in status)) return undefined;
    const callData = fromHex(status.userOperation?.callData ?? '0x');
    return readReceipt(this.#connection, status.receipt, callData);
  }

  /** Makes a call as a plain key, which pays for it, and waits for its block. */
  transact(key: KeyPair, call: Call): Promise<void> {
    return callAs(this.#connection, key, call);
  }

  /** Deploys a contract as a plain key, from the JSON of its `.contract` file. */
  async deploy<Types extends ContractTypes = AnyContract>(
    key: KeyPair,
    artifact: unknown,
    options: DeployOptions = {},
  ): Promise<Contract<Types>> {
    const isParsed = isMapping(artifact) && 'abi' in artifact;
    const parsed = isParsed ? (artifact as unknown as Artifact) : parseArtifact(artifact);
    return this.contract(parsed, await deployAs(this.#connection, key, parsed, options));
  }

  /** Ends its connections and waits. Operations that the bundler has go on. */
  close(): void {
    this.#closing.abort();
    this.bundler.close();
    this.chain.close();
  }

  /** Account objects with one address share their nonces. */
  #joined<Parts extends { address: Address }>(
    parts: Parts,
  ): Parts & Pick<AccountParts, 'connection' | 'outbox'> {
    const outbox = this.#outboxes.get(parts.address) ?? new Outbox();
    this.#outboxes.set(parts.address, outbox);
    return { ...parts, connection: this.#connection, outbox };
  }
}
