import type * as z from 'zod';
import type { Address } from '../base/address';
import { parseInteger } from '../base/amount';
import type { Hex } from '../base/bytes';
import type { KeyPair, KeyScheme } from '../base/keys';
import { lazy } from '../base/lazy';
import type { Bundler } from '../bundler/bundler';
import type { ReputationEntry } from '../bundler/reputation';
import type { Chain } from '../chain/chain';
import { parseOptions, type Integer } from '../options/options';
import type { UserOperation } from '../protocol/operation';
import { bundleOption, bundlePool, type Bundling } from './actions/bundling';
import { callOptions, prepareCall, prepareQuery, queryOptions } from './actions/call';
import { advance, advanceOption, prepareSet, setOptions } from './actions/cheats';
import { opOptions, prepareOperation } from './actions/operation';
import { perform, shareProvenance } from './actions/perform';
import { prepareTransfer, prepareTx, transferOptions, txOptions } from './actions/tx';
import type { DevnetSnapshot, DevnetContext } from './context';
import { artifactOf, type ArtifactSource } from './declare/artifact-source';
import { declare, type DeclarationInput } from './declare/declarations';
import { upload } from './declare/deploy';
import type { BundleOutcome, OperationOutcome, Outcome, ActionInfo } from './outcome';
import { DevnetProvider, type DevnetOptions } from './provider';
import type { SentOperation } from './sent-operation';
import { fundOf, nonceOf, poolSize, reputationOf } from './state';

export type CallOptions = Omit<z.input<typeof callOptions>, 'call'>;
export type TransferOptions = Omit<z.input<typeof transferOptions>, 'transfer'>;
export type TxOptions = Omit<z.input<typeof txOptions>, 'tx'>;
export type OpOptions = Omit<z.input<typeof opOptions>, 'op'>;

/**
 * A chain with an EntryPoint and a bundler. Its methods take what the steps of a scenario take.
 * Bad input throws an `InputError`; what fails on chain is an outcome.
 */
export interface Devnet {
  readonly chain: Chain;
  readonly bundler: Bundler;
  readonly entryPoint: Address;

  deploy(name: string, options: DeclarationInput<'contracts'>): Promise<Address>;
  addAccount(name: string, options: DeclarationInput<'accounts'>): Promise<Address>;
  addPaymaster(name: string, options: DeclarationInput<'paymasters'>): Promise<Address>;
  addFactory(name: string, options: DeclarationInput<'factories'>): Promise<Address>;
  addAggregator(name: string, options: DeclarationInput<'aggregators'>): Promise<Address>;
  addKey(name: string, options?: DeclarationInput<'keys'>): Promise<Address>;
  /** Uploads code without deploying it, and gives its hash. */
  upload(source: ArtifactSource): Promise<Hex>;

  /** Sends `contract.message` in a signed extrinsic. */
  call(target: string, options?: CallOptions): Promise<Outcome>;
  /** Dry-runs `contract.message`. */
  query(target: string, options?: CallOptions): Promise<Outcome>;
  transfer(to: string, options: TransferOptions): Promise<Outcome>;
  /** Sends any extrinsic of the runtime: `pallet.call`. */
  tx(target: string, options?: TxOptions): Promise<Outcome>;
  /** Estimates, signs, sends and, unless it is held, bundles an operation. */
  op(account: string, options?: OpOptions): Promise<OperationOutcome>;
  /** Estimates and signs an operation, for sending it yourself. */
  buildOp(account: string, options?: OpOptions): Promise<UserOperation>;
  /** Bundles all that is pooled, as much as one bundle holds (`once`), or nothing (`none`). */
  bundle(how?: Bundling): Promise<BundleOutcome>;

  /** Moves the clock: `'2h'`, milliseconds, or `{ blocks: 10 }`. */
  advance(by: z.input<typeof advanceOption>): Promise<void>;
  snapshot(): Promise<DevnetSnapshot>;
  set(cheats: z.input<typeof setOptions>): Promise<void>;

  address(name: string): Address;
  /** The name of an address, or else the address. */
  nameOf(address: Address): string;
  key(name: string, scheme?: KeyScheme): KeyPair;
  balance(name: string): Promise<bigint>;
  deposit(name: string): Promise<bigint>;
  stake(name: string): Promise<bigint>;
  nonce(name: string, key?: Integer): Promise<bigint>;
  reputation(name: string): Promise<ReputationEntry>;
  poolSize(): Promise<number>;

  /** The chain, the bundler and the names, as bytes that `startDevnet({ state })` resumes from. */
  save(): Promise<Uint8Array>;
  /** Stops the bundler, the chain and whatever was launched for it. */
  close(): Promise<void>;
}

const saving = lazy(
  () => require('./persist/saved-state') as typeof import('./persist/saved-state'),
);
const contexts = new WeakMap<Devnet, DevnetContext>();

/** What is behind a devnet, for the layers of this package that build on it. */
export function contextOf(devnet: Devnet): DevnetContext {
  const context = contexts.get(devnet);
  if (!context) throw new TypeError('Expected a devnet from startDevnet()');
  return context;
}

export function devnetOn(context: DevnetContext, close: () => Promise<void>): Devnet {
  const { chain, bundler, entryPoint, names } = context;
  let held: readonly { sent: SentOperation; subject: ActionInfo }[] = [];
  let closing: Promise<void> | undefined;
  const operation = async (op: string, options?: OpOptions): ReturnType<typeof prepareOperation> =>
    prepareOperation(context, parseOptions(opOptions, { ...options, op }));

  const devnet: Devnet = {
    chain,
    bundler,
    entryPoint,

    deploy: (name, options) => declare(context, 'contracts', name, options),
    addAccount: (name, options) => declare(context, 'accounts', name, options),
    addPaymaster: (name, options) => declare(context, 'paymasters', name, options),
    addFactory: (name, options) => declare(context, 'factories', name, options),
    addAggregator: (name, options) => declare(context, 'aggregators', name, options),
    addKey: (name, options) => declare(context, 'keys', name, options),
    upload: async (source) => upload(context, artifactOf(source)),

    call: async (call, options) =>
      perform(context, await prepareCall(context, parseOptions(callOptions, { ...options, call }))),
    query: async (query, options) =>
      perform(
        context,
        await prepareQuery(context, parseOptions(queryOptions, { ...options, query })),
      ),
    transfer: async (transfer, options) =>
      perform(
        context,
        await prepareTransfer(context, parseOptions(transferOptions, { ...options, transfer })),
      ),
    tx: async (tx, options) =>
      perform(context, await prepareTx(context, parseOptions(txOptions, { ...options, tx }))),
    async op(account, options) {
      const subject = await operation(account, options);
      const outcome = await perform(context, subject);
      if (outcome.sent) held = [...held, { sent: outcome.sent, subject }];
      return outcome;
    },
    buildOp: async (account, options) => (await operation(account, options)).build(),
    async bundle(given = 'now') {
      const waiting = held;
      const how = parseOptions(bundleOption, given);
      const run = (): Promise<BundleOutcome> =>
        bundlePool(context, { how, held: waiting.map(({ sent }) => sent) });
      const outcome = await perform(context, { name: 'The bundle', errors: [], run });
      waiting.forEach(({ subject }, index) =>
        shareProvenance(outcome, outcome.operations[index], subject),
      );
      const settled = new Set(waiting.filter((_, index) => !outcome.operations[index]?.sent));
      held = held.filter((each) => !settled.has(each));
      return outcome;
    },

    advance: async (by) => advance(context, parseOptions(advanceOption, by)),
    async snapshot() {
      const [snapshot, heldThen] = [await context.snapshot(), held];
      return { restore: () => snapshot.restore().then(() => void (held = heldThen)) };
    },
    set: async (cheats) => (await prepareSet(context, parseOptions(setOptions, cheats)))(),

    address: (name) => names.address(name),
    nameOf: (address) => names.nameOf(address),
    key: (name, scheme) => names.key(name, scheme),
    balance: async (name) => fundOf(context, 'balance', names.address(name)),
    deposit: async (name) => fundOf(context, 'deposit', names.address(name)),
    stake: async (name) => fundOf(context, 'stake', names.address(name)),
    nonce: async (name, key) =>
      nonceOf(context, names.address(name), key === undefined ? key : parseInteger(key)),
    reputation: async (name) => reputationOf(context, names.address(name)),
    poolSize: () => poolSize(context),

    save: () => saving().saveDevnet(context),
    close: () => (closing ??= close()),
  };
  contexts.set(devnet, context);
  return devnet;
}

/**
 * Starts a chain, deploys the EntryPoint and starts a bundler.
 *
 *     const devnet = await startDevnet();
 *     await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '2 UNIT' });
 *     await devnet.op('wallet', { calls: [{ transfer: 'dave', value: '1 UNIT' }] });
 *     await devnet.close();
 */
export async function startDevnet(options: DevnetOptions = {}): Promise<Devnet> {
  const provider = await DevnetProvider.open(options);
  return devnetOn(await provider.fresh(), () => provider.close());
}
