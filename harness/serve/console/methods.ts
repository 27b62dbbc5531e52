import { InputError, UnsupportedError } from '../../base/errors';
import { Queue } from '../../base/queue';
import type { DevnetSnapshot, DevnetContext } from '../../devnet/context';
import { devnetOn } from '../../devnet/methods';
import { address, anyObject, count, hash } from '../../options/json';
import { operationScenario } from '../../record/operation-scenario';
import { method } from '../../rpc/params';
import type { RpcMethod } from '../../rpc/protocol';
import type { ClockName } from '../wall-clock';
import { pourFaucet, provideDemo, type Demo } from './demo';
import { addMetadata, catalogueOf } from './named-contracts';
import type { ConsoleMethods, ConsoleSetup, SnapshotInfo } from './protocol';

/** Beyond this many, the oldest is forgotten. */
export const MAX_SNAPSHOTS = 20;

export interface ConsoleMethodsOptions {
  devnet: DevnetContext;
  chainUrl: string;
  bundlerUrl: string;
  /** Whether the chain's funds may be real. The console then spends none. */
  isLive?: boolean | undefined;
  /** Of a chain whose clock can be moved; by default `still`. */
  clock?: ClockName | undefined;
  /** Runs once the console's paymasters are deployed, for the bundler to learn of them. */
  onSetUp(): Promise<void>;
}

export function consoleMethods(
  options: ConsoleMethodsOptions,
): Record<keyof ConsoleMethods, RpcMethod> {
  const { devnet: context, chainUrl: chain, bundlerUrl: bundler } = options;
  const devnet = devnetOn(context);
  // Two pages must not deploy at once, and no snapshot may catch a deployment halfway.
  const queue = new Queue();
  const snapshots: { info: SnapshotInfo; snapshot: DevnetSnapshot }[] = [];

  async function setUp(): Promise<Demo> {
    if (options.isLive) {
      throw new UnsupportedError('The console hands out funds, so it needs a development chain', {
        hint: 'Start aa-devnet up without --allow-live-chain, or with --fork.',
      });
    }
    const demo = await provideDemo(devnet, context);
    await options.onSetUp();
    return demo;
  }

  async function describe(): Promise<ConsoleSetup> {
    const demo = await setUp();
    const { entryPoint, names } = context;
    const abilities = { clock: !!context.chain.clock, snapshots: !!context.chain.snapshots };
    const clock = abilities.clock ? (options.clock ?? 'still') : 'node';
    const catalogue = catalogueOf(names, demo.factory.accountCodeHash);
    return { chain, bundler, entryPoint, ...demo, ...catalogue, abilities, clock };
  }

  async function take(): Promise<SnapshotInfo> {
    const snapshot = await context.snapshot();
    const { head, poolSize } = context.bundler;
    const id = (snapshots.at(-1)?.info.id ?? 0) + 1;
    const info = { id, blockNumber: head.number, timestamp: head.timestamp, poolSize };
    if (snapshots.push({ info, snapshot }) > MAX_SNAPSHOTS) snapshots.shift();
    return info;
  }

  async function restore(id: number): Promise<SnapshotInfo> {
    const found = snapshots.find(({ info }) => info.id === id);
    if (!found) throw new InputError(`There is no snapshot ${id} among the last ${MAX_SNAPSHOTS}`);
    await found.snapshot.restore();
    return found.info;
  }

  return {
    console_setup: () => queue.run(describe),
    console_faucet: method({ to: address }, ({ to }) =>
      queue.run(() => setUp().then(() => pourFaucet(devnet, context, to))),
    ),
    console_addMetadata: method({ metadata: anyObject }, ({ metadata }) =>
      addMetadata(context, metadata),
    ),
    console_scenario: method({ userOpHash: hash }, ({ userOpHash }) =>
      queue.run(() => operationScenario(context, userOpHash)),
    ),
    console_snapshots: () => snapshots.map(({ info }) => info),
    console_snapshot: () => queue.run(take),
    console_restore: method({ id: count }, ({ id }) => queue.run(() => restore(id))),
  };
}
