import type * as z from 'zod';
import { everyChain } from '../devnet/context';
import type { AnyDevnet } from '../devnet/devnet';
import { contextOf } from '../devnet/methods';
import { inUnitOf } from '../devnet/unit';
import { flag, listOf, mapping, oneOf, parseOptions, port, text } from '../options/options';
import { Resources } from '../serve/resources';
import { openPool } from '../serve/saved-serving';
import { serve, type Endpoints } from '../serve/services';

const schema = mapping({
  host: text,
  port,
  bundlerPort: port,
  consolePort: port,
  allowOrigins: listOf(text),
  bundling: oneOf(['auto', 'manual']),
  bundlerDebug: flag,
}).partial();

export type ServeDevnetOptions = z.input<typeof schema>;

export interface ServedDevnet extends Endpoints {
  /** Stops the servers. The devnet stays open, and bundles as it did before. */
  close(): Promise<void>;
}

export async function serveDevnet(
  devnet: AnyDevnet,
  options: ServeDevnetOptions = {},
): Promise<ServedDevnet> {
  const { host, allowOrigins = [], bundlerDebug, ...chosen } = parseOptions(schema, options);
  const ports = {
    chain: chosen.port ?? 0,
    bundler: chosen.bundlerPort ?? 0,
    console: chosen.consolePort ?? 0,
  };
  const context = contextOf(devnet);
  const resources = new Resources();
  try {
    for (const { bundler, names } of everyChain(context)) {
      const { mode } = bundler.config;
      resources.add({ close: async () => bundler.configure({ mode }, names) });
      bundler.configure({ mode: chosen.bundling ?? 'auto' }, names);
    }
    const served = { devnet: context, pool: await openPool(context) };
    const endpoints = await inUnitOf(context.chain, () =>
      serve(served, { host, ports, allowOrigins, bundlerDebug }, resources),
    );
    return { ...endpoints, close: () => resources.close() };
  } catch (error) {
    await resources.close();
    throw error;
  }
}
