// Each method of a `Devnet` reads its options and hands them to an action.

import type { Address } from '../base/address';
import { parseInteger } from '../base/amount';
import { DevnetError } from '../base/errors';
import { lazy } from '../base/lazy';
import { isMapping } from '../base/mapping';
import { parseOptions, text, within, type Schema } from '../options/options';
import type { Value } from '../scale/types';
import { asFields } from '../scale/value';
import { advance, advanceOption } from './actions/advance';
import { BUNDLING, bundleOption, bundlePool } from './actions/bundling';
import { callOptions, prepareCall, prepareQuery, queryOptions } from './actions/call';
import { prepareSet, setOptions } from './actions/cheats';
import { downwardOptions, prepareDownward } from './actions/downward';
import { mockOptions, prepareMock } from './actions/mock';
import { opOptions, prepareOperation } from './actions/operation';
import { perform } from './actions/perform';
import { prepareTransfer, prepareTx, transferOptions, txOptions } from './actions/tx';
import { onChain, type DevnetContext } from './context';
import { artifactOf } from './declare/artifact-source';
import { declare } from './declare/declarations';
import { attachOptions, deployOptions, prepareAttach, prepareDeploy } from './declare/deploy';
import { upload } from './declare/upload';
import type { AnyDevnet, Devnet } from './devnet';
import { fillDirectives } from './directives';
import { withDeliveries } from './network/carry';
import { SetUpError, type Action, type Outcome } from './outcome';
import { undisturbed } from './remote-doubts';
import type { Section } from './roles';
import { eventNamed } from './runtime-names';
import { fundOf, nonceOf, poolSize, readField, reputationOf, storageOf } from './state';
import { inUnitOf } from './unit';

const saving = lazy(
  () => require('./persist/saved-state') as typeof import('./persist/saved-state'),
);
const CONTEXT = Symbol('context');

/** What is behind a devnet, for the layers of this package that build on it. */
export function contextOf(devnet: AnyDevnet & { [CONTEXT]?: DevnetContext }): DevnetContext {
  const context = devnet[CONTEXT];
  if (!context) throw new TypeError('Expected a devnet from startDevnet()');
  return context;
}

/** The methods that do not read the chain, so that no reorganisation can spoil their result. */
type LocalMethods = Pick<Devnet, 'on' | 'address' | 'nameOf' | 'key' | 'close'>;
type ChainMethods = Omit<Devnet, keyof LocalMethods | 'chain' | 'bundler' | 'entryPoint'>;

/** The same methods, each of which runs inside `scope`. */
function scoped<Methods extends Record<string, (...args: never[]) => Result>, Result>(
  methods: Methods,
  scope: (work: () => Result) => Result,
): Methods {
  const entries = Object.entries(methods).map(([name, method]) => [
    name,
    (...args: never[]) => scope(() => method(...args)),
  ]);
  return Object.fromEntries(entries) as Methods;
}

function chainMethods(context: DevnetContext): ChainMethods {
  const { names } = context;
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

  return {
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
  };
}

export function devnetOn(context: DevnetContext, close = () => Promise.resolve()): Devnet {
  const { chain, names } = context;
  let closing: Promise<void> | undefined;
  const local: LocalMethods = {
    on: (name) => devnetOn(onChain(context, parseOptions(text, name)), local.close),
    address: (name) => names.address(name),
    nameOf: (address) => names.nameOf(address),
    key: (name, scheme) => names.key(name, scheme),
    close: () => (closing ??= close()),
  };
  const checked = scoped(chainMethods(context), (work: () => Promise<unknown>) =>
    undisturbed(chain, work),
  );
  const devnet: Devnet = {
    chain,
    get bundler() {
      return context.bundler;
    },
    get entryPoint() {
      return context.entryPoint;
    },
    ...scoped({ ...local, ...checked }, (work) => inUnitOf(chain, work)),
  };
  return Object.defineProperty(devnet, CONTEXT, { value: context });
}
