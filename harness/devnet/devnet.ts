import type * as z from 'zod';
import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { KeyPair, KeyScheme } from '../base/keys';
import type { Bundler } from '../bundler/bundler';
import type { ReputationEntry } from '../bundler/reputation';
import type { Chain } from '../chain/chain';
import type { Integer } from '../options/options';
import type { UserOperation } from '../protocol/operation';
import type { Fields, Value } from '../scale/types';
import type { advanceOption } from './actions/advance';
import type { Bundling } from './actions/bundling';
import type { CallOptions } from './actions/call';
import type { setOptions } from './actions/cheats';
import type { mockOptions } from './actions/mock';
import type { OpOptions } from './actions/operation';
import type { transferOptions, txOptions } from './actions/tx';
import type { DevnetSnapshot } from './context';
import type { ArtifactSource } from './declare/artifact-source';
import type { DeclarationInput } from './declare/declarations';
import type { attachOptions, deployOptions } from './declare/deploy';
import type { OnChain } from './network/options';
import type { BundleOutcome, DeployOutcome, OperationOutcome, Outcome } from './outcome';
import type { TypedMethods } from './typed';

export type { CallOptions, OpOptions };
export type TransferOptions = Omit<z.input<typeof transferOptions>, 'transfer'>;
export type TxOptions = Omit<z.input<typeof txOptions>, 'tx'>;
export type DeployOptions = Omit<z.input<typeof deployOptions>, 'deploy'>;
export type AttachOptions = Omit<z.input<typeof attachOptions>, 'attach'>;
export type MockOptions = Omit<z.input<typeof mockOptions>, 'mock'>;

/**
 * A chain with an EntryPoint and a bundler. Its methods take what the steps of a scenario take.
 * Bad input throws an `InputError`; what fails on chain is an outcome.
 */
export interface Devnet {
  /** The chain itself: its blocks, states and dry runs. */
  readonly chain: Chain;
  /** The bundler itself: its pool, parameters and events. */
  readonly bundler: Bundler;
  readonly entryPoint: Address;

  /**
   * The devnet of one of `chains`. An option `chain` does the same for one declaration or action.
   * @example await devnet.on('b').balance('dave');
   */
  on(chain: string): Devnet;
  /**
   * Sends XCM instructions from the relay chain to this one.
   * @example const { xcm } = await devnet.downward([{ UnpaidExecution: ['Unlimited', null] }]);
   */
  downward(instructions: readonly unknown[], options?: OnChain): Promise<Outcome>;

  /**
   * Deploys a contract under a name, or with `address` names one that exists.
   * @example await devnet.deploy('token', { bundle: './token.contract', args: [1000] });
   */
  deploy(name: string, options: DeclarationInput<'contracts'> & OnChain): Promise<Address>;
  /**
   * Deploys a contract as the `deploy` step does: a constructor that fails is an outcome.
   * @example await expect(devnet.tryDeploy('safe', { bundle, args: [0] })).toRevert('ZeroThreshold');
   */
  tryDeploy(name: string, options: DeployOptions & OnChain): Promise<DeployOutcome>;
  /**
   * Names a contract that is on the chain by now, such as a factory's child.
   * @example await devnet.attach('pair', { bundle: './pair.contract', address });
   */
  attach(name: string, options: AttachOptions & OnChain): Promise<Address>;
  /**
   * Adds a smart account, which its first operation deploys.
   * @example await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '2 UNIT' });
   */
  addAccount(name: string, options: DeclarationInput<'accounts'> & OnChain): Promise<Address>;
  /**
   * Deploys a paymaster.
   * @example await devnet.addPaymaster('sponsor', { kind: 'verifying', deposit: '5 UNIT' });
   */
  addPaymaster(name: string, options: DeclarationInput<'paymasters'> & OnChain): Promise<Address>;
  /**
   * Deploys an account factory.
   * @example await devnet.addFactory('factory', { kind: 'simple' });
   */
  addFactory(name: string, options: DeclarationInput<'factories'> & OnChain): Promise<Address>;
  /**
   * Deploys a signature aggregator.
   * @example await devnet.addAggregator('bls', { kind: 'bls' });
   */
  addAggregator(name: string, options: DeclarationInput<'aggregators'> & OnChain): Promise<Address>;
  /**
   * Adds a key besides the development keys.
   * @example await devnet.addKey('zoe', { scheme: 'ed25519', balance: '1 UNIT' });
   */
  addKey(name: string, options?: DeclarationInput<'keys'> & OnChain): Promise<Address>;
  /**
   * Uploads code without deploying it, and gives its hash.
   * @example const codeHash = await devnet.upload({ bundle: './v2.contract' });
   */
  upload(source: ArtifactSource): Promise<Hex>;

  /**
   * Sends `contract.message` in a signed extrinsic.
   * @example await devnet.call('token.transfer', { from: 'bob', args: ['dave', 5, '0x'] });
   */
  call(target: string, options?: CallOptions & OnChain): Promise<Outcome>;
  /**
   * Dry-runs `contract.message`.
   * @example const { returned } = await devnet.query('token.balance_of', { args: ['dave'] });
   */
  query(target: string, options?: CallOptions & OnChain): Promise<Outcome>;
  /**
   * Transfers a balance.
   * @example await devnet.transfer('dave', { from: 'bob', value: '1 UNIT' });
   */
  transfer(to: string, options: TransferOptions & OnChain): Promise<Outcome>;
  /**
   * Sends any extrinsic of the runtime: `pallet.call`.
   * @example await devnet.tx('system.remark', { args: ['0x2a'] });
   */
  tx(target: string, options?: TxOptions & OnChain): Promise<Outcome>;
  /**
   * Estimates, signs, sends and, unless it is held, bundles an operation.
   * @example await devnet.op('wallet', { calls: [{ call: 'counter.increment' }] });
   */
  op(account: string, options?: OpOptions & OnChain): Promise<OperationOutcome>;
  /**
   * Estimates and signs an operation, for sending it yourself.
   * @example await devnet.bundler.send(await devnet.buildOp('wallet'));
   */
  buildOp(account: string, options?: OpOptions & OnChain): Promise<UserOperation>;
  /**
   * Bundles all that is pooled, as much as one bundle holds (`once`), or nothing (`none`).
   * @example const { operations } = await devnet.bundle();
   */
  bundle(how?: Bundling): Promise<BundleOutcome>;

  /**
   * Moves the clock: `'2h'`, milliseconds, or `{ blocks: 10 }`.
   * @example await devnet.advance('2h');
   */
  advance(by: z.input<typeof advanceOption>): Promise<void>;
  /**
   * Remembers the chain, the bundler and the names, until `restore()` brings them back.
   * @example const before = await devnet.snapshot();
   */
  snapshot(): Promise<DevnetSnapshot>;
  /**
   * Changes the state directly, with cheat codes.
   * @example await devnet.set({ balance: { dave: '5 UNIT' } });
   */
  set(cheats: z.input<typeof setOptions> & OnChain): Promise<void>;
  /**
   * Makes `contract.message` give a fixed answer, whoever calls it.
   * @example await devnet.mock('oracle.price', { returns: 5 });
   */
  mock(target: string, options?: MockOptions & OnChain): Promise<void>;

  /**
   * The address of a name.
   * @example devnet.address('wallet');
   */
  address(name: string): Address;
  /**
   * The name of an address, or else the address.
   * @example devnet.nameOf(devnet.entryPoint);
   */
  nameOf(address: Address): string;
  /**
   * The key pair of a name, or its namesake in another scheme.
   * @example devnet.key('bob', 'ecdsa').publicKey;
   */
  key(name: string, scheme?: KeyScheme): KeyPair;
  /**
   * A free balance; for a contract, the one that it sees itself.
   * @example await devnet.balance('dave');
   */
  balance(name: string): Promise<bigint>;
  /**
   * A deposit in the EntryPoint.
   * @example await devnet.deposit('wallet');
   */
  deposit(name: string): Promise<bigint>;
  /**
   * A stake in the EntryPoint.
   * @example await devnet.stake('sponsor');
   */
  stake(name: string): Promise<bigint>;
  /**
   * An account's next sequence number under a nonce key, or a key's own nonce.
   * @example await devnet.nonce('wallet', 7);
   */
  nonce(name: string, key?: Integer): Promise<bigint>;
  /**
   * What the bundler thinks of an entity.
   * @example const { status } = await devnet.reputation('sponsor');
   */
  reputation(name: string): Promise<ReputationEntry>;
  /**
   * A field of a contract's storage, by its names and keys. It is `null` if it has no entry.
   * @example await devnet.storage('token', 'balances', 'dave');
   */
  storage(name: string, ...path: (string | number | bigint)[]): Promise<Value>;
  /**
   * The fields of an outcome's first `contract.Event`. It throws if there is none.
   * @example const { pair } = await devnet.event(outcome, 'factory.PairCreated');
   */
  event(outcome: Outcome, target: string): Promise<Fields>;
  /**
   * What a directive stands for. Options and matchers take directives as they are.
   * @example const input = await devnet.value({ $call: 'counter.add', args: [5] });
   */
  value(directive: Record<string, unknown>): Promise<Value>;
  /**
   * How many operations are pooled.
   * @example await devnet.poolSize();
   */
  poolSize(): Promise<number>;

  /**
   * The chain, the bundler and the names, as bytes.
   * @example const copy = await startDevnet({ state: await devnet.save() });
   */
  save(): Promise<Uint8Array>;
  /**
   * Stops the bundler, the chain and whatever was launched for it.
   * @example await devnet.close();
   */
  close(): Promise<void>;
}

/** A devnet with or without types for its contracts, for functions that take either. */
export type AnyDevnet = Omit<Devnet, keyof TypedMethods<object>>;

/**
 * A devnet whose contracts have these types, by their names. Without any, it is a plain `Devnet`.
 * @example const devnet = await startDevnet<{ token: Psp22Token }>();
 */
export type DevnetOf<Contracts> = [keyof Contracts] extends [never]
  ? Devnet
  : AnyDevnet & TypedMethods<Contracts>;
