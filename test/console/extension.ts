// Stands in for a Polkadot browser extension: it injects the standard interface, and signs with the
// keyring that polkadot.js's own extension uses.

import { Keyring } from '@polkadot/keyring';
import { cryptoWaitReady } from '@polkadot/util-crypto';
import type { BrowserContext } from 'playwright-core';
import { toHex } from '../../harness/base/bytes';

/** Extensions often spell addresses for the relay chain. */
const POLKADOT_PREFIX = 0;

export async function installExtension(context: BrowserContext) {
  await cryptoWaitReady();
  const keyring = new Keyring({ ss58Format: POLKADOT_PREFIX });
  const pairs = (['sr25519', 'ed25519', 'ecdsa'] as const).map((type) =>
    keyring.addFromUri(`//Extension//${type}`, { name: `My ${type}` }, type),
  );
  const extension = { pairs, allows: true, confirms: true, prompts: [] };

  await context.exposeFunction('standInAccounts', () => {
    if (!extension.allows) throw new Error('The source is not allowed');
    const own = pairs.map(({ address, meta, type }) => ({ address, name: meta.name, type }));
    return [...own, { address: `0x${'11'.repeat(20)}`, name: 'My Ethereum', type: 'ethereum' }];
  });
  await context.exposeFunction('standInSign', ({ address, data }) => {
    const text = Buffer.from(data.slice(2), 'hex').toString();
    extension.prompts.push(text);
    if (!extension.confirms) throw new Error('Cancelled');
    const signature = keyring.getPair(address).sign(`<Bytes>${text}</Bytes>`);
    return { id: extension.prompts.length, signature: toHex(signature) };
  });
  await context.addInitScript(() => {
    const enable = async () => {
      const accounts = await window['standInAccounts']();
      return {
        accounts: { get: async () => accounts },
        signer: { signRaw: window['standInSign'] },
      };
    };
    window['injectedWeb3'] = { 'polkadot-js': { version: '1.0.0', enable } };
  });
  return extension;
}
