import {
  BundlerClient,
  connect as connectClient,
  setUnit,
  type Client,
} from '../../harness/client';
import type { ConsoleSetup } from '../../harness/serve/console/protocol';
import { setAddressPrefix } from '../wallet/address-prefix';
import type { Asset } from '../wallet/amounts';
import { Sends } from '../wallet/sends';
import { Store } from '../wallet/store';
import { Vault } from '../wallet/vault';
import { devnetClient, type DevnetClient } from './devnet-client';

export interface Services {
  client: Client;
  chain: Client['chain'];
  bundler: BundlerClient;
  devnet: DevnetClient;
  vault: Vault;
  sends: Sends;
  native: Asset;
  setup: Store<ConsoleSetup>;
  /** What the page has lost its connection to. */
  lost: Store<string[]>;
  /** Reads again all that is on show. */
  refresh: () => void;
}

/** Of a pending operation. The page hears of changes through its subscriptions first. */
const POLL_INTERVAL = 500;

/** Browsers have locks only on localhost and over HTTPS. */
function exclusively(name: string, work: () => Promise<void>): Promise<unknown> {
  return isSecureContext ? navigator.locks.request(name, work) : work();
}

/** A restarted devnet may be somewhere else, and then only a new page may connect to it. */
function isElsewhere(before: ConsoleSetup, now: ConsoleSetup): boolean {
  const place = ({ chain, bundler, factory }: ConsoleSetup): string =>
    [chain, bundler, factory.address].join();
  return place(before) !== place(now);
}

export async function connect(refresh: () => void): Promise<Services> {
  const devnet = devnetClient(location.origin);
  const first = await devnet.call('console_setup');
  const setup = new Store(first);
  const lost = new Store<string[]>([]);

  // After a restart or a rewind, the wallet's contracts may have to be deployed again.
  async function setUpAgain(): Promise<void> {
    const next = await devnet.call('console_setup').catch(() => undefined);
    if (next && isElsewhere(first, next)) location.reload();
    else if (next) setup.set(next);
    refresh();
  }

  const onConnection = (server: string, isConnected: boolean): void => {
    const name = `the ${server}`;
    const others = lost.get().filter((other) => other !== name);
    const wasLost = others.length < lost.get().length;
    lost.set(isConnected ? others : [...others, name].sort());
    if (wasLost) void setUpAgain();
  };

  const client = await connectClient({
    bundler: first.bundler,
    chain: first.chain,
    onConnection,
    pollInterval: POLL_INTERVAL,
  });
  const { bundler, chain } = client;
  for (const topic of ['userOperationStatus', 'bundles', 'reputation', 'edits'] as const) {
    await bundler.subscribe(topic, refresh);
  }

  let height = -1;
  await chain.onHead((number) => {
    if (number <= height) void setUpAgain();
    height = number;
    refresh();
  });

  const key = `aa-devnet ${first.factory.address}`;
  const vault = new Vault(localStorage, key);
  const sends = new Sends({ client, storage: localStorage, prefix: `${key} send `, exclusively });
  sends.subscribe(refresh);
  // Another tab has saved something.
  addEventListener('storage', () => {
    vault.reload();
    sends.reload();
  });
  const { symbol, decimals, ss58Prefix } = await chain.info();
  const native = { symbol, decimals };
  // For `1 UNIT` in a contract's arguments.
  setUnit(native);
  setAddressPrefix(ss58Prefix);
  return { client, chain, bundler, devnet, vault, sends, native, setup, lost, refresh };
}
