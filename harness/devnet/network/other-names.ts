import type { Address } from '../../base/address';
import { Memo } from '../../base/memo';
import { siblingAccount, sovereignAccount } from '../../chain/xcm/accounts';
import { RELAY } from '../../chain/xcm/relay';
import type { Parachain } from '../context';
import type { Named, OtherNames } from '../names';

const SOVEREIGN = 'sovereign';

/**
 * What one chain knows of the others' names. `wallet@a` is the account that `wallet` of the chain
 * `a` has on its siblings, and `sovereign@a` is the one that the chain itself has there.
 */
export class NetworkNames implements OtherNames {
  readonly #derived = new Memo<string, Address>(10_000);

  constructor(private readonly chains: readonly Parachain[]) {}

  find(name: string): Named | undefined {
    if (name.includes('@')) return this.#derivedAccounts().find((named) => named.name === name);
    // Each chain has an EntryPoint and factories of its own, under the same names.
    return this.#first((named) => named.name === name && !named.isImplicit);
  }

  at(address: Address): Named | undefined {
    return (
      this.#first((named) => named.address === address) ??
      this.#derivedAccounts().find((named) => named.address === address)
    );
  }

  #first(isWanted: (named: Named) => boolean): Named | undefined {
    for (const { name: chain, devnet } of this.chains) {
      const named = devnet.names.own().find(isWanted);
      if (named) return { ...named, chain };
    }
    return undefined;
  }

  #derivedAccounts(): Named[] {
    const ofParachains = this.chains.flatMap(({ name: chain, id, devnet }) => [
      ...devnet.names.own().map(({ name, address }) => ({
        name: `${name}@${chain}`,
        address: this.#derived.get(`${id} ${address}`, () => siblingAccount(id, address)),
      })),
      {
        name: `${SOVEREIGN}@${chain}`,
        address: this.#derived.get(String(id), () => sovereignAccount(id)),
      },
    ]);
    const address = this.#derived.get(RELAY, () => sovereignAccount());
    return [...ofParachains, { name: `${SOVEREIGN}@${RELAY}`, address }];
  }
}
