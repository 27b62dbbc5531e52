import type { Hex } from '../base/bytes';
import type { Bundle } from './bundle';
import { fixtureNames, loadFixture } from './bundle-file';

/** The shipped contract with this code, if there is one. */
export function findFixture(codeHash: Hex): Bundle | undefined {
  const name = fixtureNames().find((each) => loadFixture(each).codeHash === codeHash);
  return name === undefined ? undefined : loadFixture(name);
}

/**
 * Bundles by their code hash. An address may have several names or none, and its code may change,
 * so only the hash of the code that ran tells which ABI reads its input, output and events.
 */
export class CodeRegistry {
  readonly #bundles = new Map<Hex, Bundle>();

  constructor(bundles: Iterable<Bundle> = []) {
    for (const bundle of bundles) this.add(bundle);
  }

  /** Of two bundles with the same code, the first stays. */
  add(bundle: Bundle): void {
    if (!this.#bundles.has(bundle.codeHash)) this.#bundles.set(bundle.codeHash, bundle);
  }

  /** Shipped contracts are known without being added. */
  find(codeHash: Hex): Bundle | undefined {
    return this.#bundles.get(codeHash) ?? findFixture(codeHash);
  }

  added(): Bundle[] {
    return [...this.#bundles.values()];
  }
}
