import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { NO_BYTES, toHex } from '../base/bytes';
import { UnsupportedError } from '../base/errors';
import { Queue } from '../base/queue';
import { loadFixture } from '../contract/artifact-file';
import type { ContractRequest } from '../contract/request';
import type { DevnetContext } from '../devnet/context';
import { defaultFactory } from '../devnet/declare/entities';
import { ACCOUNT_KINDS } from '../devnet/kinds';
import type { Named } from '../devnet/names';
import { address, bytes, hash, optional, quantity } from '../options/json';
import { SHIPPED_ACCOUNTS, type DevnetMethods, type NamedJson } from '../protocol/devnet-json';
import { method } from '../rpc/params';
import type { RpcMethod } from '../rpc/protocol';
import { describeTrap, lastTrap } from '../trace/describe-trap';

const dryRunSchema = z
  .strictObject({
    origin: address,
    to: optional(address),
    code: optional(bytes),
    input: bytes,
    value: quantity(128),
  })
  .transform(({ to, code = NO_BYTES, ...rest }): ContractRequest =>
    // With the clients' random salts, no address is taken yet.
    to ? { ...rest, to } : { ...rest, code, salt: randomBytes(32) },
  );

function namedToJson(named: Named): NamedJson {
  const { name, artifact, account, factory } = named;
  const roles = ['account', 'paymaster', 'factory', 'key'] as const;
  return {
    name,
    address: named.address,
    role: roles.find((role) => named[role]) ?? 'contract',
    codeHash: artifact?.codeHash,
    accountCodeHash: factory?.accountCodeHash,
    deployment: account && { factory: account.factory, factoryData: toHex(account.factoryData) },
  };
}

/** What a client can ask of a devnet. Nothing is deployed on a chain whose funds may be real. */
export function devnetMethods(
  devnet: DevnetContext,
  { isLive }: { isLive: boolean },
): Record<keyof DevnetMethods, RpcMethod> {
  // Two clients must not deploy the same factory at once.
  const queue = new Queue();
  return {
    dev_getNames: () => devnet.names.own().map(namedToJson),
    dev_getMetadata: method(
      { codeHash: hash },
      ({ codeHash }) => devnet.names.code.find(codeHash)?.metadata,
    ),
    dev_explainTrap: method({ request: dryRunSchema }, async ({ request }) => {
      const { trace } = await devnet.tracing.queried(request);
      const trap = lastTrap((await trace()).roots);
      return trap && describeTrap(trap);
    }),
    dev_provideFactory: method({ kind: z.enum(SHIPPED_ACCOUNTS) }, ({ kind }) =>
      queue.run(async () => {
        const code = loadFixture(ACCOUNT_KINDS[kind].fixture);
        const accountCodeHash = code.codeHash;
        // Always the same one, since an account's address follows from its factory's.
        const usual = devnet.names.find(`${kind}Factory`);
        if (isLive && usual?.factory?.accountCodeHash !== accountCodeHash) {
          throw new UnsupportedError(
            'The devnet does not deploy a factory on a live chain automatically',
            {
              hint: 'Declare one in the scenario, and give its name as "factory".',
            },
          );
        }
        const name = await defaultFactory(devnet, kind, code);
        return { address: devnet.names.address(name), accountCodeHash };
      }),
    ),
  };
}
