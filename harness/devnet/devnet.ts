import type * as z from 'zod';
import type { Address } from '../base/address';
import { parseInteger } from '../base/amount';
import type { Hex } from '../base/bytes';
import { DevnetError } from '../base/errors';
import type { KeyPair, KeyScheme } from '../base/keys';
import { lazy } from '../base/lazy';
import { isMapping } from '../base/mapping';
import type { Bundler } from '../bundler/bundler';
import type { ReputationEntry } from '../bundler/reputation';
import type { Chain } from '../chain/chain';
import { parseOptions, text, within, type Integer, type Schema } from '../options/options';
import type { UserOperation } from '../protocol/operation';
import type { Fields, Value } from '../scale/types';
import { asFields } from '../scale/value';
import { BUNDLING, bundleOption, bundlePool, type Bundling } from './actions/bundling';
import {
  callOptions,
  prepareCall,
  prepareQuery,
  queryOptions,
  type CallOptions,
} from './actions/call';
import { advance, advanceOption, prepareSet, setOptions } from './actions/cheats';
import { downwardOptions, prepareDownward } from './actions/downward';
import { mockOptions, prepareMock } from './actions/mock';
import { opOptions, prepareOperation, type OpOptions } from './actions/operation';
import { perform } from './actions/perform';
import { prepareTransfer, prepareTx, transferOptions, txOptions } from './actions/tx';
import { everyChain, onChain, type DevnetSnapshot, type DevnetContext } from './context';
import { CoverageDir, type CoverageDirOption } from './coverage-dir';
import { artifactOf, type ArtifactSource } from './declare/artifact-source';
import { declare, type DeclarationInput } from './declare/declarations';
import {
  attachOptions,
  deployOptions,
  prepareAttach,
  prepareDeploy,
  upload,
} from './declare/deploy';
import { printWarning, staleArtifactCheck } from './declare/stale-artifacts';
import { fillDirectives } from './directives';
import { withDeliveries } from './network/carry';
import type { OnChain } from './network/options';
import {
  SetUpError,
  type Action,
  type BundleOutcome,
  type DeployOutcome,
  type OperationOutcome,
  type Outcome,
} from './outcome';
import {
  DEVNET_OPTIONS,
  DevnetProvider,
  refuseUnknownOptions,
  type DevnetOptions,
} from './provider';
import { originWarnings, undisturbed } from './remote-doubts';
import type { Section } from './roles';
import { eventNamed } from './runtime-names';
import { fundOf, nonceOf, poolSize, readField, reputationOf, storageOf } from './state';
import type { TypedMethods } from './typed';
import { inUnitOf } from './unit';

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

const saving = lazy(
  () => require('./persist/saved-state') as typeof import('./persist/saved-state'),
);
/** The methods that do not read the chain. */
const WITHOUT_VERDICT = ['on', 'address', 'nameOf', 'key', 'close'];
const CONTEXT = Symbol('context');

/** What is behind a devnet, for the layers of this package that build on it. */
export function contextOf(devnet: AnyDevnet & { [CONTEXT]?: DevnetContext }): DevnetContext {
  const context = devnet[CONTEXT];
  if (!context) throw new TypeError('Expected a devnet from startDevnet()');
  return context;
}

export function devnetOn(context: DevnetContext, close: () => Promise<void>): Devnet {
  const { chain, names } = context;
  let closing: Promise<void> | undefined;
  const closeOnce = (): Promise<void> => (closing ??= close());
  /** The chain that an input is for, and the rest of that input. */
  const route = async (input: unknown): Promise<[DevnetContext, unknown]> => {
    const { chain: name, ...rest } = isMapping(input) ? input : {};
    const target = within(['chain'], () => onChain(context, parseOptions(text.optional(), name)));
    await context.network?.deliver();
    return [
      target,
      await fillDirectives(target, isMapping(input) && 'chain' in input ? rest : input),
    ];
  };
  const read = async <Options>(
    schema: Schema<Options>,
    input: unknown,
  ): Promise<[DevnetContext, Options]> => {
    const [target, rest] = await route(input);
    return [target, parseOptions(schema, rest)];
  };
  const add =
    (section: Section) =>
    async (name: string, options?: unknown): Promise<Address> => {
      const [target, rest] = await route(options);
      const { result, xcm = [] } = await withDeliveries(target, () =>
        declare(target, section, name, rest),
      );
      const failed = xcm.find(({ status }) => status !== 'succeeded');
      if (failed) throw new SetUpError(`deliver a message of ${name} to ${failed.to}`, failed);
      return result;
    };
  const act = async <Options, Result extends Outcome>(
    prepare: (context: DevnetContext, options: Options) => Action<Result> | Promise<Action<Result>>,
    schema: Schema<Options>,
    input: object,
  ): Promise<Result> => {
    const [target, options] = await read(schema, input);
    return perform(target, await prepare(target, options));
  };

  const methods: Omit<Devnet, 'chain' | 'bundler' | 'entryPoint'> = {
    on: (name) => devnetOn(onChain(context, parseOptions(text, name)), closeOnce),
    downward: (downward, options) =>
      act(prepareDownward, downwardOptions, { ...options, downward }),

    deploy: add('contracts'),
    addAccount: add('accounts'),
    addPaymaster: add('paymasters'),
    addFactory: add('factories'),
    addAggregator: add('aggregators'),
    addKey: add('keys'),
    tryDeploy: (deploy, options) => act(prepareDeploy, deployOptions, { ...options, deploy }),
    attach: async (attach, options) =>
      prepareAttach(...(await read(attachOptions, { ...options, attach }))).run(),
    upload: async (source) => upload(context, artifactOf(source)),

    call: (call, options) => act(prepareCall, callOptions, { ...options, call }),
    query: (query, options) => act(prepareQuery, queryOptions, { ...options, query }),
    transfer: (to, options) => act(prepareTransfer, transferOptions, { ...options, transfer: to }),
    tx: (tx, options) => act(prepareTx, txOptions, { ...options, tx }),
    op: (op, options) => act(prepareOperation, opOptions, { ...options, op }),
    buildOp: async (op, options) =>
      (await prepareOperation(...(await read(opOptions, { ...options, op })))).build(),
    async bundle(given = 'now') {
      const how = parseOptions(bundleOption, given);
      return perform(context, { ...BUNDLING, run: () => bundlePool(context, how) });
    },

    async advance(by) {
      const amount = parseOptions(advanceOption, by);
      await context.network?.deliver();
      await advance(context, amount);
      await context.network?.deliver();
    },
    snapshot: () => context.snapshot(),
    set: async (cheats) => (await prepareSet(...(await read(setOptions, cheats)))).run(),
    mock: async (mock, options) =>
      (await prepareMock(...(await read(mockOptions, { ...options, mock }))))(),

    address: (name) => names.address(name),
    nameOf: (address) => names.nameOf(address),
    key: (name, scheme) => names.key(name, scheme),
    balance: async (name) => fundOf(context, 'balance', names.address(name)),
    deposit: async (name) => fundOf(context, 'deposit', names.address(name)),
    stake: async (name) => fundOf(context, 'stake', names.address(name)),
    nonce: async (name, key) =>
      nonceOf(context, names.address(name), key === undefined ? key : parseInteger(key)),
    reputation: async (name) => reputationOf(context, names.address(name)),
    storage: async (name, ...steps) =>
      readField(context, name, (await storageOf(context, name)).fields.find(steps)),
    value: async (directive) => (await fillDirectives(context, directive)) as Value,
    async event({ events }, target) {
      const event = events.find((await eventNamed(context, target)).isNamed);
      if (event) return asFields(event.fields);
      const found = [...new Set(events.map(({ source, name }) => `${source}.${name}`))].join(', ');
      throw new DevnetError(`Expected an event ${target}, found ${found || 'no events'}`);
    },
    poolSize: () => poolSize(context),

    save: () => saving().saveDevnet(context),
    close: closeOnce,
  };
  const scoped = Object.entries<(...args: never[]) => unknown>(methods).map(([name, method]) => [
    name,
    (...args: never[]) =>
      inUnitOf(chain, () =>
        WITHOUT_VERDICT.includes(name)
          ? method(...args)
          : undisturbed(chain, () => method(...args) as Promise<unknown>),
      ),
  ]);
  const devnet: Devnet = {
    chain,
    get bundler() {
      return context.bundler;
    },
    get entryPoint() {
      return context.entryPoint;
    },
    ...(Object.fromEntries(scoped) as typeof methods),
  };
  return Object.defineProperty(devnet, CONTEXT, { value: context });
}

/**
 * Starts a chain, deploys the EntryPoint and starts a bundler.
 *
 *     const devnet = await startDevnet();
 *     await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '2 UNIT' });
 *     await devnet.op('wallet', { calls: [{ transfer: 'dave', value: '1 UNIT' }] });
 *     await devnet.close();
 */
export async function startDevnet<Contracts extends object = object>({
  coverageDir,
  ...options
}: DevnetOptions & CoverageDirOption = {}): Promise<DevnetOf<Contracts>> {
  refuseUnknownOptions(options, [...DEVNET_OPTIONS, 'coverageDir']);
  const coverage = CoverageDir.open(coverageDir);
  const provider = new DevnetProvider(options);
  const context = await provider.fresh();
  for (const warning of originWarnings(context.chain)) (options.onWarning ?? printWarning)(warning);
  const checkArtifact = staleArtifactCheck(options.onWarning);
  for (const each of everyChain(context)) each.onRegister = checkArtifact;
  let writeCoverage: (() => void) | undefined;
  try {
    writeCoverage = coverage?.measure(context);
  } catch (error) {
    await provider.close();
    throw error;
  }
  return devnetOn(context, () => provider.close().finally(writeCoverage)) as DevnetOf<Contracts>;
}
