import { toAddress, type Address } from '../../base/address';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { lazy } from '../../base/lazy';
import { balanceOf, balanceWrites } from '../../chain/accounts';
import { dispatch, transferCall } from '../actions/tx';
import type { DevnetContext } from '../context';
import { mustSucceed } from '../outcome';

const polkadot = lazy(() => {
  // Beside a user's ES modules of the same version, our CommonJS copy is no cause for a warning.
  process.env.POLKADOTJS_DISABLE_ESM_CJS_WARNING ??= '1';
  return require('@polkadot/keyring') as typeof import('@polkadot/keyring');
});

/** The sr25519 key for a secret URI: a phrase, a hex seed or `//Name`, with any derivation. */
export function keyFromUri(uri: string): KeyPair {
  try {
    const pair = new (polkadot().Keyring)({ type: 'sr25519' }).addFromUri(uri);
    const { publicKey } = pair;
    // The library would pad any short text into a seed, so that a slip gave some other key.
    if (/^(\/|0x[0-9a-f]{64}(\/|$)|(\w+ ){11})/i.test(uri)) {
      const sign = (message: Uint8Array): Uint8Array => pair.sign(message);
      return { scheme: 'sr25519', publicKey, address: toAddress(publicKey), sign };
    }
  } catch {
    // The library's message may quote the secret.
  }
  throw new InputError('The funding key is not a secret URI', {
    hint: 'Give a phrase, a seed of 32 bytes in hex or //Name, and then any derivation path.',
  });
}

/** Adds to a free balance: out of nothing where the chain allows that, and else from the funder. */
export async function fund(devnet: DevnetContext, address: Address, amount: bigint): Promise<void> {
  const { chain, funder, names } = devnet;
  if (amount === 0n) return;
  const state = await chain.state();
  // Also checks the amount against the existential deposit.
  const writes = await balanceWrites(state, address, (await balanceOf(state, address)) + amount);
  if (chain.cheats) return chain.cheats.write(writes);
  const call = await transferCall(devnet, address, amount);
  await mustSucceed(`fund ${names.nameOf(address)}`, dispatch(devnet, funder, call));
}
